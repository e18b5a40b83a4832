"""Runs the manual's commands with this build and with another, and lists what differs.

    ./run python tests/compare_builds.py OTHER/build [WORD ...]

It compares the JSON, the text, and every file of each result folder. It also opens the other
build's folders with this one. With WORDs, it runs only the commands that contain one of them.
Commands that the other build refuses, as one from before their options would, are counted apart.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

SOURCE = Path(__file__).resolve().parent.parent
# What the manual does not show, so that every command, option and kind of failure has a run.
FURTHER = """
exact binding --set u_BF=819 --scan membrane=-1:1:9 --scan filament=0,1 --blur 0.1 -o closed
converge baseline --set D_B=1 --levels 5 -o converged
converge crowded --levels 5
solve baseline --set u_MF=0 --set shape=rod --tolerance 1e-3 -o one-way
solve baseline --mesh 24x12 --sensitivity --scan membrane=0,1
solve baseline --target polarization=20 --adjust u_BF=10:5000 -o aimed
simulate small_box --duration 3000 --seed 7 --walkers 64 --bins 6 --threads 1 -o walked
simulate small_box --set copies=100 --set shape=rod --step 0.2 --duration 20 --max-seconds 1000
evolve small_box --frames 3 -o formed
evolve small_box --set v_F=0 --initial formed --times 0,0.5 -o faded
sweep small_box --vary D_B=-1,1,inf --vary v_F=0,0.5 --sensitivity --tolerance 1e-4 -o holes
sweep small_box --vary D_B=1:9:8 --vary v_F=-0.5:0.5:8 --threads 1 -o grid
sweep small_box --vary D_B=1,2 --target polarization=1.5 --adjust v_F -o held
optimize small_box --minimize power --at-least polarization=1.5,1e9 --free v_F=0:1 --starts 2 -o two
optimize small_box --maximize polarization --at-most power=0.1 --free v_F=0:1 --seed 3 -o best
uncertainty small_box --spread D_M=2 --spread R=0.01:2 --samples 32 --tolerance 1e-3 -o spread
fit examples/pom1/profile.toml --starts 2 --seed 2 --tolerance 1e-3 -o fitted
compare closed converged one-way aimed walked spread fitted best
compare formed faded one-way
compare holes grid held two best --plot flux:power
solve baseline --target polarization=20 --adjust u_BF=10:5000 -o aimed --resume
evolve small_box --frames 3 -o formed --resume
solve baseline -o aimed --force --quiet
"""
TIMED = re.compile(r"figure-cost|report\.html|summary\.json|^\.")


def manual_commands():
    """Also writes the files that the manual's blocks of code name."""
    files, commands = {}, []
    for page in [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]:
        text = page.read_text()
        files.update({name: block for block, name in
                      re.findall(r"```[a-z]+\n(# ([a-z_]+\.[a-z]+)\n[^`]*)```", text)})
        commands += re.findall(r"^    (?:filapol|\./run) (?!python|test)([^#\n]*?) *(?:#.*)?$",
                               text, re.M)
    wanted = [c for c in commands if "--catalyst" not in c and c != "validate"]
    return files, wanted + FURTHER.strip().splitlines()


def differences(ours, theirs, path=""):
    if isinstance(ours, dict) and isinstance(theirs, dict):
        for key in {**theirs, **ours}:
            if key in ("timing", "seconds") or (key == "digest" and "results" in ours):
                continue
            if key in ours and key in theirs:
                yield from differences(ours[key], theirs[key], f"{path}/{key}")
            else:
                yield f"{path}/{key} is {'added' if key in ours else 'MISSING'}"
    elif isinstance(ours, list) and isinstance(theirs, list) and len(ours) == len(theirs):
        for one, other in zip(ours, theirs):
            yield from differences(one, other, path + "[]")
    elif ours != theirs or type(ours) is not type(theirs):
        yield f"{path}: {str(ours)[:60]} for {str(theirs)[:60]}"


def datasets(file):
    found = {}

    def add(name, item):
        found[name + "@"] = {key: str(value) for key, value in item.attrs.items()}
        if isinstance(item, h5py.Dataset) and name not in ("summary", "listing", "figures"):
            found[name] = np.asarray(item[()]).tobytes()

    with h5py.File(file) as result:
        add("", result)
        result.visititems(add)
    found.pop("figures@", None)
    return found


def compare_folders(ours, theirs):
    def contents(folder):
        return {file.name: datasets(file) if file.suffix == ".h5" else file.read_text()
                for file in folder.iterdir() if file.is_file() and not TIMED.search(file.name)}

    def captions(folder):
        return re.findall(r"<h2>.*?</h2>|<figcaption>.*?</figcaption>",
                          (folder / "report.html").read_text())

    yield from differences(contents(ours), contents(theirs), "files")
    yield from differences(captions(ours), captions(theirs), "captions")


class Build:
    def __init__(self, build, folder, files):
        self.program, self.folder = build.resolve() / "filapol", folder
        folder.mkdir()
        for name in ("cases", "examples"):
            (folder / name).symlink_to(SOURCE / name)
        for name, text in files.items():
            (folder / name).write_text(text)

    def run(self, *words):
        return subprocess.run([self.program, *words], cwd=self.folder, capture_output=True,
                              text=True, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})


def compare(command, ours, theirs):
    name, *words = shlex.split(command)
    mine, other = (build.run(name, "--json", *words) for build in (ours, theirs))
    if other.returncode == 2:
        return None
    if mine.returncode != other.returncode:
        return [f"status {mine.returncode} for {other.returncode}: {mine.stderr}"]
    found = list(differences(json.loads(mine.stdout), json.loads(other.stdout)))
    if saved := [re.search("Saved in (.*)", run.stderr) for run in (mine, other)
                 if "Saved in" in run.stderr]:
        new, old = ours.folder / saved[0][1], theirs.folder / saved[1][1]
        found += compare_folders(new, old)
        shown = json.loads(ours.run("show", old, "--json").stdout)
        found += differences(shown, json.loads(other.stdout), "shown")
        found += differences(ours.run("show", old).stdout.splitlines(),
                             theirs.run("show", old).stdout.splitlines(), "text")
        if ours.run("show", new, "--json").stdout != mine.stdout:
            found.append("our own result does not open as it was printed")
    return list(dict.fromkeys(found))


def main(other, *words):
    files, commands = manual_commands()
    counts = {"same": 0, "differs": 0, "refused by the other": 0}
    with tempfile.TemporaryDirectory() as folder:
        ours = Build(SOURCE / "build", Path(folder, "ours"), files)
        theirs = Build(Path(other), Path(folder, "theirs"), files)
        for command in commands:
            if words and not any(word in command for word in words):
                continue
            found = compare(command, ours, theirs)
            verdict = "refused by the other" if found is None else "differs" if found else "same"
            counts[verdict] += 1
            print(f"{verdict}: {command}", *(f"    {line}" for line in found or []), sep="\n",
                  flush=True)
    print(counts)
    return 1 if counts["differs"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
