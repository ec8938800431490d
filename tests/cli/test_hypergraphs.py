"""The graph engine beyond Heisenberg exchange: each half of its sum, published series, stops and ranks."""

from fractions import Fraction
from math import factorial
from subprocess import run as start

import pytest

from against_oracle import check, run
from dense import at_point
from hamiltonians import SYMMETRIES, seeded, write
from program import TOP, command, export, htseries, published

SQUARE = [[1, 0], [0, 1]]
CUBIC = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]


def lattice(offsets, spin="1/2", **forms):
    """One site in a cell, and a coupling of each form along each offset."""
    bonds = [
        {"from": 0, "to": 0, "offset": offset, "coupling": name, "form": form}
        for name, form in forms.items()
        for offset in offsets
    ]
    return {"spins": [spin], "bonds": bonds}


def with_ring(model):
    return model | {"rings": [{"sites": [0] * 4, "offsets": [[0, 0], [1, 0], [1, 1], [0, 1]], "coupling": "K"}]}


def with_onsite(model, form):
    return model | {"onsite": [{"site": 0, "coupling": "D", "form": form}]}


def coefficients(result):
    lines = htseries("export", result, "--format", "archive").stdout.splitlines()
    return [line for line in lines if not line.startswith("#")]


def some(quick, symmetries, seeds=4):
    """Dimensions, symmetries and seeds. All but the `quick` are long."""
    every = [(dimension, symmetry, seed) for dimension in range(3) for symmetry in symmetries for seed in range(seeds)]
    return [pytest.param(*case, marks=[] if case in quick else [pytest.mark.long]) for case in every]


def within_reach(model, order):
    """A ring of spins 1 is a sum of very many Pauli strings."""
    return min(order, 2 if "rings" in model and "1/2" not in model["spins"] else 4)


# At such low orders the cheapest split would leave nearly all to the clusters.
@pytest.mark.parametrize(
    ("dimension", "symmetry", "seed"), some([(1, "none", 2), (1, "su2", 1), (2, "xyz", 0)], SYMMETRIES[1:])
)
def test_terms_one_by_one_equal_dense_matrices(dimension, symmetry, seed):
    model, order = seeded(dimension, symmetry, seed, effort=300)
    check(model, within_reach(model, order), "--engine=graphs", f"--split={1 + seed // 2}", pairs=True)


@pytest.mark.parametrize(
    ("dimension", "symmetry", "seed"), some([(1, "u1_z", 1), (2, "u1_z", 0)], ["su2", "u1_z"], seeds=3)
)
def test_terms_one_by_one_give_any_power_of_the_field(dimension, symmetry, seed):
    model, order = seeded(dimension, symmetry, seed, effort=300)
    options = ["--engine=graphs", "--split=1", "--field-order=all", "--axes=z"]
    check(model, within_reach(model, order), *options, axes="z", powers=[4, 10, 12 * order + 2])


@pytest.mark.parametrize("split", [1, 3])
def test_a_cubic_lattice_equals_dense_matrices(split):
    check(lattice(CUBIC, J="planar", D="dm_x"), 3, f"--split={split}", axes="zx", pairs=True)


@pytest.mark.parametrize(
    ("model", "order", "splits", "options"),
    [
        (lattice(SQUARE, J="planar", Jz="zz"), 8, (1, 6), ["--correlations"]),
        (lattice([*SQUARE, [1, 1]], J="xx", D="dm_z"), 6, (2, 5), ["--axes=x"]),
        (lattice(SQUARE, J="planar", Jz="zz"), 8, (3, 7), ["--field-order=4", "--axes=z"]),
        (lattice(SQUARE, "1", J="heisenberg", B="biquadratic"), 4, (2, 4), ["--field-order=all"]),
        (with_onsite(lattice(SQUARE, "5/2", J="heisenberg"), "rhombic"), 5, (1, 3), []),
        (with_ring(lattice(SQUARE, J="heisenberg")), 4, (3, 7), []),
    ],
    ids=["pairs", "directed", "fourth power", "biquadratic", "large spin", "ring"],
)
def test_the_series_do_not_depend_on_the_split(model, order, splits, options):
    first, second = (coefficients(run(model, order, f"--split={split}", *options)) for split in splits)
    assert len(first) > 2 * order and first == second


def ising_chi(name, order):
    """For H = J sum Sz Sz, in which the published variable is -tanh(J / 4T)."""
    tanh = [Fraction(0)] * (order + 1)
    for n in range(order):
        tanh[n + 1] = (int(n == 0) - sum(tanh[k] * tanh[n - k] for k in range(n + 1))) / (n + 1)
    chi, power = [Fraction(0)] * (order + 1), [Fraction(1)] + [Fraction(0)] * order
    rows = [row for row in published("ising_chi") if row["lattice"] == name]
    assert len(rows) > order, "the published table ends below this order"
    for row in rows:
        chi = [total + int(row["a"]) * part for total, part in zip(chi, power, strict=True)]
        power = [sum(power[k] * tanh[n - k] for k in range(n + 1)) for n in range(order + 1)]
    return [value * Fraction(-1, 4) ** n / 4 for n, value in enumerate(chi)]


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("square", 11),
        ("sc", 8),
        *(pytest.param(*case, marks=pytest.mark.long) for case in [("square", 14), ("sc", 11)]),
    ],
)
def test_ising_lattices_have_the_published_chi(name, order):
    result = run(lattice(SQUARE if name == "square" else CUBIC, J="zz"), order, "--axes=z")
    assert at_point(export(result, "chi"), (1,), order) == ising_chi(name, order)


def test_a_dimer_goes_beyond_the_order_of_the_terms():
    """H = J (Sx Sx + Sy Sy) has the levels 0, 0 and +-J/2, so that Z = 4 cosh(J / 4T)^2."""
    result = run(
        {"spins": ["1/2"] * 2, "bonds": [{"from": 0, "to": 1, "coupling": "J", "form": "planar"}]},
        30,
        "--engine=graphs",
    )
    lnz = at_point(export(result, "lnz"), (4,), 30)
    cosh = [Fraction(1 - n % 2, factorial(n)) for n in range(31)]
    assert all(n * cosh[n] == sum(k * lnz[k] * cosh[n - k] for k in range(1, n + 1)) for n in range(1, 31))


@pytest.mark.parametrize(
    ("name", "point", "limit", "limit_point", "quantities"),
    [
        ("xxz_square", (1, 1), "square", (1,), ["heat", "z", "x"]),
        ("xxz_triangular", (1, 1), "triangular", (1,), ["heat", "z", "x"]),
        ("spin1_square_d", (1, 0), "spin1_square", (1,), ["heat", "z", "x"]),
        ("kitaev_heisenberg", (1, 0), "honeycomb", (1,), ["heat", "z", "x"]),
        # Turning the spins of four sublattices maps J, K to -J, 2J + K.
        ("kitaev_heisenberg", (1, -2), "honeycomb", (-1,), ["heat"]),
        ("kitaev_heisenberg", (3, 1), "kitaev_heisenberg", (-3, 7), ["heat"]),
    ],
)
def test_shipped_series_meet_in_their_limits_up_to_the_top_order(name, point, limit, limit_point, quantities):
    for quantity in quantities:
        words = ["heat"] if quantity == "heat" else ["chi", "--axis", quantity]
        series = export(name, *words)
        order = max(series)[0]
        assert at_point(series, point, order) == at_point(export(limit, *words, "--order", order), limit_point, order)


def test_the_shipped_xxz_series_holds_the_ising_one():
    series = export("xxz_square", "chi")
    order = max(series)[0]
    assert at_point(series, (0, 1), order) == ising_chi("square", order)


@pytest.mark.parametrize("options", [["--correlations", "--axes=x"], ["--field-order=6", "--axes=z"]])
def test_stops_ranks_and_little_memory_change_nothing(options):
    words = ["run", TOP / "configs/xxz_square.toml", "--order=8", *options]
    htseries(*words, "--split=6", "--output=whole.h5")
    words += ["--split=4", "--output=parts.h5", "--memory=60M"]
    for polls in (2, 40):
        htseries(*words, f"--stop-after-polls={polls}", status=75)
    assert "--split 4" in htseries(*words[:-3], "--split=5", "--output=parts.h5", status=2).stderr
    assert start(command(*words, "--stop-after-polls=20", ranks=2), capture_output=True).returncode == 75
    htseries(*words, ranks=3)
    assert coefficients("parts.h5") == coefficients("whole.h5")


def test_verify_sums_at_another_split():
    result = run(with_onsite(lattice(SQUARE, "1", J="heisenberg"), "zz"), 4)
    assert "orders 0 to 4 of 4, by the graphs engine at another split" in htseries("verify", result, "--full").stdout


@pytest.mark.parametrize(
    ("words", "cause"), [(["--order=21"], "ends at order 20"), (["--order=12", "--split=9"], "--split is at most 8")]
)
def test_orders_and_splits_beyond_the_method_are_refused(words, cause):
    model = write(lattice(SQUARE, "1", J="planar"))
    assert cause in htseries("run", model, "--engine=graphs", *words, status=2).stderr
