"""Declared networks: from dicts, and their states."""

import pickle
import tomllib

import numpy as np
import pytest
from conftest import ROOT, program_json

import filapol

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")


def test_a_dict_gives_the_case_of_its_file_and_a_result_that_can_be_repeated(monkeypatch):
    tables = tomllib.loads((ROOT / "cases/pom1_clusters.toml").read_text())
    case = pickle.loads(pickle.dumps(filapol.Case.from_dict(tables).replace(k_off="6 /min")))
    assert str(case) == str(filapol.Case("pom1_clusters", k_off=0.1))

    result = pickle.loads(pickle.dumps(filapol.solve(case, tolerance=1e-3)))
    fast, slow, free = (result.states[name] for name in ("fast", "slow", "free"))
    assert np.allclose(fast.density + slow.density, result.membrane.density, rtol=1e-12, atol=0)
    assert fast.density[0] == pytest.approx(result.observables["fast.center"].value, rel=1e-2)
    assert fast.position[-1] == 7.75 and free.density.shape == (len(free.z), len(free.s))
    assert not result.filament.density.any()
    assert [(sorted(c.reactions), abs(c.drive)) for c in result.cycles] == [
        (["binding", "release"], 18)]
    for name in result.table_names:
        assert result.table(name)

    result.save("saved")
    monkeypatch.chdir("saved")
    again = program_json(result.summary["command_line"].removeprefix("filapol") + " --no-files")
    assert again["observables"] == result.summary["observables"]


@pytest.mark.parametrize("tables, message", [
    ({"states": {"free": {"in": "bulk"}}}, "states.free: free lacks `D`"),
    ({"states": {"other": {}}}, "states.other: other must be a table"),
    ({"parameters": {"k_off": "3 um"}}, "parameters.k_off: .* must be in 1/s"),
    ({"observables": {"a.b": "power"}}, "without a dot"),
    ({"reaction": {"x": {"forward": 1}}}, "did you mean reactions"),
])
def test_a_message_names_the_entry(tables, message):
    with pytest.raises(ValueError, match=message):
        filapol.Case.from_dict({"base": "pom1_zone"} | tables)


def test_the_sums_are_those_of_the_chosen_protein():
    tables = tomllib.loads((ROOT / "cases/scaffold.toml").read_text())
    result = filapol.solve(filapol.Case.from_dict(tables), protein="Scaffold", tolerance=1e-3)
    states = pickle.loads(pickle.dumps(result)).states
    assert np.allclose(states["s_bound"].density + states["pair"].density, result.membrane.density)


def test_a_whole_rod_runs_from_pole_to_pole():
    result = pickle.loads(pickle.dumps(filapol.solve("wave_pinning", tolerance=1e-3)))
    active = result.states["active"]
    assert active.position[-1] == 2 * (1.75 + 4) and result.bulk.z[-1] == 8
    assert active.density[-1] == pytest.approx(result.observables["active.far"].value, rel=1e-2)
    assert active.density[0] > 5 * active.density[-1]


def test_each_frame_has_the_states():
    frames = filapol.evolve("kinase_zone", times=[1, 10], tolerance=1e-2).frames
    for frame in frames:
        both = frame.states["fast"].density + frame.states["slow"].density
        assert np.allclose(both, frame.bulk.density, rtol=1e-12, atol=0)
    assert 0 < frames[0].states["slow"].density[-1, 0] < frames[1].states["slow"].density[-1, 0]


def test_keywords_and_fits_take_its_names():
    x = np.linspace(0, 4, 12)
    truth = filapol.solve("pom1_zone", target={"bound.center": 0.04}, adjust="k_off",
                          scan={"membrane": x}, tolerance=1e-4)
    scan = truth.scans["membrane"].density
    fit = filapol.fit("pom1_zone", free={"k_off": ("0.1 /min", 1)}, starts=1, threads=1,
                      data=[filapol.Data((x, scan, 0.01 * scan), "membrane")])
    assert fit.parameters["k_off"] == pytest.approx(truth.parameters["k_off"], rel=1e-2)
