"""The parts of a result. Their arrays are read-only."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from . import _core

if TYPE_CHECKING:
    import numpy
    import numpy.typing

Array: TypeAlias = "numpy.typing.NDArray[numpy.float64]"


def array_of(doubles: bytes) -> Array:
    import numpy  # which takes longer than thirty solves, and so waits until it is needed
    return numpy.frombuffer(doubles, numpy.float64)


@dataclass(frozen=True)
class Estimate:
    """An observable, with its absolute error."""

    value: float
    error: float
    unit: str

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True, eq=False)
class Profile:
    """A density and its absolute error, at positions in µm.

    It is that of one protein, unless the case has [proteins], whose molecules it then counts.
    Those of `simulate` are means over bins, which have `edges` and are placed at their centres.
    """

    position: Array
    density: Array
    error: Array
    edges: Array | None
    unit: str


@dataclass(frozen=True, eq=False)
class Bulk:
    """The cytosol: `density[i, j]` and `error[i, j]` are at `z[i]` and `s[j]`."""

    z: Array
    s: Array
    density: Array
    error: Array
    unit: str = "1/µm³"


@dataclass(frozen=True, eq=False)
class Frame:
    """The densities at one time of an evolution: the sum in each compartment, and each state's."""

    time: float
    filament: Profile
    membrane: Profile
    bulk: Bulk
    states: dict[str, Profile | Bulk] = field(default_factory=dict)


@dataclass(frozen=True)
class Cycle:
    """A closed path of reactions. Its affinity and the sum of its drives are in k_BT.

    Each of its `directions` is 1 for a reaction that it takes forward, and -1 backward.
    """

    reactions: list[str]
    directions: list[int]
    affinity: float
    drive: float


def profile_of(native: _core.Profile) -> Profile:
    position, density, error, edges, unit = native
    return Profile(array_of(position), array_of(density), array_of(error),
                   array_of(edges) if edges else None, unit)


def bulk_of(z: bytes, s: bytes, density: bytes, error: bytes) -> Bulk:
    rows = len(array_of(z))
    return Bulk(array_of(z), array_of(s), array_of(density).reshape(rows, -1),
                array_of(error).reshape(rows, -1))


def states_of(native: list[_core.State]) -> dict[str, Profile | Bulk]:
    return {name: bulk_of(profile[0], s, profile[1], profile[2]) if s else profile_of(profile)
            for name, profile, s in native}


def frame_of(native: _core.Densities, states: list[_core.State]) -> Frame:
    time, filament, membrane, s, density, error = native
    return Frame(float("inf") if time is None else time, profile_of(filament), profile_of(membrane),
                 bulk_of(filament[0], s, density, error), states_of(states))
