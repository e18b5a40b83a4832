"""filapol and FreeFEM side by side. Takes two minutes, and draws results/error-against-time.svg."""

import subprocess
import tempfile
from dataclasses import replace
from statistics import median

import freefem
from freefem import BASELINE, PROBLEMS, Problem
from harness import ROOT, Targets, filapol, measure, seconds, side_by_side, typical_seconds

PLOT = """
set terminal svg size 560,400 dynamic font 'Helvetica,14' background 'white'
set output 'error-against-time.svg'
set logscale xy; set format y '10^{%T}'; set border 3; set tics nomirror out; set key above left
set xlabel 'computing time (ms)'; set ylabel 'relative error'; set yrange [1e-12:1e-2]
plot $ours using 1:2 with linespoints pt 7 lc rgb '#0072B2' title 'filapol', \\
     $ours using 1:3 with lines dashtype 2 lc rgb '#0072B2' title 'its error bar', \\
     $peer with linespoints pt 5 lc rgb '#D55E00' title 'FreeFEM, P4'
"""


def errors(problem: Problem, tolerance: float) -> tuple[float, float]:
    """filapol's true error, and the one that it reports."""
    summary = filapol(f"solve {problem.filapol} --tolerance {tolerance}")
    found = [summary["observables"][name] for name in problem.observables]
    return (problem.error(tuple(entry["value"] for entry in found)),
            max(entry["error"] / entry["value"] for entry in found))


def compare_solves(targets: Targets) -> None:
    targets.at_most("the reference, against filapol's tightest solve",
                    errors(PROBLEMS[-1], 1e-11)[0], 1e-11)
    for problem in PROBLEMS:
        name = f"{problem.filapol} to {problem.tolerance:g}"
        job = f"solve {problem.filapol} --tolerance {problem.tolerance}"
        theirs, ours = side_by_side(lambda: freefem.run(problem.freefem, problem.mesh).compute,
                                    lambda: seconds(filapol(job)), 15)
        targets.at_most(f"{name}: FreeFEM's error", problem.error_on(problem.mesh),
                        problem.tolerance)
        targets.at_most(f"{name}: filapol's error", errors(problem, problem.tolerance)[0],
                        problem.tolerance)
        targets.at_least(f"{name}: speed-up, {1e3 * theirs:.0f} ms over {1e3 * ours:.1f} ms",
                         theirs / ours, 10 if problem.tolerance > 1e-8 else 20)


def compare_processes(targets: Targets) -> None:
    ours, theirs = side_by_side(lambda: measure("solve baseline --no-files").seconds,
                                lambda: freefem.run(BASELINE.freefem, BASELINE.mesh).process, 21)
    targets.at_most(f"whole process, {1e3 * ours:.0f} ms over {1e3 * theirs:.0f} ms",
                    ours / theirs, 1.3)
    with tempfile.TemporaryDirectory() as folder:
        times = [measure(f"solve baseline -o {folder}/{n}").seconds for n in range(9)]
    targets.note("the same with profiles, files and the report, in ms", 1e3 * median(times))


def compare_sweep(targets: Targets) -> None:
    sweep = "sweep baseline --vary D_B=0.1:1000:100:log --threads 1 --no-files --vary u_BF=10:5000:"
    before = freefem.baseline_seconds()
    small, large = (measure(f"{sweep}{count}:log") for count in (25, 100))
    theirs, ours = (before + freefem.baseline_seconds()) / 2, large.seconds / 1e4
    targets.at_least(f"a point of a sweep: speed-up, {1e3 * theirs:.0f} over {1e3 * ours:.2f} ms",
                     theirs / ours, 20)
    targets.at_most("its memory, over that of a quarter of the points",
                    large.peak_bytes / small.peak_bytes, 1.2)


def compare_other_jobs(targets: Targets, unit: float) -> None:
    for job in ("evolve baseline --until 50", "solve crowded"):
        cost = typical_seconds(job, 3)
        targets.at_most(f"{job}, {1e3 * cost:.0f} ms, in FreeFEM solves", cost / unit, 30)
    sensitive, plain = side_by_side(lambda: seconds(filapol("solve baseline --sensitivity")),
                                    lambda: seconds(filapol("solve baseline")), 15)
    targets.at_most("solve with all sensitivities, in plain solves", sensitive / plain, 5)


def draw() -> None:
    ours = [(1e3 * typical_seconds(f"solve baseline --tolerance {tolerance}"),
             *errors(BASELINE, tolerance)) for tolerance in (1e-3, 1e-5, 1e-6, 1e-7, 1e-9)]
    meshes = [replace(BASELINE.mesh, nz=n, ns=n) for n in (4, 6, 8, 10, 14)]
    meshes += [PROBLEMS[-1].mesh.grown(n, n) for n in (-4, 0, 10)]
    peer = [(1e3 * median(freefem.run(BASELINE.freefem, mesh).compute for _ in range(5)),
             BASELINE.error_on(mesh)) for mesh in meshes]
    lines = ["$ours << END", *(" ".join(map(str, point)) for point in ours), "END",
             "$peer << END", *(" ".join(map(str, point)) for point in peer), "END", PLOT]
    (ROOT / "results").mkdir(exist_ok=True)
    subprocess.run("gnuplot", input="\n".join(lines), text=True, cwd=ROOT / "results", check=True)


def main(targets: Targets) -> None:
    compare_solves(targets)
    compare_processes(targets)
    compare_sweep(targets)
    compare_other_jobs(targets, freefem.baseline_seconds())
    draw()


if __name__ == "__main__":
    Targets.run(main)
