"""Finders of good points. A new one is a file in this folder and an entry in `FINDERS`."""

from workbench.search.incumbents.box_points import BoxPoints
from workbench.search.incumbents.finder import Finder
from workbench.search.incumbents.local_search import LocalSearch
from workbench.search.incumbents.optimism import Optimism
from workbench.search.incumbents.projection import Projection
from workbench.search.incumbents.summits import Summits

FINDERS: tuple[type[Finder], ...] = (BoxPoints, Summits, Optimism, Projection, LocalSearch)
