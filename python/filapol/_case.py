"""A cell to solve."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeAlias

from . import _core
from ._native import turns
from ._result import Result
from ._values import Path, Quantity, entries_of, flattened, is_path, path_bytes


class Case:
    """A shipped case, a case file or the best cell of a fit, with changes to its keys.

        >>> mutant = filapol.Case("pom1", k_MB="4 /min")
        >>> filapol.solve(mutant.replace(L=5))

    The file and its bases are read at once. `print` shows a case file that needs no base.
    With a fit, the keyword `condition` picks the cell of one of its conditions.
    """

    def __init__(self, base: CaseLike, /, **keys: Quantity) -> None:
        native = native_case(base, keys)
        self._native: _core.Case = turns.call(native.changed, flattened(keys))

    @staticmethod
    def from_dict(tables: Mapping[str, Any]) -> Case:
        """A case from the keys and tables of a case file, as `tomllib` would read them.

            >>> filapol.Case.from_dict({"base": "cycle", "observables": {"spot": "bound.amount"}})
        """
        if not isinstance(tables, Mapping):
            raise ValueError(f"from_dict needs a dict of tables, not {type(tables).__name__}.")
        case = Case.__new__(Case)
        case._native = turns.call(_core.Case.from_tables, entries_of(tables))
        return case

    def replace(self, /, **keys: Quantity) -> Case:
        """A new case, in which these keys differ."""
        return Case(self, **keys)

    @property
    def title(self) -> str:
        """That of the file, or else its name."""
        return self._native.title()

    @property
    def shape(self) -> str:
        """Either "dish" or "rod"."""
        return turns.call(self._native.shape)

    @property
    def parameters(self) -> dict[str, float]:
        """In µm and s, with any groups resolved."""
        return turns.call(self._native.parameters)

    def __str__(self) -> str:
        return turns.call(self._native.text)

    def __repr__(self) -> str:
        return f"<filapol.Case {self.title!r}>"

    def __getstate__(self) -> bytes:
        return turns.call(self._native.to_bytes)

    def __setstate__(self, state: bytes) -> None:
        self._native = turns.call(_core.Case.from_bytes, state)


CaseLike: TypeAlias = Path | Case | Result


def native_case(case: CaseLike, keys: dict[str, Any]) -> _core.Case:
    """Of a fit, it is that of the `condition` among the keys, which is taken out of them."""
    if isinstance(case, Case):
        return case._native
    if isinstance(case, Result):
        return turns.call(_core.Case.of_fit, case._native, str(keys.pop("condition", None) or ""))
    if not is_path(case):
        raise ValueError('a case is a name such as "baseline", a path, a Case or a fit, '
                         f'not {case!r}.')
    return turns.call(_core.Case, path_bytes(case, "a case"))
