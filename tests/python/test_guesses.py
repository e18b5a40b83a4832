"""What a lab guesses, and what its camera adds."""

import numpy as np
import pytest

import filapol

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")


def cell(width, place="bulk"):
    return filapol.Case.from_dict({
        "shape": "rod", "parameters": {"R": 1.75, "L": 6, "D_M": 0.1},
        "states": {"cytosolic": {"in": place, "D": "inf"}, "bound": {"in": "membrane", "D": "D_M"}},
        "reactions": {
            "binding": {"equation": "cytosolic -> bound", "forward": 1, "zone": {"within": width}},
            "release": {"equation": "bound -> cytosolic", "forward": "6 /min"}}})


def test_a_fit_says_how_it_depends_on_the_numbers_within_its_reactions():
    scan = filapol.solve(cell(1, "Cytosol"), scan={"membrane": "-4:4:33"}).scans["membrane"]
    data = filapol.Data((scan.position, scan.density, np.full(33, 1e-4)), "membrane")
    first, second = (filapol.fit(cell(width), free={"D_M": (0.01, 1)}, data=data, starts=1)
                     .summary["fit"]["parameters"]["D_M"] for width in ("1 um", 1.01))
    assert first["rests_on"]["release.forward"] == pytest.approx(1, abs=0.01)
    assert first["rests_on"]["binding.zone"] == pytest.approx(
        np.log(second["value"] / first["value"]) / np.log(1.01), rel=0.05)


def test_that_holds_where_the_edge_of_a_zone_is_that_of_the_bleach():
    times = np.arange(2, 40, 2.0)
    recovery = filapol.evolve(cell(1.5), bleach=1.5, times=times).table()["recovery"]
    data = filapol.Data((times, recovery, np.full(times.size, 1e-3)), "recovery", bleach=1.5,
                        shift=0, mobile_fraction=1)
    below, on_it, above = (filapol.fit(cell(width), free={"D_M": (0.01, 1)}, data=data, starts=1)
                           .summary["fit"]["parameters"]["D_M"] for width in (1.45, 1.5, 1.55))
    assert on_it["rests_on"]["binding.zone"] == pytest.approx(
        np.log(above["value"] / below["value"]) / np.log(1.55 / 1.45), rel=0.05)


def test_a_constant_background_is_subtracted_before_a_bleach_is_normalised():
    times = np.arange(0, 60, 3.0)
    recovery = filapol.evolve(cell(1), bleach=1.5, times=times).table()["recovery"]
    table = {"time (s)": np.r_[-9, -6, -3, times], "I": 105 + 400 * np.r_[1, 1, 1, recovery]}

    def fit(**keys):
        data = filapol.Data(table, "recovery", bleach=1.5, **keys)
        return filapol.fit(cell(1), free={"D_M": (0.01, 1)}, data=data, starts=1).summary["fit"]

    found = fit(background_level=105, offset=0)
    assert found["parameters"]["D_M"]["value"] == pytest.approx(0.1, rel=0.01)
    for mistake in ("background", "offset"):
        with pytest.raises(ValueError, match="write background_level = 105"):
            fit(**{mistake: 105})
