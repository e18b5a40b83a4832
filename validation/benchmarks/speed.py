"""filapol and FreeFEM side by side. Takes two minutes, and draws results/error-against-time.svg."""

import subprocess
import sys
from statistics import median

import freefem
from freefem import BASELINE, OBSERVABLES, PROBLEMS, Problem
from harness import ROOT, Targets, filapol, measure, seconds, typical_seconds

PLOT = """
set terminal svg size 560,400 dynamic font 'Helvetica,14' background 'white'
set output 'error-against-time.svg'
set logscale xy; set format y '10^{%T}'; set border 3; set tics nomirror out; set key above left
set xlabel 'computing time (ms)'; set ylabel 'relative error'; set yrange [1e-10:1e-2]
plot $ours using 1:2 with linespoints pt 7 lc rgb '#0072B2' title 'filapol', \\
     $ours using 1:3 with lines dashtype 2 lc rgb '#0072B2' title 'its error bar', \\
     $peer with linespoints pt 5 lc rgb '#D55E00' title 'FreeFEM, P4'
"""


def errors(problem: Problem, tolerance: float) -> tuple[float, float]:
    """filapol's true error, and the one that it reports."""
    summary = filapol(f"solve {problem.filapol} --tolerance {tolerance}")
    found = [summary["observables"][name] for name in OBSERVABLES]
    return (problem.error([entry["value"] for entry in found]),
            max(entry["error"] / entry["value"] for entry in found))


def compare_solves(targets: Targets) -> None:
    for problem in PROBLEMS:
        name = f"{problem.row} to {problem.tolerance:g}"
        peer = [freefem.run(problem, problem.mesh) for _ in range(7)]
        theirs = median(run.compute for run in peer)
        ours = typical_seconds(f"solve {problem.filapol} --tolerance {problem.tolerance}")
        targets.at_most(f"{name}: FreeFEM's error", peer[0].error, problem.tolerance)
        targets.at_most(f"{name}: filapol's error", errors(problem, problem.tolerance)[0],
                        problem.tolerance)
        targets.at_least(f"{name}: speed-up, {1e3 * theirs:.0f} ms over {1e3 * ours:.1f} ms",
                         theirs / ours, 10 if problem.tolerance > 1e-8 else 20)


def compare_processes(targets: Targets) -> None:
    pairs = [(measure("solve baseline --no-files").seconds,
              freefem.run(BASELINE, BASELINE.mesh).process) for _ in range(21)]
    ours, theirs = (median(times) for times in zip(*pairs))
    targets.at_most(f"whole process, {1e3 * ours:.0f} ms over {1e3 * theirs:.0f} ms",
                    ours / theirs, 1.3)


def compare_sweep(targets: Targets, unit: float) -> None:
    small, large = (measure(f"sweep baseline --vary D_B=0.1:1000:100:log --threads 2 --no-files "
                            f"--vary u_BF=10:5000:{count}:log") for count in (25, 100))
    targets.at_least(f"100 x 100 sweep in {large.seconds:.1f} s: speed-up per point",
                     unit / (large.seconds / 1e4), 20)
    targets.at_most("its memory, over that of a quarter of the points",
                    large.peak_bytes / small.peak_bytes, 1.2)


def compare_other_jobs(targets: Targets, unit: float) -> None:
    for job in ("evolve baseline --until 50", "solve crowded"):
        cost = typical_seconds(job, 3)
        targets.at_most(f"{job}, {cost:.2f} s, in FreeFEM solves", cost / unit, 30)
    pairs = [(seconds(filapol("solve baseline --sensitivity")), seconds(filapol("solve baseline")))
             for _ in range(15)]
    sensitive, plain = (median(times) for times in zip(*pairs))
    targets.at_most("solve with all sensitivities, in plain solves", sensitive / plain, 5)


def draw() -> None:
    ours = [(1e3 * typical_seconds(f"solve baseline --tolerance {tolerance}"),
             *errors(BASELINE, tolerance)) for tolerance in (1e-3, 1e-5, 1e-6, 1e-7, 1e-9)]
    peer = [freefem.run(BASELINE, mesh)
            for mesh in [(5, 4), (7, 6), (10, 10), (16, 12), (28, 16), PROBLEMS[-1].mesh]]
    lines = ["$ours << END", *(" ".join(map(str, point)) for point in ours), "END",
             "$peer << END", *(f"{1e3 * run.compute} {run.error}" for run in peer), "END", PLOT]
    (ROOT / "results").mkdir(exist_ok=True)
    subprocess.run("gnuplot", input="\n".join(lines), text=True, cwd=ROOT / "results", check=True)


def main() -> int:
    targets = Targets()
    compare_solves(targets)
    compare_processes(targets)
    unit = freefem.baseline_seconds()
    compare_sweep(targets, unit)
    compare_other_jobs(targets, unit)
    draw()
    return targets.status


if __name__ == "__main__":
    sys.exit(main())
