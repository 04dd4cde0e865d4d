"""The app, and its panels as notebook widgets.

Each takes a scenario, a formula of x and y with its box, the name of a test function, or another
panel whose market and search it then shares: `SearchPanel("branin", forms="natural,centered")`.
"""

from workbench.ui.app import App
from workbench.ui.standalone import (
    ConvergencePanel,
    MapPanel,
    MarketPanel,
    PolicyPanel,
    ProbePanel,
    RacePanel,
    SearchPanel,
)

__all__ = [
    "App",
    "ConvergencePanel",
    "MapPanel",
    "MarketPanel",
    "PolicyPanel",
    "ProbePanel",
    "RacePanel",
    "SearchPanel",
]
