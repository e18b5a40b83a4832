"""What a result holds, says and shows."""

import copy
import doctest
import os
import pickle
import shutil
import warnings
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import ROOT, program_json

import filapol

quietly = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")


@quietly
@pytest.mark.parametrize("make", [
    lambda: filapol.solve("pom1"), lambda: filapol.simulate("small_box", duration=500),
    lambda: filapol.evolve("small_box", times=[0.1, 1])])
def test_the_arrays_are_those_of_the_file(make):
    result = make()
    result.save("out")
    for found in (result, filapol.open("out")):
        with h5py.File("out/result.h5") as file:
            for prefix, at in [("", found)] + [(f"fields/{n}/", f) for n, f in
                                               enumerate(found.frames)]:
                for name in ("filament", "membrane", "bulk"):
                    part = getattr(at, name)
                    np.testing.assert_array_equal(part.density, file[prefix + name]["density"])
                    np.testing.assert_array_equal(part.error, file[prefix + name]["error"])
            edges = found.membrane.edges
            np.testing.assert_array_equal(found.membrane.position if edges is None else edges,
                                          file["mesh/x"])
            assert found.observables["flux"].value == file["observables/flux"][()]
        assert found.membrane.position.shape == found.membrane.density.shape
        assert found.bulk.density.shape == (found.bulk.z.size, found.bulk.s.size)
        assert [frame.time for frame in found.frames] == [0.1, 1] * (found.command == "evolve")


def test_warnings_are_issued_once_at_the_callers_line_and_travel_on():
    with pytest.warns(filapol.ResultWarning) as caught:
        result = filapol.solve("baseline", copies=1e6)
        result.save("out")
    assert [(w.message.code, w.filename) for w in caught] == [("tip_overfull", __file__)]
    assert result.ok
    assert result.to_pandas().attrs["warnings"] == [result.warnings[0].message]
    with pytest.warns(filapol.ResultWarning, match="microtubule"):
        filapol.open("out")


def test_a_failed_point_leaves_the_others_and_a_warning():
    with pytest.warns(filapol.ResultWarning, match="1 of the points failed"):
        result = filapol.sweep("small_box", vary={"k_FB": [1, -1]})
    table = result.to_pandas()
    assert not result.ok
    assert list(table.status) == ["ok", "failed"] and "negative" in table.reason[1]
    assert list(np.isnan(table.polarization)) == [False, True]
    assert table.attrs["units"]["power"] == "k_BT/s"
    with pytest.raises(AttributeError, match="to_pandas"):
        result.observables


def test_without_gnuplot_the_numbers_show_with_a_warning(monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = filapol.solve("small_box")
    with pytest.warns(filapol.ResultWarning, match="gnuplot is missing"):
        html = result._repr_html_()
    assert "4.82828" in html and "gnuplot is missing" in html
    assert result.figures == {}


def test_a_report_from_elsewhere_brings_no_markup_into_a_notebook():
    Path("cell.toml").write_text('base = "small_box"\ntitle = "<script>1</script>"')
    filapol.solve("cell.toml", output="out")
    for picture in Path("out").glob("*.svg"):
        picture.write_text(picture.read_text().replace("</svg>", '"><script>2</script></svg>'))
    html = filapol.open("out")._repr_html_()
    assert "<script" not in html and "<svg" not in html
    assert html.count("<img") == len(list(Path("out").glob("*.svg"))) > 0


def test_figures_are_values_that_need_no_page():
    result = filapol.sweep("small_box", vary={"v_F": [0, 1]}, output="out")
    os.remove("out/report.html")
    assert list(result.figures) == ["polarization", "flux", "power"]
    assert filapol.open("out").figures == result.figures


def test_the_figures_of_a_folder_that_kept_their_captions_only_in_its_page_open():
    shutil.copytree(ROOT / "tests/fixtures/format-1/with-figures", "out")
    page = Path("out/report.html")
    page.write_text(page.read_text().replace("</figcaption>", "<script>3</script></figcaption>"))
    result = filapol.open("out")
    assert list(result.figures) == ["polarization", "flux", "power"]
    flux = result.figures["flux"]
    assert flux.title == "Flux" and flux.caption.startswith("sweep.csv has each value")
    assert flux.svg.startswith("<svg") and "<script" not in result._repr_html_()


def test_an_opened_result_outlives_its_folder_and_force_keeps_other_files():
    filapol.exact("small_box", output="out")
    opened = filapol.open("out/result.h5")
    names = set(os.listdir("out"))
    Path("out/notes.txt").write_text("mine")
    filapol.sweep("small_box", vary={"D_B": [1, 2]}).save("out", force=True)
    opened.save("out", force=True)
    assert set(os.listdir("out")) == names | {"notes.txt"}
    assert filapol.open("out").summary == opened.summary


@quietly
@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/fixtures/*/*.h5")), ids=str)
def test_every_stored_format_opens_whole(path):
    result = filapol.open(path)
    assert result.summary == program_json(f"show '{path}'")
    assert result.table_names
    for name in result.table_names:
        assert len(result.to_pandas(name)) > 0, name
    assert "<table" in result._repr_html_()


@quietly
def test_cases_and_results_survive_pickling_without_their_files():
    shutil.copytree("examples/pom1", "data")
    Path("cell.toml").write_text('base = "crowded"\n[parameters]\ngamma = 2\ndelta = 0.5\n')
    case, fit_file = filapol.Case("cell.toml", shape="rod"), filapol.Case("data/profile.toml")
    results = [filapol.solve(case), filapol.sweep(case, vary={"D_B": [1, 2]}),
               filapol.evolve("small_box", times=[1]), filapol.fit(fit_file, starts=1)]
    pickled = pickle.dumps((case, fit_file, results))
    os.remove("cell.toml")
    case_again, fit_file_again, results_again = pickle.loads(pickled)
    assert (str(case_again), case_again.parameters) == (str(case), case.parameters)
    assert filapol.fit(fit_file_again, starts=1).parameters == results[-1].parameters
    for before, after in zip(results, results_again):
        assert after.summary == before.summary
        assert after._repr_html_() == before._repr_html_()
        assert after.to_pandas().equals(before.to_pandas())
    np.testing.assert_array_equal(results_again[0].bulk.density, results[0].bulk.density)
    assert copy.deepcopy(results[0]).observables == results[0].observables
    assert pickle.loads(pickle.dumps(filapol.ResultWarning("why", "code"))).code == "code"


def test_the_first_format_of_pickles_loads():
    """The fixture holds the case below, its solve, and a sweep of it whose figures are left out."""
    case, cell, swept = pickle.loads((ROOT / "tests/fixtures/pickle-1.pickle").read_bytes())
    assert case.parameters == filapol.Case("small_box", L="2 um").parameters
    assert cell.observables["polarization"].value == swept.to_pandas().polarization[0]
    assert cell.membrane.density[0] == pytest.approx(
        cell.observables["membrane_center_density"].value, rel=1e-4)


def test_the_second_format_of_pickles_loads():
    """The fixture holds a solve of small_box with L = 2 µm and a scan, before any profiles."""
    cell = pickle.loads((ROOT / "tests/fixtures/pickle-2.pickle").read_bytes())
    assert cell.parameters["L"] == 2 and list(cell.scans["membrane"].position) == [0, 0.2]
    assert cell.membrane.density[0] == pytest.approx(
        cell.observables["membrane_center_density"].value, rel=1e-4)
    assert "polarization" in cell.summary["well_mixed"]


def test_the_examples_in_the_docstrings_run():
    x, brightness, error = np.loadtxt("examples/pom1/profile.csv", delimiter=",", skiprows=1).T
    for folder in ("mutant", "baseline-solve-1"):
        filapol.solve("baseline", output=f"results/{folder}")
    names = dict(filapol=filapol, x=x, brightness=brightness, error=error, frame={})
    slow = ("validate", "all.toml", "uncertainty", "simulate")  # which have tests of their own
    for owner in [filapol, *(getattr(filapol, name) for name in filapol.__all__)]:
        for example in doctest.DocTestParser().get_examples(owner.__doc__):
            if not any(word in example.source for word in slow):
                with warnings.catch_warnings(action="ignore"):
                    exec(example.source, names)
    assert names["cell"].parameters["L"] == 5
