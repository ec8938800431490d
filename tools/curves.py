#!/usr/bin/env python3
"""Measures the curves of `htseries eval` against references that owe nothing to a series.

tools/curves.py reach          the lowest temperature at which each method holds 1%
tools/curves.py calibration    how well the error column covers the true miss
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from program import Array, column, evaluate, published
from rings import Bonds, j1j2, ring


@dataclass
class Reference:
    series: str
    couplings: dict[str, float]
    quantity: str
    temperatures: Array
    values: Array
    errors: Array


def tabulated(name: str, quantity: str) -> Reference:
    rows = published(name)
    values = column(rows, quantity)
    if name == "bethe_chain":
        return Reference("chain", {"J1": 1}, quantity, column(rows, "T"), values, 1e-10 * values)
    return Reference("j1j2_chain", {"J1": 1, "J2": 0.35}, quantity, column(rows, "T"), values, 1e-4 * values)


def from_rings(series: str, couplings: dict[str, float], cell: int, bonds: Bonds, sites: int) -> Iterator[Reference]:
    """The error is the difference from the next smaller ring, at that temperature or any higher one."""
    temperatures = np.geomspace(0.1, 2, 27).round(4)
    small, large = (ring(size, bonds, temperatures, cell) for size in (sites - 2, sites))
    for quantity in ("chi", "heat"):
        errors = np.maximum.accumulate(np.abs(small[quantity] / large[quantity] - 1)[::-1])[::-1] + 1e-12
        yield Reference(series, couplings, quantity, temperatures, large[quantity], errors * large[quantity])


def references(sites: int) -> Iterator[Reference]:
    for name in ("bethe_chain", "j1j2_alpha035"):
        yield from (tabulated(name, quantity) for quantity in ("chi", "heat"))
    for j1, j2 in [(1, 0.15), (1, 0.5), (1, 0.8), (1, -0.5), (-1, 0.5), (-1, 1), (-1, 0.1)]:
        yield from from_rings("j1j2_chain", {"J1": j1, "J2": j2}, 1, j1j2(j1, j2), sites)
    for j2 in (0.3, 0.7, -1):
        yield from from_rings("alternating_chain", {"J1": 1, "J2": j2}, 2, ((0, 1, 1), (1, 1, j2)), sites)
    yield from from_rings("ladder", {"J_rung": 1, "J_leg": 0.5}, 2, ((0, 1, 1), (0, 2, 0.5), (1, 2, 0.5)), sites)


def miss_and_error(reference: Reference, *options: object) -> tuple[Array, Array]:
    values, errors = evaluate(
        reference.series, reference.quantity, reference.couplings, reference.temperatures, *options
    )
    return np.abs(values - reference.values), errors


def reach(reference: Reference, tolerance: float, *options: object) -> float:
    """The lowest temperature of the reference from which the tolerance holds all the way up."""
    misses, _ = miss_and_error(reference, *options)
    failing = reference.temperatures[~(misses <= tolerance * reference.values)]
    return float(reference.temperatures[reference.temperatures > failing.max(initial=0)].min(initial=np.inf))


def calibration(sites: int, orders: list[int]) -> Array:
    """The error over the miss, at each printed point whose reference is at least twice as good as the error."""
    ratios = []
    for reference in references(sites):
        for order in orders:
            misses, errors = miss_and_error(reference, "--order", order)
            telling = reference.errors < errors / 2
            ratios.append(errors[telling] / np.maximum(misses[telling], 1e-300))
    return np.concatenate(ratios)


def print_reach() -> None:
    columns = [("bethe_chain", order) for order in (12, 24, 32, 48, 56)]
    columns += [("j1j2_alpha035", order) for order in (10, 16, 22, 30)]
    dispersions = {"bethe_chain": "pi/2*abs(sin(k))", "j1j2_alpha035": "0.98*abs(sin(k))"}
    methods = ["bare", "continued-fraction", "zero-temperature", "dispersion", "entropy", "auto --from-series-alone"]
    for quantity in ("chi", "heat"):
        print(f"\n| {quantity} |", " | ".join(f"{order}{'*' * ('j1j2' in name)}" for name, order in columns), "|")
        print("|---" * (len(columns) + 1) + "|")
        for method in [*methods, "auto"]:
            cells = []
            for name, order in columns:
                options = ["--raw", "--order", str(order), "--dispersion", dispersions[name], "--method"]
                cells.append(f"{reach(tabulated(name, quantity), 0.01, *options, *method.split()):g}")
            print(f"| `{method}` |", " | ".join(cells), "|")


def print_calibration() -> None:
    ratios = calibration(16, [10, 13, 16, 20, 24, 26])
    print(f"{len(ratios)} points; the truth is within twice the error at {100 * np.mean(ratios >= 0.5):.1f}%")
    print(f"the median error is {np.median(ratios):.1f} times the miss")


if __name__ == "__main__":
    actions = {"reach": print_reach, "calibration": print_calibration}
    if len(sys.argv) != 2 or sys.argv[1] not in actions:
        sys.exit(__doc__)
    actions[sys.argv[1]]()
