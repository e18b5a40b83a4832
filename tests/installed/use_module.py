"""Solves, sweeps, fits and shows a report, with a module that must be the virtual environment's."""

import sys
import warnings

import filapol

warnings.simplefilter("error", filapol.ResultWarning)
scan = filapol.solve("pom1", D_M=0.2, scan={"membrane": "-4:4:41"}, blur=0.5).scans["membrane"]
assert filapol.sweep("crowded", vary={"D_B": "1:9:60"}, threads=2).ok
data = filapol.Data((scan.position, scan.density, 0.02 * scan.density), "membrane", blur=0.5)
fit = filapol.fit("pom1", free={"D_M": (0.01, 1)}, data=data, starts=1)
assert abs(fit.parameters["D_M"] - 0.2) < 1e-4
assert "<img" in fit._repr_html_()
with open("/proc/self/maps") as maps:
    ours = {line.split(None, 5)[5] for line in maps if "libfilapol" in line}
assert ours and all(path.startswith(sys.prefix) for path in ours | {filapol.__file__}), ours
print(f"filapol {filapol.__version__} works in {sys.prefix}")
