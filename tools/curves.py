#!/usr/bin/env python3
"""Measures the lowest temperature at which each method of `htseries eval` holds 1%, as Markdown tables."""

from dataclasses import dataclass

import numpy as np

from program import Array, column, evaluate, published


@dataclass
class Reference:
    """True values of one quantity, with their own errors."""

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


def print_reach() -> None:
    columns = [("bethe_chain", order) for order in (12, 24, 32, 48, 64)]
    columns += [("j1j2_alpha035", order) for order in (10, 16, 22, 34)]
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


def print_lattices() -> None:
    """No reference goes as low as these series, so their own error stands for the miss."""
    print("\n| Lattice | chi | heat | energy | entropy |\n|---|---|---|---|---|")
    temperatures = np.arange(0.05, 2, 0.01).round(2)
    for lattice in ("square", "triangular", "kagome", "honeycomb"):
        cells = []
        for quantity in ("chi", "heat", "energy", "entropy"):
            values, errors = evaluate(lattice, quantity, {"J1": 1}, temperatures)
            ends = [
                temperatures[~(errors <= share * np.abs(values))].max(initial=0.04) + 0.01 for share in (0.01, 0.05)
            ]
            cells.append("{:.2f} ({:.2f})".format(*ends))
        print(f"| `{lattice}` |", " | ".join(cells), "|")


if __name__ == "__main__":
    print_reach()
    print_lattices()
