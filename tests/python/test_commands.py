"""Each function gives what its command gives."""

import inspect
import json
import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import program, program_json, timeless

import filapol

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")

PAIRS = {
    "solve pom1 --set D_B=10 --set 'L=5 um' --scan membrane=-1,0,1 --blur 100nm --sensitivity":
        lambda: filapol.solve("pom1", D_B=10, L="5 um", scan={"membrane": np.arange(-1, 2)},
                              blur="100nm", sensitivity=True),
    "solve binding --target polarization=12 --adjust u_BF=10:5000":
        lambda: filapol.solve("binding", target={"polarization": 12}, adjust={"u_BF": (10, 5000)}),
    "solve small_box --mesh 24x12": lambda: filapol.solve("small_box", mesh=(24, 12)),
    "exact small_box --set v_F=-0.25": lambda: filapol.exact("small_box", v_F=-0.25),
    "simulate small_box --duration 2000 --seed 18446744073709551615":
        lambda: filapol.simulate("small_box", duration=2000, seed=2**64 - 1),
    "evolve pom1 --bleach 2.75 --half --times 1,3,10":
        lambda: filapol.evolve("pom1", bleach=2.75, half=True, times=[1, 3, 10]),
    "sweep small_box --vary D_B=1,10,inf --vary v_F=0:1:150 --plot polarization:power":
        lambda: filapol.sweep("small_box", vary={"D_B": [1, 10, np.inf], "v_F": "0:1:150"},
                              plot="polarization:power"),
    "branch wave_pinning --set mirror=true --vary N=5000:4900:3":
        lambda: filapol.branch("wave_pinning", mirror=True, vary={"N": "5000:4900:3"}),
    "solve wave_pinning --stability --tolerance 1e-3":
        lambda: filapol.solve("wave_pinning", stability=True, tolerance=1e-3),
    "optimize small_box --maximize polarization --at-most power=1,2 --free v_F=0:2 --starts 2":
        lambda: filapol.optimize("small_box", maximize="polarization", at_most={"power": [1, 2]},
                                 free={"v_F": (0, 2)}, starts=2),
    "uncertainty small_box --spread D_M=2 --spread k_MB=1:3 --samples 16":
        lambda: filapol.uncertainty("small_box", spread={"D_M": 2, "k_MB": (1, 3)}, samples=16),
    "fit examples/pom1/profile.toml --starts 2":
        lambda: filapol.fit(Path("examples/pom1/profile.toml"), starts=2),
    "converge small_box --levels 5": lambda: filapol.converge("small_box", levels=5),
}


def assert_same_folders(first, second):
    names = sorted(path.name for path in Path(first).iterdir())
    assert names == sorted(path.name for path in Path(second).iterdir())
    for name in names:
        ours, theirs = Path(first, name).read_bytes(), Path(second, name).read_bytes()
        if name == "summary.json":
            assert timeless(json.loads(ours)) == timeless(json.loads(theirs))
        elif name not in ("result.h5", "report.html") and not name.startswith("figure-cost"):
            assert ours == theirs, name


@pytest.mark.parametrize("command", PAIRS)
def test_summary_folder_and_tables(command):
    expected = program_json(command + " -o theirs")
    result = PAIRS[command]()
    assert sorted(path.name for path in Path().iterdir()) == ["examples", "theirs"]
    result.save("ours")
    assert timeless(result.summary) == timeless(expected)
    assert_same_folders("ours", "theirs")
    assert str(result) == program("show ours")

    opened = filapol.open("ours")
    assert (opened.summary, opened.figures) == (result.summary, result.figures)
    assert {f"figure-{name}.svg" for name in result.figures} == {
        path.name for path in Path("theirs").glob("*.svg")}
    assert opened.table_names == result.table_names
    for name in result.table_names:
        table = result.to_pandas(name)
        pd.testing.assert_frame_equal(opened.to_pandas(name), table, check_exact=True)
        if Path("theirs", name + ".csv").exists():
            written = pd.read_csv(f"theirs/{name}.csv", float_precision="round_trip")
            pd.testing.assert_frame_equal(table.replace("", np.nan), written, check_dtype=False,
                                          check_exact=True)
    # Its command line, taken as the resumption of the program's run, finds that one finished.
    program(result.summary["command_line"].removeprefix("filapol") + " --resume -o theirs")


def test_a_solve_whose_profiles_are_not_needed_is_one_without_files():
    assert timeless(filapol.solve("crowded").summary) == timeless(
        program_json("solve crowded --no-files"))


def test_compare_takes_folders_results_or_both():
    program("solve small_box -o a")
    program("solve small_box --set D_B=3 -o b")
    expected = timeless(program_json("compare a b -o theirs"))
    assert timeless(filapol.compare("a", Path("b"), output="ours").summary) == expected
    assert_same_folders("ours", "theirs")
    mutant = filapol.solve("small_box", D_B=3)
    assert filapol.compare({"a": "a", "b": mutant}).summary["ratios"] == expected["ratios"]
    table = filapol.compare({"10": filapol.solve("baseline"), "20": mutant}).to_pandas()
    assert list(table.result[:2]) == ["10", "20"]
    assert table.ratio[0] == 1 and table.ratio.isna().any()
    names = filapol.compare(mutant, mutant).summary["settings"]["results"]
    assert names == [f"{n}: {mutant.title}" for n in (1, 2)]


def test_an_evolution_starts_from_a_result_as_from_its_folder():
    program("solve small_box -o start")
    expected = program_json("evolve small_box --set v_F=0 --initial start --times 0.5 --no-files")
    found = filapol.evolve("small_box", v_F=0, initial=filapol.solve("small_box"), times=0.5)
    assert timeless(found.summary) == timeless(expected)


def test_every_command_and_option_has_its_keyword():
    commands = re.findall(r"^  ([a-z]+) ", program("--help").split("Subcommands")[1], re.M)
    assert len(commands) == 13
    for command in set(commands) - {"show"}:
        options = re.findall(r"^  (?:-.,)?--([-a-z]+)", program(command + " --help"), re.M)
        wanted = {name.replace("-", "_") for name in options} - {
            "help", "version", "json", "quiet", "set", "catalyst", "no_files"}
        if command in ("compare", "validate"):
            wanted.remove("resume")  # they keep no checkpoints
        assert wanted <= set(inspect.signature(getattr(filapol, command)).parameters), command
    assert program("--version") == f"filapol {filapol.__version__}\n"


@pytest.mark.parametrize("form", [str, filapol.open, lambda path: {"name": path}])
def test_a_comparison_never_replaces_what_it_compares(form):
    filapol.solve("small_box", output="a")
    with pytest.raises(ValueError, match="one of the results to compare"):
        filapol.compare(form("a"), filapol.exact("small_box"), output="a", force=True)
    assert filapol.open("a").command == "solve"


def test_an_evolution_from_a_result_repeats_from_its_folder():
    result = filapol.evolve("small_box", v_F=0, initial=filapol.solve("small_box"), times=0.5)
    result.save("out")
    os.chdir("out")
    again = program_json(result.summary["command_line"].removeprefix("filapol") + " --no-files")
    assert again["observables"] == result.summary["observables"]


def test_the_step_of_a_walk_is_not_that_of_the_motors():
    cell = filapol.Case("small_box", step="8 nm")
    walk = filapol.simulate(cell, step=0.3, duration=100, threads=1).summary
    assert (walk["settings"]["step"], walk["parameters"]["step"]) == (0.3, 0.008)


def test_tables_of_profiles_have_their_units():
    result = filapol.solve("small_box", scan={"membrane": [0, 0.1]})
    assert result.to_pandas("membrane").attrs["units"] == {
        "s": "µm", "density": "1/µm²", "error": "1/µm²"}
    assert result.to_pandas("filament").attrs["units"]["density"] == "1/µm"
    assert result.to_pandas("scans").attrs["units"]["position"] == "µm"
