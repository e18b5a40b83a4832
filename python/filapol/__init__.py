"""How strongly a filament polarizes a cell, and at what cost.

    >>> import filapol
    >>> cell = filapol.solve("baseline", D_B=10, L="5 um")
    >>> cell.observables["polarization"].value

Each function but `open` is the command of that name. Its keywords are the command's options, with
_ for their dashes, and the keys of the case. Numbers are in µm and s, and texts may carry a unit.
These keywords mean the same wherever they appear:

seed, threads
    Of the random numbers, 1, and the cores to use, by default all.
output
    A folder to write the result into, and on the way its checkpoints. Without one, nothing is
    written until `Result.save`.
figures
    With `output`, also draws each figure as "pdf" or "png". For a single one, see `Figure`.
force, resume
    Replace the result in that folder, or go on with the unfinished run there.
progress
    By default a bar in a terminal or a notebook. True always shows it, and False never. A function
    gets a `Progress` up to ten times a second, and whatever it raises ends the call.

Bad input raises ValueError, and a failure RuntimeError. Ctrl-C ends a call.
"""

from . import _core
from ._case import Case
from ._commands import (branch, compare, converge, evolve, exact, fit, open, optimize, simulate,
                        solve, sweep, uncertainty, validate)
from ._data import Data
from ._figure import Figure
from ._native import ResultWarning
from ._parts import Bulk, Cycle, Estimate, Frame, Profile
from ._progress import Progress
from ._result import Result

__version__ = _core.version
__all__ = [
    "Bulk", "Case", "Cycle", "Data", "Estimate", "Figure", "Frame", "Profile", "Progress",
    "Result", "ResultWarning", "branch", "compare", "converge", "evolve", "exact", "fit", "open",
    "optimize", "simulate", "solve", "sweep", "uncertainty", "validate",
]

# A pickle names its class, and must not depend on which file holds that.
for _name in __all__:
    globals()[_name].__module__ = __name__
