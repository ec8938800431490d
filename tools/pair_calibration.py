#!/usr/bin/env python3
"""Judges the errors of S(q), chi(q), single pairs and correlation lengths, as in docs/correlations.md.

usage: tools/pair_calibration.py [molecules] [chains] [planes] [crystals]
"""

import json
import os
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from random import Random

import numpy as np

from molecules import random_molecule
from program import TOP, Array, htseries

# What is judged, and its misses in errors.
Misses = Iterator[tuple[str, Array]]
SUMS = ("structure-factor", "chi-q")
SHIPPED: dict[str, list[tuple[str, dict[str, float]]]] = {
    "chains": [
        ("chain", {"J1": 1}),
        ("chain", {"J1": -1}),
        ("j1j2_chain", {"J1": 1, "J2": 0.6}),
        ("j1j2_chain", {"J1": -1, "J2": 0.5}),
        ("ladder", {"J_rung": 1, "J_leg": 0.7}),
    ],
    "planes": [
        ("square", {"J1": 1}),
        ("square", {"J1": -1}),
        ("triangular", {"J1": 1}),
        ("kagome", {"J1": 1}),
        ("j1j2_square", {"J1": 1, "J2": 0.5}),
    ],
    "crystals": [("simple_cubic", {"J1": 1}), ("simple_cubic", {"J1": -1}), ("pyrochlore", {"J1": 1})],
}
TEMPERATURES = "--temperatures=" + ",".join(map(str, np.geomspace(0.1, 3, 24).round(4)))


def answer(*words: object) -> tuple[int, Array]:
    """The order, and a row each of values and errors."""
    found = json.loads(htseries(*words, TEMPERATURES, "--format=json").stdout)
    rows = found["rows" if words[0] == "eval" else "correlation_length"]
    return found["order"], np.array([[row["value"], row["error"]] for row in rows], float).T


def misses(own: Array, true: Array) -> Array:
    """Where the reference is three times as good as the error, and that is not just rounding."""
    judged = (3 * true[1] < own[1]) & (own[1] > 1e-11 * abs(own[0]))
    return np.asarray(abs(own[0] - true[0])[judged] / own[1][judged])


def molecules(seeds: range = range(100, 124)) -> Misses:
    """From their series alone, against their spectra."""
    for seed in seeds:
        random, molecule = Random(seed), random_molecule(seed, most_states=130)
        sites = len(molecule.twice_spins)
        positions = [[site + round(random.uniform(-0.2, 0.2), 2)] for site in range(sites)]
        Path("molecule.toml").write_text(f"{molecule.text()}positions = {positions}\n")
        htseries("run", "molecule.toml", "--correlations", "--force", "--order", random.choice([6, 8, 10, 12, 14]))
        for quantity in (*SUMS, "correlation", "response"):
            places = [f"--q={q}" for q in (0, 0.21, 0.37, 0.5)]
            if quantity not in SUMS:
                places = [f"--pair=0,{other}" for other in {1, 2, sites - 1}]
            words = ["eval", "molecule.h5", "--set=J=1", "--quantity", quantity, *places]
            yield (
                "sums" if quantity in SUMS else "pairs",
                misses(answer(*words, "--from-series-alone")[1], answer(*words)[1]),
            )


def shipped(family: str) -> Misses:
    """Against the whole shipped series, from up to three quarters of its order."""
    dimension = list(SHIPPED).index(family) + 1
    for name, couplings in SHIPPED[family]:
        random = Random(name)
        waves = [[0.5] * 3, [0.0] * 3, [1 / 3, 2 / 3, 0], *([random.random() for _ in range(3)] for _ in range(3))]
        settings = [f"--set={key}={value}" for key, value in couplings.items()]
        for quantity in (*SUMS, "correlation", "response"):
            places = ["--q=" + ",".join(map(str, q[:dimension])) for q in waves]
            if quantity not in SUMS:
                places = [f"--pair=0,0,{step}" + ",0" * (dimension - 1) for step in (1, 2, 3)]
            words = ["eval", name, *settings, "--quantity", quantity, *places]
            top, true = answer(*words)
            for order in {max(6, top // 2), 3 * top // 4 - 1, 3 * top // 4}:
                yield "sums" if quantity in SUMS else "pairs", misses(answer(*words, "--order", order)[1], true)
        if dimension < 3:
            words = ["poles", name, *settings, "--quantity=structure-factor"]
            q = json.loads(htseries(*words, "--format=json").stdout)["q"]
            words.append("--q=" + ",".join(map(str, q)))
            top, true = answer(*words)
            for order in {max(6, top // 2), 3 * top // 4}:
                yield "lengths", misses(answer(*words, "--order", order)[1], true)


def main() -> None:
    if not set(sys.argv[1:]) <= {"molecules", *SHIPPED}:
        sys.exit(__doc__)
    (TOP / "build/calibration").mkdir(parents=True, exist_ok=True)
    os.chdir(TOP / "build/calibration")
    print("| Family | Of | Points | Within two errors | Worst miss, in errors | Median error over miss |")
    print("|---" * 6 + "|")
    for family in sys.argv[1:] or ["molecules", *SHIPPED]:
        found: dict[str, list[Array]] = defaultdict(list)
        for kind, some in molecules() if family == "molecules" else shipped(family):
            found[kind].append(some)
        for kind, parts in found.items():
            z = np.concatenate(parts)
            print(f"| {family} | {kind} | {len(z)} | {np.mean(z < 2):.1%} | {z.max():.1f} | {1 / np.median(z):.1f} |")


if __name__ == "__main__":
    main()
