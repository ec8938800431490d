"""The graph engine's pairs and all orders of the field, for Heisenberg exchange, at orders beyond dense matrices."""

import tomllib
from collections import Counter
from fractions import Fraction
from math import factorial
from pathlib import Path
from random import Random
from subprocess import run

import pytest

from dense import Model, random_model
from program import TOP, command, export, htseries, table

SHARED = TOP.parent / "shared"
KINDS = ("correlation", "response")
needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="other people's tables are not in the repository")


def long(*cases):
    return [pytest.param(case, marks=pytest.mark.long) for case in cases]


def rows_of(series, quantity, *options):
    return table(htseries("export", series, "--quantity", quantity, *options).stdout)


def computed(model, order, *options, engine="graphs", ranks=0):
    if isinstance(model, Model):
        model = model.write()
    htseries("run", model, f"--order={order}", f"--engine={engine}", *options, "--output=r.h5", "--force", ranks=ranks)
    return "r.h5"


def pairs(series, *options):
    return [rows_of(series, kind, *options) for kind in KINDS]


def summed(rows, sign=1):
    """By the power of beta, where all couplings are 1; with `sign` for each step of the offset."""
    sums = {}
    for row in rows:
        phase = sign ** (sum(map(int, row["offset"].split(","))) % 2)
        sums[int(row["n"])] = sums.get(int(row["n"]), 0) + phase * Fraction(row["coefficient"])
    return {n: c for n, c in sums.items() if c}


@needs_shared
@pytest.mark.parametrize(("name", "shipped"), [("chain", False), ("square", False), ("square", True)])
def test_the_correlations_of_dyn_hte(name, shipped):
    known = table((SHARED / f"reference/lattices/{name}_s12_correlations.tsv").read_text())
    series = name if shipped else computed(name, 12, "--correlations")
    for rows, column in zip(pairs(series, "--order=12"), ("equal_time", "static"), strict=True):
        steps = [[*map(int, row["offset"].split(",")), 0][:2] for row in rows]
        found = {
            (a, b, int(row["n"])): Fraction(row["coefficient"])
            for (a, b), row in zip(steps, rows, strict=True)
            if a >= b >= 0
        }
        expected = {(int(row["a"]), int(row["b"]), int(row["n"])): Fraction(row[column]) for row in known}
        assert found == {key: c for key, c in expected.items() if c}


@needs_shared
@pytest.mark.parametrize(("name", "column"), [("square", "square_staggered"), ("simple_cubic", "cubic_staggered")])
def test_the_shipped_responses_give_the_staggered_series_of_another_program(name, column):
    found = summed(rows_of(name, "response"), -1)
    known = [row[column] for row in table((SHARED / "methods/lattices/series.tsv").read_text())]
    expected = {n: Fraction(int(a), 4 * (-4) ** n * factorial(n + 1)) for n, a in enumerate(known) if a != "-"}
    order = min(max(found), max(expected))
    assert order >= 14 and [found[n] for n in range(order + 1)] == [expected[n] for n in range(order + 1)]


@pytest.mark.parametrize(("name", "bonds"), [("square", 2), ("triangular", 3), ("simple_cubic", 3)])
def test_the_shipped_pairs_give_chi_and_the_energy_of_other_runs(name, bonds):
    correlation, response = pairs(name)
    order = max(int(row["n"]) for row in correlation)
    chi = {n: c for (n, _), c in export(name, "chi", "--order", order).items()}
    assert summed(correlation) == chi and summed(response) == chi
    neighbours = [row for row in correlation if row["offset"] in ("1,0", "1,0,0")]
    lnz = export(name, "lnz", "--order", order + 1)
    assert summed(neighbours) == {n - 1: -n * c / (3 * bonds) for (n, _), c in lnz.items()}


@pytest.mark.parametrize("name", ["j1j2_square", "pyrochlore", *long("square", "triangular", "kagome", "simple_cubic")])
def test_the_shipped_pairs_start_as_a_run_without_clusters(name):
    assert pairs(name, "--order=7") == pairs(computed(name, 7, "--correlations", "--split=1"))


@pytest.mark.parametrize("seed", [1, 2, *long(0, *range(3, 16))])
def test_random_lattices_give_the_same_pairs_at_every_split(seed):
    steps = [(0, 0), (1, 0), (0, 1), (1, -1)] if seed % 2 == 0 else [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 1, 1)]
    model = random_model(Random(300 + seed), 1 + seed % 3, 1 + seed // 2 % 3, steps, 4)
    expected = pairs(computed(model, 7, "--correlations", "--split=1"))
    assert pairs(computed(model, 7, "--correlations", f"--split={3 + seed % 3}")) == expected
    # The responses alone come from fewer graphs.
    result = computed(model, 7, "--correlations", "--response-order=6", "--split=2")
    assert rows_of(result, "response") == [row for row in expected[1] if int(row["n"]) <= 6]


@pytest.mark.parametrize(("g", "options"), [("", ["--correlations"]), ('g = ["ga", "gb"]', [])])
def test_verify_passes_where_the_doubled_cell_has_more_symmetry(g, options):
    bonds = [(0, 0, [1, 0]), (1, 1, [1, 0]), (0, 1, [0, 0]), (1, 0, [0, 1])]
    text = ", ".join(f'{{ from = {a}, to = {b}, offset = {offset}, coupling = "J" }}' for a, b, offset in bonds)
    Path("tall.toml").write_text(f'[model]\nspins = ["1/2", "1/2"]\n{g}\nbonds = [{text}]\n')
    htseries("run", "tall.toml", "--order=4", *options)
    assert "orders 0 to 4 of 4, by the graphs engine on a doubled unit cell" in htseries("verify", "tall.h5").stdout


def test_the_frustrated_chain_has_the_pairs_of_another_engine():
    expected = pairs(computed("j1j2_chain", 8, "--correlations", engine="compressed"))
    assert pairs(computed("j1j2_chain", 8, "--correlations", "--split=5")) == expected


@pytest.mark.parametrize("ranks", [3, *long(16)])
def test_several_ranks_give_the_same_pairs(ranks):
    result = computed("triangular", 10, "--correlations", "--split=7", ranks=ranks)
    assert pairs(result) == pairs("triangular", "--order=10")


@pytest.mark.parametrize("option", ["--correlations", "--field-order=all"])
def test_a_run_goes_on_where_it_stopped(option):
    words = ["run", "kagome", "--order=9", option, "--split=6", "--checkpoint=saved"]
    statuses = (
        run(command(*words, f"--stop-after-polls={3**k}"), capture_output=True).returncode for k in range(3, 15)
    )
    assert next(statuses) == 75 and next(status for status in statuses if status != 75) == 0
    if option == "--correlations":
        assert pairs("kagome.h5") == pairs("kagome", "--order=9")
    else:
        assert export("kagome.h5", "lnz", "--field-power=18") == export(
            "kagome", "lnz", "--field-power=18", "--order=9"
        )


@pytest.mark.parametrize("name", ["mixed_chain", *long("j1j2_chain", "spin1_j1j2_chain")])
def test_all_orders_of_the_field_are_those_of_another_engine(name):
    def powers(result):
        return [export(result, "lnz", "--field-power", k) for k in (4, 14, 40)]

    expected = powers(computed(name, 7, "--field-order=all", engine="compressed"))
    for split in (1, 4):
        assert powers(computed(name, 7, "--field-order=all", f"--split={split}")) == expected


def closed_walks(name, order):
    """The mean diagonal of each power of the adjacency matrix less the number of neighbours, on equivalent sites."""
    bonds = tomllib.loads((TOP / f"configs/{name}.toml").read_text())["model"]["bonds"]
    steps = [(bond["from"], bond["to"], *bond["offset"]) for bond in bonds]
    steps += [(b, a, -x, -y) for a, b, x, y in steps]
    state = Counter({(0, 0, 0): 1})
    for _ in range(order + 1):
        yield state[0, 0, 0]
        moved = Counter()
        for (site, x, y), amplitude in state.items():
            for _, to, dx, dy in (step for step in steps if step[0] == site):
                moved[to, x + dx, y + dy] += amplitude
                moved[site, x, y] -= amplitude
        state = moved


@pytest.mark.parametrize("name", ["square", *long("triangular", "kagome")])
def test_the_shipped_field_terms_give_free_magnons_near_saturation(name):
    """Each order is a polynomial in t = tanh(beta h / 2) = 1 - 2 exp(-beta h) + ..., and a magnon's H is half the
    matrix of closed_walks."""
    order = max(export(name, "lnz", "--field-power=20"))[0]
    assert order >= 11
    field = [Fraction(2, j) if j % 2 else 0 for j in range(2 * order + 1)]  # beta h, in powers of t
    power = [1] + [0] * 2 * order
    at_saturation, magnon = Counter(), Counter()
    for k in range(2 * order + 1):
        if k % 2 == 0:
            for (n, _), c in export(name, "lnz", "--field-power", k, "--order", order).items():
                at_saturation[n] += c * sum(power)
                magnon[n] -= 2 * c * sum(j * entry for j, entry in enumerate(power))
        power = [sum(power[i] * field[j - i] for i in range(j + 1)) for j in range(len(power))]
    for n, walks in list(enumerate(closed_walks(name, order)))[2:]:
        assert (at_saturation[n], magnon[n]) == (0, Fraction(walks, (-2) ** n * factorial(n)))
