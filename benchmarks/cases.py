"""What the solver's benchmark runs: instances, their reference costs, and time limits."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Case:
    """One run. Runs with the same `row` are summed up together; `options` go to `read_problem`."""

    row: str
    source: Path | int  # A file, or a number of terminals to generate.
    reference: float | None
    seconds: float
    method: str = "grasp"
    seed: int = 1
    options: dict[str, Any] = field(default_factory=dict)


def _references(folder: Path) -> list[dict[str, str]]:
    with (folder / "reference.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _grid(
    data: Path, terminals: int, seconds: float, seeds: int, method: str, ending: str = ""
) -> Iterator[Case]:
    for row in _references(data / "grid"):
        if row["instance"].startswith(f"{terminals}-") and row["instance"].endswith(ending):
            file = data / "grid" / f"{row['instance']}.csv"
            for seed in range(1, seeds + 1):
                yield Case(f"{terminals:,} terminals", file, float(row["best_known"]), seconds, method, seed)


def methods(data: Path, seeds: int) -> Iterator[Case]:
    for method in ("grasp", "paper", "exact"):
        yield from _grid(data, 100, 10, seeds, method, ending="-1")
    yield from _grid(data, 100, 120, 1, "paper", ending="centre-1")


def grid(data: Path, seeds: int) -> Iterator[Case]:
    for terminals, seconds in ((50, 2), (100, 1), (100, 10), (150, 20)):
        yield from _grid(data, terminals, seconds, seeds, "grasp")
    yield from _grid(data, 1000, 60, 1, "grasp")
    yield Case("5,000 terminals", 5000, None, 30)


def optima(data: Path, seeds: int) -> Iterator[Case]:
    for row in _references(data / "small-optima"):
        file = data / "small-optima" / f"{row['instance']}.csv"
        yield Case("15 and 20 nodes", file, float(row["optimum"]), 1)
    for row in _references(data / "orlib"):
        name = row["instance"]
        if row["proven_optimal"] == "yes":
            source = "capmst2.txt" if name.startswith("cm") else "capmst1.txt"
            label = "OR-Library cm50, cm100" if name.startswith("cm") else "OR-Library tc80, te80"
            options = {"instance": name, "links": f"{row['capacity']}:1"}
            yield Case(label, data / "orlib" / source, float(row["best"]), 10, options=options)


def windfarms(data: Path, seeds: int) -> Iterator[Case]:
    for row in _references(data / "windfarms"):
        number, turbines = int(row["instance"]), int(row["turbines"])
        options = {"no_crossings": True, "max_root_links": int(row["max_feeders"] or 0) or None}
        file, label = data / "windfarms" / f"data_{number:02}.turb", f"{row['farm']}, {turbines} turbines"
        yield Case(label, file, float(row["published_best"]), 5 if turbines <= 30 else 60, options=options)


SUITES = {suite.__name__: suite for suite in (methods, grid, optima, windfarms)}
