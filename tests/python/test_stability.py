"""Growth rates about a uniform state, against its dispersion relation."""

import math
import sys
import tomllib

import pytest
from conftest import ROOT

import filapol

sys.path.append(str(ROOT / "validation/benchmarks"))
from stability import Brusselator  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")


@pytest.mark.parametrize("cell, grows, oscillates", [
    (Brusselator(R=1, L=2, D=(1, 0.2, 0.3), supply=0.5, turnover=2, X=1.5), False, False),
    (Brusselator(R=1.5, L=2, D=(3, 0.05, 1), supply=0.5, turnover=2.5, X=1.5), True, False),
    # Its oscillation is hundreds of times faster than diffusion across the cell.
    (Brusselator(R=3, L=3, D=(0.03, 0.03, 0.03), supply=0.3, turnover=5.35, X=2), True, True),
], ids=["stable", "stripes", "waves"])
def test_each_symmetry_has_the_leading_rate_of_the_dispersion_relation(cell, grows, oscillates):
    result = filapol.solve(filapol.Case.from_dict(tomllib.loads(cell.text())), stability=True)
    stability = result.summary["stability"]
    assert stability["stable"] != grows
    for mode in stability["modes"]:
        rate, found = cell.leading_rate(mode["order"], mode["odd"]), mode["growth_rate"]
        assert abs(found["value"] - rate.real) <= found["error"]
        assert mode["frequency"] == pytest.approx(abs(rate.imag) / (2 * math.pi), rel=1e-2)
    leading = max(stability["modes"], key=lambda mode: mode["growth_rate"]["value"])
    assert leading["growth_rate"]["value"] == pytest.approx(cell.fastest_rate().real, rel=1e-3)
    assert (leading["frequency"] > 0) == oscillates
