"""Compares what the program exports with the dense oracle. As a script it checks one model file:

PYTHONPATH=tools python3 tests/against_oracle.py MODEL.toml --order 4 --engine graphs --correlations

Options that it does not know go to `run`.
"""

import argparse
import contextlib
import itertools
import json
import math
import tempfile
import tomllib
from collections import Counter
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import pytest

from hamiltonians import SYMMETRIES, names_of, write
from oracle import AXES, PRIME, residue, series_of
from program import htseries, table


def point_of(model):
    return {name: Random(name).randrange(2, PRIME) for name in names_of(model)}


@cache
def oracle_of(text, order, axis, field):
    """The same model serves each engine."""
    model = json.loads(text)
    return series_of(model, point_of(model), order, axis, field)


def at_point(rows, values, order):
    sums = [0] * (order + 1)
    for row in rows:
        powers = (pow(value, int(row.get(name, 0)), PRIME) for name, value in values.items())
        sums[int(row["n"])] += residue(row["coefficient"]) * math.prod(powers)
    return [entry % PRIME for entry in sums]


def exported(result, quantity, *options):
    return table(htseries("export", result, "--quantity", quantity, *options).stdout)


def polynomial(rows, factor=1):
    """The sum of the rows, whatever the order of their columns."""
    total = Counter()
    for row in rows:
        names = row.keys() - {"from", "to", "offset", "coefficient"}
        total[frozenset((name, int(row[name])) for name in names if int(row[name]))] += Fraction(row["coefficient"])
    return {monomial: value * factor for monomial, value in total.items() if value}


def by_names(result, quantity, *options):
    return polynomial(exported(result, quantity, *options))


def by_pair(rows):
    pairs = {}
    for row in rows:
        offset = tuple(int(cells) for cells in row["offset"].split(",") if cells)
        pairs.setdefault((int(row["from"]), int(row["to"]), offset), []).append(row)
    return pairs


def run(model, order, *options, output="result.h5", ranks=0):
    htseries("run", write(model), "--order", order, "--output", output, "--force", *options, ranks=ranks)
    return output


def check(model, order, *options, axes=AXES, powers=(), pairs=False, ranks=0):
    """Runs the model, and compares ln Z, chi and, if `pairs`, both series of every pair. The `powers` of the field
    are compared along the axes whose M commutes with H."""
    result = run(model, order, *options, *["--correlations"] * pairs, ranks=ranks)
    values = point_of(model)

    def compare(found, expected, *what):
        assert found == expected, f"{what} of {options} at order {order}: {found}, not {expected}, for {model}"

    for axis in axes:
        dense = oracle_of(json.dumps(model), order, axis, max(powers, default=2))
        if axis == axes[0]:
            compare(at_point(exported(result, "lnz"), values, order), dense.lnz[0], "lnz")
        compare(at_point(exported(result, "chi", "--axis", axis), values, order), dense.chi, "chi", axis)
        for k in powers if dense.commutes else ():
            rows = exported(result, "lnz", "--axis", axis, "--field-power", k)
            compare(at_point(rows, values, order), dense.lnz[k], "lnz", axis, k)
        for quantity, expected in (("correlation", dense.correlation), ("response", dense.response))[: 2 * pairs]:
            found, zero = by_pair(exported(result, quantity, "--axis", axis)), [0] * (order + 1)
            for pair in sorted({*found, *expected}):
                compare(at_point(found.get(pair, []), values, order), expected.get(pair, zero), quantity, axis, pair)
    return result


def cases(engines, *quick, symmetries=SYMMETRIES, seeds, slow=()):
    """The engine, dimension, symmetry and seed of each test. All but those in the lists `quick` are long, and so are
    those that `slow` lists with their engine."""
    chosen = list(itertools.chain(*quick))
    every = dict.fromkeys([*chosen, *itertools.product(range(3), symmetries, range(seeds))])
    return [
        pytest.param(engine, *case, marks=[] if case in chosen and (engine, *case) not in slow else [pytest.mark.long])
        for engine, dimensions in engines.items()
        for case in every
        if case[0] in dimensions
    ]


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False
    )
    parser.add_argument("model", type=Path)
    parser.add_argument("--order", type=int, default=4)
    parser.add_argument("--correlations", action="store_true")
    parser.add_argument("--along", default=AXES, help="the axes to compare")
    parser.add_argument("--powers", type=int, nargs="*", default=[], help="of the field, to compare besides chi")
    own, options = parser.parse_known_args()
    model = tomllib.loads(own.model.read_text())["model"]
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        check(model, own.order, *options, axes=own.along, powers=own.powers, pairs=own.correlations)
    print("equal to the dense matrices")


if __name__ == "__main__":
    main()
