"""Cases, keywords and tables, as people write them in Python."""

import os
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import program_json

import filapol

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")


@pytest.mark.parametrize("length", [5, 5.0, np.float32(5), np.int64(5), np.array(5.0), Fraction(5),
                                    Decimal(5), "5", "5000 nm", "5 µm"])
def test_a_number_may_be_of_any_kind(length):
    assert filapol.solve("baseline", L=length).parameters["L"] == 5


def test_later_keys_replace_earlier_ones_and_the_command_line_agrees():
    case = filapol.Case("baseline", alpha=3, D_B=1, shape="rod").replace(D_B=2)
    result = filapol.solve(case, v_F=0.25)
    assert (case.shape, case.parameters["D_B"], result.parameters["v_F"]) == ("rod", 2, 0.25)
    again = program_json(result.summary["command_line"].removeprefix("filapol") + " --no-files")
    assert again["observables"] == result.summary["observables"]
    Path("written.toml").write_text(str(case))
    assert filapol.Case("written").parameters == case.parameters


def test_a_case_stays_as_it_was_read_wherever_the_process_goes():
    name = os.fsdecode(b"-caf\xe9.toml")
    Path(name).write_text('base = "small_box"\n[parameters]\nD_B = 7\n')
    case, fit = filapol.Case(name), filapol.Case("examples/pom1/profile.toml")
    os.remove(name)
    os.chdir("examples/pom1")
    assert filapol.solve(case).summary["parameters"]["D_B"] == 7
    assert filapol.fit(fit, starts=1).summary["fit"]["points"] == 60


def scan(table, **keys):
    return filapol.Data(table, "membrane", blur=0.78, shift=-0.09, offset="fit", **keys)


def fit(data, free={"D_M": (0.001, 10)}, case="pom1"):
    return filapol.fit(case, free=free, data=data, starts=1)


@pytest.mark.parametrize("call, message", [
    (lambda: filapol.solve("basline"), "did you mean baseline?"),
    (lambda: filapol.solve(3), "a case is a name"),
    (lambda: filapol.solve("baseline", D_b_=1), "did you mean D_B?"),
    (lambda: filapol.solve("baseline", tolerence=1e-3), "did you mean tolerance?"),
    (lambda: filapol.solve("baseline", times=[1]), "belongs to evolve"),
    (lambda: filapol.solve("baseline", catalyst="render"), "only the program"),
    (lambda: filapol.solve("baseline", k_FB=-1), "k_FB = -1 is negative"),
    (lambda: filapol.solve("baseline", L="5 s"), "wrong dimension"),
    (lambda: filapol.solve("baseline", L=np.nan), "L"),
    (lambda: filapol.solve("baseline", L=None), "L cannot be None"),
    (lambda: filapol.solve("baseline", L=True), "not true or false"),
    (lambda: filapol.solve("baseline", L=[1, 2]), "`vary` in a sweep"),
    (lambda: filapol.solve("baseline", v_F=1, alpha=1), "alpha"),
    (lambda: filapol.solve("baseline", sensitivity="no"), "true or false"),
    (lambda: filapol.solve("baseline", resume=True), "requires --output"),
    (lambda: filapol.solve("baseline", output=""), "no path"),
    (lambda: filapol.solve("baseline", progress="yes"), "progress is True"),
    (lambda: filapol.sweep("baseline"), "needs --vary"),
    (lambda: filapol.sweep("baseline", vary={"D_B": []}), "no values"),
    (lambda: filapol.sweep("baseline", vary={"D_B": np.eye(2)}), "not a list"),
    (lambda: filapol.sweep("baseline", points={"D_B": [1, 2], "L": [1]}), "column 2 has 1 row"),
    (lambda: filapol.sweep("baseline", points={"D_B": [1, np.nan, 3]}),
     "^points, index 1: D_B is empty"),
    (lambda: filapol.sweep("baseline", vary={"D_B": pd.DataFrame(np.eye(2))}), "needs one column"),
    (lambda: filapol.sweep("baseline", points={"D_B": pd.Series([1, 2]),
                                               "L": pd.Series([1, 2], [1, 2])}), "indexes"),
    (lambda: filapol.evolve("baseline", times=np.ma.masked_equal([1, 2], 2)), "masked"),
    (lambda: filapol.solve("baseline", step=8), '"8 nm"'),
    (lambda: filapol.evolve("baseline", times=np.array([1], "m8[ns]")), "numbers of seconds"),
    (lambda: filapol.compare(filapol.solve("baseline")), "two or more"),
    (lambda: filapol.open("nowhere"), "no such file"),
    (lambda: filapol.solve("baseline").table("sweep"), "It has observables, membrane and filament"),
    (lambda: fit(np.eye(3)), "filapol.Data"),
    (lambda: fit([]), "no data to fit"),
    (lambda: fit(scan(np.arange(5))), "a tuple of columns"),
    (lambda: fit(scan(([0, 0.5], [1, 2]))), "too few points"),
    (lambda: fit(scan(([0, 1, 2], [3, 2, 1], [1, 0, 1]))), r"^data\[0\], index 1: the error"),
    (lambda: fit(scan(pd.Series([4.0, 3, 2, 1]))), "only counts its rows"),
    (lambda: fit(scan("x.csv"), free={"D_M": 1}), "^free: D_M needs a lower and an upper bound"),
    (lambda: fit(filapol.Data("x.csv", "recovery")), r"^data\[0\]: this data set lacks `bleach`"),
    (lambda: fit(scan("x.csv"), case="examples/pom1/all.toml"), "data of its own"),
])
def test_bad_input_is_a_value_error_that_says_why(call, message):
    with pytest.raises(ValueError, match=message):
        call()
    assert os.listdir() == ["examples"]


def test_an_error_says_what_its_options_are_called_in_python():
    filapol.solve("small_box", output="out")
    with pytest.raises(ValueError, match="already holds a result") as caught:
        filapol.solve("small_box").save("out")
    assert caught.value.__notes__ == ["In Python, --force is force=."]


def test_every_kind_of_table_fits_as_its_file_does():
    path = "examples/pom1/profile.csv"
    expected = fit(scan(path, replicates=196)).to_pandas()["value"].to_numpy()
    frame = pd.read_csv(path, float_precision="round_trip").set_axis(["x", "mean", "SD"], axis=1)
    with_gap = pd.concat([frame, pd.DataFrame({"x": [0.01]})], ignore_index=True)
    in_nm = frame.assign(x=1000 * frame.x).rename(columns={"x": "x [nm]"})
    for table in (frame, frame.set_index("x"), frame.to_numpy(), pd.DataFrame(frame.to_numpy()),
                  (frame.x, list(frame["mean"]), frame.SD.to_numpy()), frame.to_dict("list"),
                  frame.to_records(index=False), with_gap, with_gap.convert_dtypes(), in_nm,
                  frame.assign(cell="wild type"), frame.set_index("x").rename_axis(None),
                  frame.set_index("x", drop=False), frame[::-1]):
        found = fit(scan(table, replicates=196))
        np.testing.assert_allclose(found.to_pandas()["value"], expected, rtol=1e-6)


def test_arrays_are_taken_at_their_word_and_their_folder_repeats_the_fit():
    x = np.arange(7.)
    scanned = filapol.solve("pom1", D_M=0.3, scan={"membrane": x}, blur=0.2).scans["membrane"]
    y = scanned.density / scanned.density[0]
    error = np.where(x == 3, 5, 0.01)
    points = np.column_stack([x, y, error])
    shuffled = points[[3, 0, 5, 1, 6, 2, 4]]
    with_gaps = np.insert(points, [0, 4], np.nan, axis=0)
    tables = [(x, y, error), shuffled, points[::-1], with_gaps, pd.DataFrame(shuffled),
              pd.DataFrame(points, columns=["x", "y", "sd"]), pd.Series(y, x)]
    for table in tables:
        result = fit(filapol.Data(table, "membrane", blur=0.2))
        assert result.parameters["D_M"] == pytest.approx(0.3, rel=2e-3)
        assert not [w for w in result.warnings if w.message.startswith(("data[", "data-1.csv"))]
        result.save("out", force=True)
        again = program_json("fit out/fit.toml --starts 1 --no-files")
        assert again["fit"]["parameters"] == result.summary["fit"]["parameters"]


def test_an_outlier_is_named_by_its_index():
    points = np.loadtxt("examples/pom1/profile.csv", delimiter=",", skiprows=1)[::-1]
    points[4, 1] += 2
    warnings = {w.code: w.message for w in fit(scan(points, replicates=196)).warnings}
    assert warnings["outlier"].startswith("data[0], index 4: ")


class WithUnit(np.ndarray):
    """Like a column of astropy's, whose items are bare numbers."""
    unit = "um / min"


def test_values_keep_their_units_and_their_partners():
    def points(**keywords):
        return filapol.sweep("small_box", method="exact", threads=1, **keywords).to_pandas()

    assert list(points(vary={"v_F": pd.DataFrame([0.5, 0.1])}).v_F) == [0.5, 0.1]
    assert list(points(points={"v_F": np.array([30.0, 6]).view(WithUnit)}).v_F) == [0.5, 0.1]
    noted = pd.DataFrame({"v_F": [30, 6]})
    noted.attrs["units"] = {"v_F": "um/min"}
    assert list(points(points=noted).v_F) == [0.5, 0.1]
    named = pd.Series([6, 30], name="rate (1/min)")
    for keywords in ({"points": {"k_MB": named}}, {"vary": {"k_MB": named}}):
        with pytest.raises(ValueError, match="labelled 'rate"):
            points(**keywords)
    assert list(points(points={"k_MB (1/min)": named}).k_MB) == [0.1, 0.5]
    table = points(points={"v_F": pd.Series({"wt": 0.5, "slow": 0.1}),
                           "L": pd.Series({"slow": 2, "wt": 1})})
    assert table[["label", "v_F", "L"]].values.tolist() == [["wt", 0.5, 1], ["slow", 0.1, 2]]


def test_times_and_gaps_stay_in_their_places():
    def times_of(table, **keys):
        data = filapol.Data(table, "recovery", bleach=2, scale=1, **keys)
        found = filapol.fit("pom1", D_B=np.inf, data=data, tolerance=0.01)
        return list(found.table("curves")["position"])

    values = [0.2, 0.3, 0.5]
    minutes = pd.to_timedelta([0.5, 1, 2], "min")
    assert times_of(pd.DataFrame({"time": minutes, "mean": values, "sem": 0.01})) == [30, 60, 120]
    assert times_of((minutes.to_numpy(), values)) == [30, 60, 120]
    frame = pd.DataFrame({"t (min)": [0.5, 1, 2], "I (a.u.)": values, "SD (a.u.)": 0.01})
    noted = frame.set_axis(["t", "I", "SD"], axis=1)
    noted.attrs["units"] = {"t": "min"}
    indexed = pd.DataFrame({"I": values}, index=[30., 60, 120])
    for table in (frame, noted, noted.set_index("t"), indexed):
        assert times_of(table) == [30, 60, 120]
    with pytest.raises(ValueError, match="to_numpy"):
        times_of((60 * frame["t (min)"], frame["I (a.u.)"]))
    assert times_of(([np.nan, np.nan, 0.2, None, 0.3, np.nan, 0.5],), interval=1) == [2, 4, 6]


def test_without_free_keys_a_prediction_is_no_bound():
    table = fit(scan("examples/pom1/profile.csv"), free=None).to_pandas()
    predictions = table[table.role == "prediction"]
    assert set(predictions.verdict) == {"determined"}
    assert list(predictions.low) == pytest.approx(list(predictions.high))


def test_the_folder_of_a_fit_to_arrays_repeats_it():
    x, value, _ = np.loadtxt("examples/pom1/profile.csv", delimiter=",", skiprows=1).T
    data = scan(pd.Series(value, x), name='say "<hi>"', parameters={"k_MB": "4 /min"})
    measured = list(value)
    value[:] = 0  # which the data set does not see
    result = fit(data)
    assert list(result.table("curves")["value"]) == measured
    result.save("out")
    assert result.summary["command_line"] == "filapol fit fit.toml --starts 1"
    assert program_json("fit out/fit.toml --starts 1 --no-files")["fit"] == result.summary["fit"]
    assert "<hi>" not in result._repr_html_()


def test_labels_of_points_come_back_as_they_went_in():
    labels = ["007", "-Tea1", 'a, "b"', "#3", "Δmod5"]
    points = pd.DataFrame({"strain": labels, "L [nm]": 1000, "v_F": np.arange(5) / 4})
    result = filapol.sweep("small_box", points=points, output="out")
    table = result.to_pandas()
    assert list(table.strain) == labels
    assert (list(table.L), list(table.v_F)) == ([1] * 5, list(points.v_F))
    again = program_json("sweep small_box --points out/points.csv --no-files")
    assert [point["observables"]["flux"]["value"] for point in again["points"]] == list(table.flux)
    assert "\n'-Tea1," in Path("out/points.csv").read_text()  # or a spreadsheet would run it
