import numpy as np
import pytest
from pyproj import Geod

from workbench.location import projection


@pytest.mark.parametrize("centre", [(7.8, 48.0), (-122.4, 37.7), (179.99, -17.0), (20.0, 88.0)])
@pytest.mark.parametrize("reach", [5e3, 2.5e6])
def test_plane_distances_are_geodesics_to_the_stated_stretch(centre, reach):
    rng, earth = np.random.default_rng(0), Geod(ellps="WGS84")
    start = np.full(200, centre[0]), np.full(200, centre[1])
    lon, lat, _ = earth.fwd(*start, rng.uniform(0, 360, 200), rng.uniform(0, reach, 200))
    origin = projection.centre_of(lon, lat)
    x, y = projection.project(origin, lon, lat)
    assert np.hypot(x, y).max() < 1.2 * reach
    excess = np.hypot(np.diff(x), np.diff(y)) / earth.line_lengths(lon, lat) - 1
    assert excess.min() > -1e-7
    assert excess.max() < projection.stretch(np.hypot(x, y).max()) + 1e-7
    assert earth.inv(*projection.unproject(origin, x, y), lon, lat)[2].max() < 1e-3
