"""Figures for a paper: as files, and on matplotlib's axes."""

import json
import os
import pickle
import re
import shutil
import subprocess
from pathlib import Path

import h5py
import matplotlib.figure
import numpy as np
import pytest
from conftest import ROOT, program
from PIL import Image

import filapol

pytestmark = pytest.mark.filterwarnings("ignore::filapol.ResultWarning")

SITES = [f"membrane_bound_{n}_times_phosphorylated" for n in range(7)]
RATE = "rate_of_autophosphorylation_in_trans"
SHARE = "share_of_the_protein_that_has_all_its_phosphates"
STRAINS = ["wild type", "$5 or $6 of D_M",
           "_pom1-as1 with 1 µM of its inhibitor for 30 minutes at 25 °C",
           *(f"pom1-{n}A" for n in range(6))]
SCAN = {"membrane": "-4:4:9"}


def eight_states():
    reactions = {f"autophosphorylation_of_site_{n}": {
        "equation": f"{SITES[n]} -> {SITES[n + 1]}", "forward": RATE, "drive": 18}
        for n in range(6)}
    return filapol.Case.from_dict({
        "shape": "rod", "parameters": {"R": 1.75, "L": 6, RATE: 0.1, "k_off": 0.1},
        "states": {"free": {"in": "bulk", "D": 1.5},
                   **{name: {"in": "membrane", "D": 0.1} for name in SITES}},
        "reactions": reactions | {
            "binding": {"equation": f"free -> {SITES[0]}", "forward": 1, "zone": {"within": 1}},
            "release": {"equation": f"{SITES[-1]} -> free", "forward": "k_off"}},
        "observables": {SHARE: f"{SITES[-1]}.amount"}})


def strains(**options):
    points = {"strain": STRAINS, "k_off": np.linspace(0.1, 0.5, len(STRAINS))}
    return filapol.sweep(eight_states(), points=points, scan=SCAN, tolerance=1e-3, **options)


RUNS = {
    "solve": lambda **to: filapol.solve(eight_states(), sensitivity=True, stability=True, **to),
    "evolve": lambda **to: filapol.evolve(eight_states(), until=50, frames=5, tolerance=0.03, **to),
    "strains": lambda **to: strains(plot=f"{SHARE}:power_fuel", **to),
    "map": lambda **to: filapol.sweep("small_box", vary={"v_F": "-1:1:7", "L": "1:9:7:log"},
                                      tolerance=1e-2, **to),
    "uncertainty": lambda **to: filapol.uncertainty(eight_states(), spread={RATE: 2, "k_off": 2},
                                                    samples=16, tolerance=1e-2, **to),
    "optimize": lambda **to: filapol.optimize("small_box", maximize="polarization", starts=1,
                                              at_most={"power": [1, 2]}, free={"v_F": (0, 2)},
                                              **to),
    "fit": lambda **to: filapol.fit(Path("examples/pom1/profile.toml"), starts=1, **to),
}


def words_of(pdf):
    """The page's width and height in points, and each word with its box."""
    text = subprocess.check_output(["pdftotext", "-bbox", pdf, "-"], text=True)
    size = re.search(r'<page width="(.*?)" height="(.*?)"', text).groups()
    words = re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', text)
    return [float(n) for n in size], [(word[4], np.array(word[:4], float)) for word in words]


def new_axes():
    return matplotlib.figure.Figure().subplots()


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()] if ax.get_legend() else []


@pytest.mark.parametrize("run", RUNS)
def test_all_text_fits_a_column_and_every_curve_is_named(run):
    result = RUNS[run](output="out", figures="pdf")
    assert not [warning for warning in result.warnings if warning.code == "figure_missing"]
    for name, figure in result.figures.items():
        (width, height), words = words_of(f"out/figure-{name}.pdf")
        assert width == 241 or name == "network" and width <= 493, name
        assert len(words) > 3
        for n, (word, box) in enumerate(words):
            assert "…" not in word and box.min() >= 0 and box[2] <= width and box[3] <= height, name
            for other, its in words[:n]:
                shared = np.minimum(box[2:], its[2:]) - np.maximum(box[:2], its[:2])
                assert shared.min() < 2, (name, word, other)
        ax = figure.plot(new_axes())
        ax.figure.savefig("drawn.png", dpi=30)
        drawn = [one for one in ax.containers if one.get_label() != "_nolegend_"]
        drawn = drawn or ax.lines + ax.collections
        if name != "network" and len(drawn) > 1 and len(ax.figure.axes) == 1:
            assert not [one for one in drawn if one.get_label()[:1] in ("", "_")], name


def test_scans_carry_the_names_of_all_strains_as_text():
    figure = strains().figures["scan-membrane"]
    figure.save("scans.pdf")
    text = subprocess.check_output(["pdftotext", "-raw", "scans.pdf", "-"], text=True)
    for name in STRAINS:
        assert name.replace(" ", "").replace("D_M", "") in "".join(text.split())
    assert legend_of(figure.plot(new_axes()))[1:3] == [r"\$5 or \$6 of D$_\mathrm{M}$",
                                                       " " + STRAINS[2]]


def test_apostrophes_and_backslashes_are_drawn_as_they_are():
    names = ["'wt'", "pom1 3''", "'`touch pwned`'", "data\\cell1", "end\\", "x \\U+221E"]
    result = filapol.sweep("pom1", points={"strain": names, "k_MB": np.arange(1, 7)}, scan=SCAN)
    figure = result.figures["scan-membrane"]
    figure.save("scans.pdf")
    for text in figure.svg, subprocess.check_output(["pdftotext", "scans.pdf", "-"], text=True):
        assert all(name in text.replace("\u200b", "") for name in names)


def test_a_letter_that_no_font_has_is_named():
    unassigned = "\U0005ABCD"
    result = filapol.sweep("pom1", points={"strain": ["wt", unassigned], "k_MB": [1, 2]}, scan=SCAN)
    with pytest.raises(RuntimeError, match=f"no installed font has the letter '{unassigned}'"):
        result.figures["scan-membrane"].save("scans.pdf")


def test_rounding_noise_does_not_fill_the_axes():
    figures = filapol.solve("baseline", v_F=0).figures
    ax = figures["membrane"].plot(new_axes(), label=None)
    assert ax.get_ylim()[1] > 1.03 * ax.lines[0].get_ydata().max()
    assert not any("None" in label for label in legend_of(ax))
    assert figures["bulk"].plot(new_axes()).collections[0].get_clim() == pytest.approx((0.9, 1.1))


def test_bars_never_get_the_names_of_other_bars():
    fast, slow = (filapol.solve("baseline", sensitivity=True, v_F=v).figures for v in (0.5, 0.01))
    ax = fast["sensitivity-polarization"].plot(new_axes())
    fast["sensitivity-polarization"].plot(ax)
    with pytest.raises(ValueError, match="other rows"):
        slow["sensitivity-polarization"].plot(ax)


def test_two_results_share_the_users_axes():
    ax = new_axes()
    cells = [filapol.solve("pom1_zone", k_off=k_off, scan=SCAN) for k_off in (1, 0.01)]
    for cell, label, colour in zip(cells, ("wild type", "mutant"), ("black", "red")):
        assert cell.figures["scan-membrane"].plot(ax, label=label, c=colour) is ax
    assert legend_of(ax) == ["wild type", "mutant"]
    assert ax.lines[1].get_color() == "red"
    assert list(ax.lines[1].get_ydata()) == list(cells[1].scans["membrane"].density)
    assert ax.get_ylim()[0] == 0 and ax.get_ylim()[1] > cells[1].scans["membrane"].density.max()


def test_a_stored_result_gets_pictures_that_go_when_it_is_replaced():
    program("solve small_box -o out")
    before = set(os.listdir("out"))
    Path("out/figure-membrane.pdf").write_text("mine")
    program("show out --figures pdf,png")
    Path("out/figure-bulk.pdf").write_text("edited")
    Path("out/figure-bulk.svg").unlink()
    program("show out --figures pdf,svg")
    assert Path("out/figure-bulk.pdf").read_text() == "edited"
    assert "</svg>" in Path("out/figure-bulk.svg").read_text()
    with Image.open("out/figure-membrane.png") as png:
        assert png.width / png.info["dpi"][0] * 25.4 == pytest.approx(85, abs=0.1)
    filapol.open("out").figures["membrane"].save("again.png")
    assert Path("again.png").read_bytes() == Path("out/figure-membrane.png").read_bytes()
    program("solve small_box -o out --force")
    assert set(os.listdir("out")) == before | {"figure-membrane.pdf.kept-1"}
    program("solve small_box -o out --resume --figures png")
    assert Path("out/figure-membrane.png").exists()


def test_what_cannot_be_drawn_says_why():
    with pytest.raises(ValueError, match="Name one with --output"):
        filapol.solve("small_box", figures="pdf")
    figure = filapol.solve("small_box", output="out").figures["membrane"]
    with pytest.raises(ValueError, match="'jpg' is unknown"):
        figure.save("spot.jpg")
    for copy in pickle.loads(pickle.dumps(figure)), filapol.Figure(**vars(figure)):
        copy.save("spot.svg")
        assert Path("spot.svg").read_text() == figure.svg
        with pytest.raises(ValueError, match="is a copy"):
            copy.save("spot.pdf")
    shutil.copytree(ROOT / "tests/fixtures/format-1/with-figures", "old")
    with pytest.raises(RuntimeError, match="earlier version"):
        filapol.open("old").figures["flux"].save("flux.pdf")


@pytest.mark.parametrize("damage", [{"name": "a'; system 'touch pwned"},
                                    {"map": {"colour": {"label": "", "logarithmic": False,
                                                        "names": []},
                                             "x_edges": [], "y_edges": [], "values": [1],
                                             "diverging": False, "x": [], "y": []}}])
def test_a_damaged_figure_is_refused_and_nothing_in_a_folder_is_run(damage):
    filapol.solve("small_box", output="out")
    for script in Path("out").glob("*.gp"):
        script.write_text("system 'touch pwned'")
    with h5py.File("out/result.h5", "r+") as file:
        figures = json.loads(file["figures"][()])
        figures[0] |= damage
        file["figures"][()] = json.dumps(figures)
    with pytest.raises(subprocess.CalledProcessError):
        program("show out --figures pdf")
    assert len(list(Path("out").glob("*.pdf"))) == len(figures) - 1
    assert not list(Path().rglob("pwned"))
