"""How the cost of a solve on one mesh grows with the states of a chain."""

import tempfile
from pathlib import Path

from harness import Targets, filapol, seconds, side_by_side

MOTION = {"bulk": "D = 10", "membrane": "D = 0.1", "filament": "D = 0.1, v = 0.2"}
BINDING = {"membrane": 0.1, "filament": 20}


def chain(places: list[str], shape: str) -> str:
    """Each state turns into the next and back, and the last returns to the first for a drive."""
    text = f'shape = "{shape}"\n[parameters]\nr = 0.0125\nR = 2\nL = 5\n[states]\n'
    text += "".join(f's{n} = {{ in = "{place}", {MOTION[place]} }}\n'
                    for n, place in enumerate(places))

    def rate(source: int, target: int) -> float:
        return BINDING.get(places[target], 1) if places[source] == "bulk" else 1

    text += "[reactions]\n"
    for n in range(len(places) - 1):
        text += (f'step{n} = {{ equation = "s{n} <-> s{n + 1}", forward = {rate(n, n + 1)}, '
                 f'backward = {rate(n + 1, n) / 2} }}\n')
    last = len(places) - 1
    return text + f'back = {{ equation = "s{last} -> s0", forward = 0.5, drive = 18 }}\n'


def places_of(kind: str, states: int) -> list[str]:
    """A filament and a membrane, and the rest of the states of one kind."""
    if kind == "alternating":
        return (["bulk", "membrane"] * states)[:states - 1] + ["filament"]
    return sorted(["bulk", "filament", "membrane"] + [kind] * (states - 3))


def main(targets: Targets) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for shape in ("dish", "rod"):
            for kind in ("bulk", "membrane", "filament", "alternating"):
                def cost(states: int) -> float:
                    path = Path(folder) / "chain.toml"
                    path.write_text(chain(places_of(kind, states), shape))
                    return seconds(filapol(f"solve {path} --mesh 64x48"))

                few, many = side_by_side(lambda: cost(4), lambda: cost(40), 3)
                targets.at_most(f"{kind} in a {shape}, 40 states against 4, "
                                f"{1e3 * many:.0f} ms over {1e3 * few:.1f} ms", many / few, 30)


if __name__ == "__main__":
    Targets.run(main)
