"""The compressed engine beyond the orders of dense matrices: closed forms, other people's tables, and shared work."""

import subprocess
from collections import Counter
from fractions import Fraction
from functools import cache
from math import comb, factorial

import pytest

from against_oracle import by_pair, check, exported, run
from hamiltonians import seeded, write
from program import TOP, command, export, htseries, table

REFERENCE = TOP.parent / "shared/reference/lattices"
ENGINE = "--engine=compressed"


def chain(form):
    return {"spins": ["1/2"], "bonds": [{"from": 0, "to": 0, "offset": [1], "coupling": "J", "form": form}]}


def reference(name):
    if not (REFERENCE / name).exists():
        pytest.skip(f"no {name}")
    return table((REFERENCE / name).read_text())


@cache
def tanh(n):
    """The coefficient of x^n, from tanh' = 1 - tanh^2."""
    return Fraction(int(n == 1) - sum(tanh(i) * tanh(n - 1 - i) for i in range(n)), n) if n else Fraction(0)


def mean_of_cosines(n, r):
    """Of cos(q)^n cos(r q)."""
    return Fraction(comb(n, (n + r) // 2), 2**n) if (n + r) % 2 == 0 else 0


def by_order(rows):
    return {int(row["n"]): Fraction(row["coefficient"]) for row in rows if Fraction(row["coefficient"])}


def nonzero(series):
    return {n: value for n, value in series.items() if value}


def test_the_xx_chain_is_free_fermions_in_any_field():
    """ln Z is the mean over q of ln 2 cosh(beta (J cos q - h) / 2)."""
    order = 16
    result = run(chain("planar"), order, ENGINE, "--field-order=all", "--axes=z")
    for k in (2, 14, 32, 50):
        of_sum = {n: tanh(n + k - 1) / (n + k) / 2 ** (n + k) for n in range(order + 1)}
        expected = {n: value * comb(n + k, k) * mean_of_cosines(n, 0) for n, value in of_sum.items()}
        assert by_order(exported(result, "lnz", "--field-power", k)) == nonzero(expected)


@pytest.mark.long
def test_the_xx_chain_equals_its_table():
    rows = reference("xx_chain_s12_field.tsv")
    result = run(chain("planar"), max(int(row["n"]) for row in rows), ENGINE, "--field-order=all", "--axes=z")
    found = {k: by_order(exported(result, "lnz", "--field-power", k)) for k in {row["k"] for row in rows}}
    assert [found[row["k"]][int(row["n"])] for row in rows] == [Fraction(row["c"]) for row in rows]


def test_the_xx_chain_has_the_correlations_of_free_fermions():
    """<Sz(0) Sz(r)> is minus the square of the mean of cos(r q) tanh(beta J cos q / 2) / 2."""
    order = 18
    result = run(chain("planar"), order, ENGINE, "--correlations", "--response-order=2", "--axes=z")
    pairs = by_pair(exported(result, "correlation"))
    for r in range(1, order + 2):
        hop = [tanh(n) / 2 ** (n + 1) * mean_of_cosines(n, r) for n in range(order + 1)]
        expected = {n: -sum(hop[i] * hop[n - i] for i in range(n + 1)) for n in range(order + 1)}
        assert by_order(pairs.get((0, 0, (r,)), [])) == nonzero(expected)
    assert (0, 0, (order // 2,)) in pairs


def test_the_ising_chain_has_fishers_transverse_susceptibility():
    """T chi = (1 / cosh(K)^2 + tanh(K) / K) / 8, with K = beta J / 4."""
    order = 30
    result = run(chain("zz"), order, ENGINE)
    expected = {n: (n + 2) * tanh(n + 1) / 8 / 4**n for n in range(order + 1)}
    assert by_order(exported(result, "chi", "--axis=x")) == nonzero(expected)
    along = {n: Fraction(-1, 2) ** n / factorial(n) / 4 for n in range(order + 1)}
    assert by_order(exported(result, "chi", "--axis=z")) == along


@pytest.mark.parametrize("shipped", [False, True])
def test_the_chains_pairs_equal_those_of_dyn_hte(shipped):
    rows = reference("chain_s12_correlations.tsv")
    result = "chain" if shipped else run(chain("heisenberg"), 12, ENGINE, "--correlations")
    for quantity, column in (("correlation", "equal_time"), ("response", "static")):
        found = {
            (offset, n): value
            for (_, _, (offset,)), of_pair in by_pair(exported(result, quantity)).items()
            for n, value in by_order(of_pair).items()
            if offset >= 0 and n <= 12
        }
        assert found == nonzero({(int(row["a"]), int(row["n"])): Fraction(row[column]) for row in rows})


def test_the_shipped_chains_neighbours_give_its_energy():
    neighbours = by_order(by_pair(exported("chain", "correlation"))[0, 0, (1,)])
    energy = by_order(exported("chain", "energy"))
    assert len(neighbours) > 24 and all(3 * value == energy[n] for n, value in neighbours.items())


def test_the_shipped_anisotropic_chains_hold_the_isotropic_ones():
    def at_ones(name, *options, without=None):
        """Chi with all variables 1, but the one in the column `without`, which is 0."""
        sums = Counter()
        for key, value in export(name, "chi", *options).items():
            sums[key[0]] += 0 if without and key[without] else value
        return [sums[n] for n in range(max(sums) + 1)]

    def starts(series, name):
        return len(series) > 14 and series == at_ones(name)[: len(series)]

    for axis in "zx":
        assert starts(at_ones("xxz_chain", "--axis", axis), "chain")
        assert starts(at_ones("spin1_chain_d", "--axis", axis, without=2), "spin1_chain")
    assert starts(at_ones("ring_ladder", without=3), "ladder")
    assert starts(at_ones("mixed_chain_two_g"), "mixed_chain")


def test_the_shipped_xxz_chain_holds_free_fermions_and_the_ising_chain():
    """T chi is the mean of tanh'(beta Jxy cos q / 2) / 4 in the one limit, and exp(-beta Jz / 2) / 4 in the other."""
    chi = export("xxz_chain", "chi", "--axis=z")
    top = max(chi)[0]
    assert top > 28
    for n in range(top + 1):
        assert chi.get((n, n, 0), 0) == (n + 1) * tanh(n + 1) * mean_of_cosines(n, 0) / 2 ** (n + 2)
        assert chi[n, 0, n] == Fraction(-1, 2) ** n / (4 * factorial(n))


def test_stops_shares_and_ranks_give_the_same_pairs():
    model, order = seeded(1, "u1_z", 0, effort=100)
    words = ["run", write(model), "--order", order, "--correlations", ENGINE]
    htseries(*words, "--shard=1/3", "--checkpoint=share")
    stopped = command(*words, "--checkpoint=saved", "--output=result.h5", "--stop-after-polls=700")
    assert subprocess.run(stopped, capture_output=True).returncode == 75
    result = check(model, order, ENGINE, "--checkpoint=saved", "--merge=share", axes="zx", pairs=True, ranks=2)
    htseries("verify", result)
