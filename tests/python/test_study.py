"""Conditions, cells and kymographs from arrays, and a fit in place of a case."""

import pickle

import numpy
import pandas
import pytest

import filapol

CASE = filapol.Case("pom1_zone", D_B=numpy.inf)
X = numpy.linspace(-5, 5, 21)


def cells(rate):
    noise = numpy.random.default_rng(1)
    scans = [filapol.solve(CASE, k_off=rate * factor, scan={"membrane": X}).scans["membrane"]
             for factor in (0.9, 1, 1.1)]
    return [(X, scan.density * noise.normal(1, 1e-3, X.size)) for scan in scans]


def test_a_fit_of_two_conditions_is_a_case():
    fit = filapol.fit(
        CASE, conditions={"0.5 mM": {}, "mutant": {"k_off": (0.001, 1)}}, assumed={"width": 1.2},
        data=[filapol.Data(cells(0.067), "membrane", name="a", condition="0.5 mM"),
              filapol.Data(cells(0.02), "membrane", name="b", condition="mutant", offset="a",
                           labels=["x", "y", "z"])], starts=1)
    found = fit.to_pandas()
    assert found.loc["mutant.ratio.k_off", "value"] == pytest.approx(0.02 / 0.067, rel=0.02)
    assert list(fit.to_pandas("cells").query("name == 'k_off'")["cell"]) == ["x", "y", "z"]
    rate = found.loc["mutant.k_off", "value"]
    assert filapol.solve(fit).parameters["k_off"] == 0.067
    assert filapol.solve(fit, condition="mutant").parameters["k_off"] == rate
    assert filapol.Case(fit, condition="mutant", L=5).parameters["L"] == 5

    fit.save("saved")
    with pytest.warns(filapol.ResultWarning, match="32 samples"):
        drawn = [filapol.uncertainty(source, condition="mutant", samples=32, L=5, scan="membrane=2")
                 for source in (fit, "saved", pickle.loads(pickle.dumps(fit)))]
    assert drawn[0].summary["bands"] == drawn[1].summary["bands"] == drawn[2].summary["bands"]
    assert set(drawn[0].summary["settings"]["fit"]["keys"]) == {"k_off", "width"}
    assert drawn[0].parameters["L"] == 5
    with pytest.raises(ValueError, match="no condition 'other'"):
        filapol.solve(fit, condition="other")
    with pytest.raises(ValueError, match="cannot stand for a case"):
        filapol.solve(drawn[0])


def test_the_warnings_of_a_fit_travel_with_it():
    with pytest.warns(filapol.ResultWarning):
        fit = filapol.fit(CASE, free={"k_off": (0.1, 1)}, starts=1,
                          data=filapol.Data(cells(0.02)[0], "membrane"))
    with pytest.warns(filapol.ResultWarning, match="in the fit: "):
        assert "on_bound" in [warning.code for warning in filapol.solve(fit).warnings]


def test_a_kymograph_is_a_frame_or_a_matrix():
    times = [0, 5, 10, 15]
    course = filapol.evolve(CASE, bleach=2, times=times, scan={"membrane": X}, blur=0.3)
    scans = course.table("scans")
    frame = pandas.DataFrame(scans["value"].reshape(4, -1), index=times, columns=X)
    keys = {"bleach": 2, "blur": 0.3, "mobile_fraction": 1, "normalised": False}
    for data in (filapol.Data(frame, "kymograph", **keys),
                 filapol.Data(frame.to_numpy().T, "kymograph", pixel=0.5, interval=5, shift=5,
                              transpose=True, **keys)):
        fit = filapol.fit(CASE, k_off=0.2, free={"k_off": (0.001, 1)}, data=data, starts=1,
                          tolerance=1e-3)
        assert fit.parameters["k_off"] == pytest.approx(0.067, rel=1e-3)
        assert set(fit.table("curves")["time"]) == set(times)
