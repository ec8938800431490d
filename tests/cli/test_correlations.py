"""Both series of every pair of sites, for seeded random models of every form."""

from collections import Counter
from fractions import Fraction

import pytest

from against_oracle import by_names, by_pair, cases, check, exported, polynomial, run
from hamiltonians import matrix_of, seeded
from oracle import AXES, terms_of

# Each engine's dimensions.
ENGINES = {"hashed": (0, 1, 2), "compressed": (0, 1), "graphs": (0, 1, 2)}


@pytest.mark.parametrize(
    ("engine", "dimension", "symmetry", "seed"),
    cases(
        ENGINES,
        [(0, "none", 1)],
        [(1, "heisenberg", 2), (1, "su2", 1), (1, "none", 3)],
        [(2, "heisenberg", 0), (2, "u1_x", 0)],
        seeds=4,
        slow=[("compressed", 1, "none", 3)],
    ),
)
def test_random_models_equal_dense_matrices(engine, dimension, symmetry, seed):
    check(*seeded(dimension, symmetry, seed), "--engine", engine, pairs=True)


@pytest.mark.parametrize(
    ("engine", "dimension", "symmetry", "seed"),
    cases(ENGINES, [(1, "u1_z", 2)], symmetries=["heisenberg", "su2", "u1_z"], seeds=1),
)
def test_the_sums_over_all_pairs_are_chi(engine, dimension, symmetry, seed):
    model, order = seeded(dimension, symmetry, seed)
    pairs = run(model, order, "--engine", engine, "--correlations")
    plain = run(model, order, "--engine", engine, output="plain.h5")
    for quantity, axis in (("correlation", "z"), ("response", "z"), ("response", "x")):
        total = polynomial(exported(pairs, quantity, "--axis", axis), Fraction(1, len(model["spins"])))
        assert total and total == by_names(plain, "chi", "--axis", axis)


@pytest.mark.parametrize(
    ("engine", "dimension", "symmetry", "seed"),
    cases(ENGINES, [(1, "xyz", 2)], symmetries=["heisenberg", "xyz"], seeds=1),
)
def test_the_correlations_of_the_bonds_give_the_energy(engine, dimension, symmetry, seed):
    model, order = seeded(dimension, symmetry, seed)
    result = run(model, order, "--engine", engine, "--correlations")
    energy = Counter()
    for i, axis in enumerate(AXES):
        pairs = by_pair(exported(result, "correlation", "--axis", axis))
        for sites, term in terms_of(model):
            share = matrix_of(term["form"])[i, i] * Fraction(term["factor"]) / len(model["spins"])
            rows = pairs.get((sites[0][1], sites[-1][1], sites[-1][0]), [])
            name = term["coupling"]
            energy.update(
                polynomial([row | {name: int(row[name]) + 1} for row in rows if int(row["n"]) < order], share)
            )
    assert energy and {key: value for key, value in energy.items() if value} == by_names(result, "energy")
