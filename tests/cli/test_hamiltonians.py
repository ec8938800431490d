"""ln Z, chi along each axis and the powers of the field, for seeded random models of every form."""

from fractions import Fraction

import numpy as np
import pytest

from against_oracle import by_names, cases, check, run
from hamiltonians import Z_TO_X, rotated, seeded

# Each engine's dimensions.
ENGINES = {"hashed": (0, 1, 2), "compressed": (0, 1), "graphs": (0, 1, 2)}

ABOUT_Z = np.array([[3, -4, 0], [4, 3, 0], [0, 0, 5]], object) * Fraction(1, 5)
OBLIQUE = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]], object) * Fraction(1, 3)


@pytest.mark.parametrize(
    ("engine", "dimension", "symmetry", "seed"),
    cases(
        ENGINES,
        [(0, "su2", 1), (0, "none", 5)],
        [(1, "su2", 0), (1, "u1_z", 1), (1, "xyz", 3)],
        [(2, "u1_x", 0), (2, "none", 2)],
        seeds=6,
        slow=[("compressed", 0, "none", 5)],
    ),
)
def test_random_models_equal_dense_matrices(engine, dimension, symmetry, seed):
    check(*seeded(dimension, symmetry, seed), "--engine", engine)


@pytest.mark.parametrize(
    ("engine", "dimension", "symmetry", "seed"),
    cases(
        ENGINES,
        [(1, "u1_z", 0), (2, "u1_y", 0)],
        symmetries=["heisenberg", "su2", "u1_x", "u1_y", "u1_z"],
        seeds=2,
    ),
)
def test_all_orders_of_the_field_give_any_power(engine, dimension, symmetry, seed):
    model, order = seeded(dimension, symmetry, seed, effort=200)
    axis = symmetry[-1] if symmetry.startswith("u1") else "z"
    options = ["--engine", engine, "--field-order", "all", "--axes", axis]
    # No term holds more than four spins of at most 3/2, so the last power is beyond those that any engine computes.
    check(model, order, *options, axes=axis, powers=[4, 10, 12 * order + 2])


@pytest.mark.parametrize(
    ("engine", "dimension", "symmetry", "seed"),
    cases(ENGINES, [(1, "u1_z", 2)], symmetries=["u1_z", "xyz", "none"], seeds=1),
)
def test_the_series_are_the_same_in_other_spin_axes(engine, dimension, symmetry, seed):
    model, order = seeded(dimension, symmetry, seed, effort=200)

    def series(rotation, axes):
        result = run(rotated(model, rotation), order, "--engine", engine)
        return by_names(result, "lnz"), [by_names(result, "chi", "--axis", axis) for axis in axes]

    lnz, (x, y, z, powder) = series(np.eye(3, dtype=object), ["x", "y", "z", "powder"])
    assert lnz and z
    assert series(Z_TO_X, "yzx") == (lnz, [x, y, z])
    assert series(ABOUT_Z, ["z", "powder"]) == (lnz, [z, powder])
    assert series(OBLIQUE, ["powder"]) == (lnz, [powder])
