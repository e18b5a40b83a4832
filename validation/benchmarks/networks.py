"""Random declared networks: their error bars against a much tighter solve, and their identities."""

import math
import os
import random
from concurrent.futures import ThreadPoolExecutor
from json import JSONDecodeError
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from harness import Summary, Targets, filapol, seconds

COMPARTMENTS = ("bulk", "filament", "membrane")


class RandomNetwork:
    """Two to six states. A tree of reactions joins them, and up to three more close cycles."""

    def __init__(self, seed: int) -> None:
        self.draw = random.Random(seed)
        self.is_rod = self.draw.random() < 0.5
        self.R, self.L = self.between(1, 10), self.between(2, 12)
        self.places = [self.draw.choice(COMPARTMENTS) for _ in range(self.draw.randint(2, 6))]

    def between(self, low: float, high: float) -> float:
        return float(f"{low * (high / low) ** self.draw.random():.3g}")

    def state(self, n: int, keys: str = "") -> str:
        place = self.places[n]
        diffusion = {"bulk": self.between(0.1, 60), "filament": self.between(0.002, 0.2),
                     "membrane": self.between(0.01, 5)}[place]
        if place == "bulk" and self.draw.random() < 0.1:
            diffusion = float("inf")
        speed = self.draw.choice((0, 1, 1, -1)) * self.between(0.05, 1)
        drift = f", v = {speed}" if place == "filament" else ""
        return f's{n} = {{ in = "{place}", D = {diffusion}{drift}{keys} }}'

    def rate(self, source: int, target: int) -> float:
        start, end = self.places[source], self.places[target]
        if start == end or end == "bulk":
            return self.between(0.02, 5)
        return self.between(1, 300) if end == "filament" else self.between(0.005, 1)

    def reaction(self, name: str, source: int, target: int, closes_cycle: bool) -> str:
        style = self.draw.choice(("->", "given", "balanced")) if closes_cycle else "given"
        keys = [f'equation = "s{source} {"->" if style == "->" else "<->"} s{target}"',
                f"forward = {self.rate(source, target)}"]
        if style != "->":
            keys.append('backward = "balanced"' if closes_cycle
                        else f"backward = {self.rate(target, source)}")
        if closes_cycle and style != "given":
            keys.append(f"drive = {self.between(1, 18)}")
        places = {self.places[source], self.places[target]}
        if places != {"filament", "membrane"} and self.draw.random() < 0.3:
            end = self.R + self.L * self.is_rod if "membrane" in places else self.L
            form = self.draw.choice(("within", "beyond", "gaussian"))
            keys.append(f"zone = {{ {form} = {self.between(0.05 * end, 0.95 * end)} }}")
        return f"{name} = {{ {', '.join(keys)} }}"

    def geometry(self) -> list[str]:
        return [f'shape = "{"rod" if self.is_rod else "dish"}"', "[parameters]",
                f"R = {self.R}", f"L = {self.L}", "r = 0.0125" * ("filament" in self.places)]

    def text(self) -> str:
        count = len(self.places)
        lines = [*self.geometry(), "[states]", *map(self.state, range(count)), "[reactions]"]
        lines += [self.reaction(f"tree{n}", self.draw.randrange(n), n, False)
                  for n in range(1, count)]
        for n in range(self.draw.randint(1, 3)):
            source, target = self.draw.sample(range(count), 2)
            lines.append(self.reaction(f"chord{n}", source, target, True))
        return "\n".join(lines) + "\n"


class RandomFeedback(RandomNetwork):
    """One to three proteins that bind to the membrane, and that motors may carry there. Up to
    three reactions on the membrane form complexes, or are catalysed, or have a Hill function."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.R, self.L = self.between(1, 4), self.between(2, 6)
        self.copies = [self.between(300, 30000) for _ in range(self.draw.randint(1, 3))]
        self.places = ["bulk", "membrane"] * len(self.copies)
        self.states = [self.state(n, f', of = "P{n // 2}"' + self.start() * (n % 2))
                       for n in range(len(self.places))]
        self.reactions = [self.reaction(f"binding{n}", n, n + 1, False)
                          for n in range(0, len(self.places), 2)]
        if self.draw.random() < 0.5:
            carried = self.add_state("filament", '"P0"')
            self.reactions += [self.reaction("boarding", 0, carried, False),
                               self.reaction("handover", carried, 1, True)]
        for n in range(self.draw.randint(1, 3)):
            self.reactions.append(f"coupling{n} = {{ {self.coupling()} }}")

    def start(self) -> str:
        within = self.between(0.2 * self.R, self.R + 0.5 * self.L * self.is_rod)
        return f", start = {{ share = 0.3, within = {within} }}" * (self.draw.random() < 0.4)

    def add_state(self, place: str, of: str) -> int:
        self.places.append(place)
        self.states.append(self.state(len(self.places) - 1, f", of = {of}"))
        return len(self.places) - 1

    def coupling(self) -> str:
        moved, other = (self.draw.randrange(len(self.copies)) for _ in range(2))
        source, target = self.draw.sample((2 * moved, 2 * moved + 1), 2)
        partner = f"s{2 * other + 1}"
        area = math.pi * self.R * (self.R + (self.R + 4 * self.L) * self.is_rod)
        typical = self.between(0.03, 0.5) * self.copies[other] / area
        rate = self.between(0.1, 5)
        style = self.draw.choice(("complex", "catalyst", "Hill"))
        if style == "complex":
            pair = self.add_state("membrane", f'["P{moved}", "P{other}"]')
            return (f'equation = "s{source} + {partner} <-> s{pair}", '
                    f"forward = {rate / typical:.3g}, backward = {self.between(0.05, 2)}")
        if style == "catalyst":
            return (f'equation = "s{source} + {partner} -> s{target} + {partner}", '
                    f"forward = {rate / typical:.3g}, drive = 18")
        return (f'equation = "s{source} -> s{target}", drive = 18, '
                f'forward = "{rate} * {partner}^2 / ({typical ** 2:.3g} + {partner}^2)"')

    def text(self) -> str:
        proteins = [f"P{n} = {{ copies = {copies} }}" for n, copies in enumerate(self.copies)]
        return "\n".join([*self.geometry(), "[proteins]", *proteins, "[states]", *self.states,
                          "[reactions]", *self.reactions, ""])


def distances(found: Summary, truth: Summary) -> list[float]:
    """In units of the sum of the two error bars."""
    return [abs(entry["value"] - other["value"]) / (entry["error"] + other["error"])
            for group in ("observables", "derived") for name, entry in found[group].items()
            if isinstance(entry["value"], float) and entry["error"] > 0
            for other in [truth[group][name]]]


def solve_twice(network: RandomNetwork) -> tuple[Summary, Summary] | None:
    """At the default tolerance and a much tighter one, or None if it cannot be solved."""
    with TemporaryDirectory() as folder:
        case = Path(folder, "network.toml")
        case.write_text(network.text())
        try:
            return (filapol(f"solve {case}", may_miss=True),
                    filapol(f"solve {case} --tolerance 3e-8", may_miss=True))
        except JSONDecodeError:
            return None


def check(targets: Targets, networks: list[RandomNetwork]) -> None:
    count = len(networks)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        pairs = [pair for pair in pool.map(solve_twice, networks) if pair is not None]
    misses = [miss for found, truth in pairs for miss in distances(found, truth)]
    times = [seconds(found) for found, _ in pairs]
    unmet = sum(not found["accuracy"]["met"] for found, _ in pairs)
    budgets = [(found["observables"]["power"], found["derived"]["entropy_production"])
               for found, _ in pairs]
    unbalanced = max(abs(power["value"] - produced["value"]) / (power["error"] + produced["error"])
                     for power, produced in budgets
                     if isinstance(power["value"], float) and power["error"] > 0)
    targets.at_most("share of the networks that fail, and say so", 1 - len(pairs) / count, 0.05)
    outside = sum(miss > 1 for miss in misses)
    targets.at_most(f"share outside, {outside} of {len(misses)}", outside / len(misses), 0.01)
    targets.at_most("largest distance, in bars", max(misses), 5)
    targets.at_most("share of the networks that miss 1e-6, and say so", unmet / count, 0.05)
    targets.at_most("power less entropy production, in bars", unbalanced, 1)
    targets.note("median seconds", median(times))
    targets.note("most seconds", max(times))


def main(targets: Targets, linear: int = 150, with_feedback: int = 60) -> None:
    for kind, count in ((RandomNetwork, linear), (RandomFeedback, with_feedback)):
        if count > 0:
            print(f"{count} of {kind.__name__}")
            check(targets, [kind(seed) for seed in range(count)])


if __name__ == "__main__":
    Targets.run(main)
