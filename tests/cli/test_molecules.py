"""Molecules by diagonalisation, against dense spectra and closed forms."""

import functools
import math
from pathlib import Path

import numpy as np
import pytest

from molecules import Molecule, random_molecule
from program import TOP, evaluate, export, htseries
from rings import j1j2, ring

INPUTS = TOP / "tests/inputs"


def run(molecule, order=2):
    Path("m.toml").write_text(molecule.text())
    htseries("run", "m.toml", "--order", order, "--force")


@pytest.mark.parametrize("seed", range(8))
def test_random_molecules_at_any_temperature_and_field(seed):
    molecule, t, field = random_molecule(seed, 1500), np.array([0.01, 0.1, 1, 30]), [0, 0.01, 0.7, -5][seed % 4]
    run(molecule)
    for quantity, true in molecule.curves(t, field).items():
        values, errors = evaluate("m.h5", quantity, {"J": 1}, t, f"--field={field}")
        assert values == pytest.approx(true, rel=1e-9, abs=1e-11) and all(errors < 1e-9 * (1 + np.abs(true))), quantity


def test_twelve_spins():
    t = np.array([0.05, 0.3])
    assert evaluate("ring12", "heat", {"J": 1}, t)[0] == pytest.approx(ring(12, j1j2(1, 0), t)["heat"], rel=1e-9)


def test_a_dimer_far_below_its_gap_and_in_a_weak_field():
    t = np.array([0.005, 0.02, 1])
    chi = 1 / t / (3 + np.exp(1 / t))
    assert evaluate("dimer", "chi", {"J": 1}, t)[0] == pytest.approx(chi, rel=1e-11, abs=0)
    moments = evaluate("dimer", "magnetization", {"J": 1}, t, "--field=1e-12")[0]
    assert moments == pytest.approx(1e-12 * chi, rel=1e-11, abs=0)
    assert evaluate("dimer", "lnz", {"J": 1}, [1])[0] == pytest.approx(math.log(math.exp(0.75) + 3 / math.e**0.25) / 2)


def test_dimers_that_fill_a_lattice_are_a_molecule():
    bonds = '[{ from = 0, to = 1, offset = [1, 0], coupling = "J" }]'
    Path("m.toml").write_text(f'order = 2\n[model]\nspins = ["1/2", "1/2", "1"]\nbonds = {bonds}\n')
    htseries("run", "m.toml")
    assert evaluate("m.h5", "chi", {"J": 1}, [0.1])[0] == pytest.approx((2 / (3 + math.e**10) + 2 / 3) / 0.3)


def test_the_limits_are_stated():
    assert "infinite" in htseries("eval", "chain", "--set=J1=1", "--method=exact", status=2).stderr
    run(Molecule((1,) * 18, tuple((site, site + 1, 10) for site in range(17))), order=4)
    assert "up to 4000 multiplets" in htseries("eval", "m.h5", "--set=J=1", "--method=exact", status=2).stderr
    assert "method: auto" in htseries("eval", "m.h5", "--set=J=1").stdout


@pytest.mark.parametrize(
    ("name", "quantity", "t", "true", "options"),
    [
        ("icosahedron", "chi", 0.24, 0.0596, []),
        ("ring7", "chi", 0.0858, 0.416, []),
        ("tetramer", "heat", 0.0858, 0.0347, ["--set=K=0.3", "--ground-energy=-0.208972473589"]),
    ],
)
def test_a_scale_that_the_series_has_not_seen(name, quantity, t, true, options):
    htseries("run", INPUTS / f"{name}.toml")
    assert evaluate(f"{name}.h5", quantity, {"J": 1}, [t], *options)[0] == pytest.approx([true], rel=2e-3)
    temperatures = t * np.geomspace(1, 6, 12)
    exact, _ = evaluate(f"{name}.h5", quantity, {"J": 1}, temperatures, *options)
    values, errors = evaluate(f"{name}.h5", quantity, {"J": 1}, temperatures, *options, "--from-series-alone")
    assert not any(np.abs(values - exact) > 4 * errors + 1e-13) and np.isnan(values[0]) and np.isfinite(values[-1])


def dense_with_g(spins, bonds, g, t, field):
    """M, and chi as its slope."""

    def operator(site, which):
        m = np.arange(spins[site], -spins[site] - 1, -1)
        own = np.diag(m) if which == "z" else np.diag(np.sqrt(spins[site] * (spins[site] + 1) - m[1:] * m[:-1]), 1)
        return functools.reduce(np.kron, [own if i == site else np.eye(int(2 * s + 1)) for i, s in enumerate(spins)])

    flips = sum(j / 2 * operator(a, "+") @ operator(b, "+").T for a, b, j in bonds)
    exchange = flips + flips.T + sum(j * operator(a, "z") @ operator(b, "z") for a, b, j in bonds)
    moment = sum(factor * operator(site, "z") for site, factor in enumerate(g))

    def mean(h):
        energies, vectors = np.linalg.eigh(exchange - h * moment)
        weights = np.exp(-np.outer(1 / t, energies - energies[0]))
        return weights @ np.diag(vectors.T @ moment @ vectors) / weights.sum(axis=1) / len(spins)

    return mean(field), (mean(field + 1e-5) - mean(field - 1e-5)) / 2e-5


def write_with_g(g='["ga", "2.5", "gb"]'):
    bonds = '[{ from = 0, to = 1, coupling = "J" }, { from = 1, to = 2, coupling = "K" }]'
    Path("m.toml").write_text(f'order = 8\n[model]\nspins = ["1/2", "1", "1/2"]\ng = {g}\nbonds = {bonds}\n')


def test_a_g_for_each_site():
    write_with_g()
    series = []
    for engine in ("hashed", "compressed", "graphs"):
        htseries("run", "m.toml", "--order=6", "--engine", engine, "--force", ranks=2 * (engine == "hashed"))
        series.append(export("m.h5", "chi"))
    assert series[0] == series[1] == series[2] and "FAILED" not in htseries("verify", "m.h5").stdout
    t, values = np.array([0.05, 1, 20]), {"J": 1, "K": -0.6, "ga": 2, "gb": 1.2}
    exact = functools.partial(dense_with_g, [0.5, 1, 0.5], [(0, 1, 1), (1, 2, -0.6)], [2, 2.5, 1.2], t)
    bare = sum(
        float(c) * math.prod(x**e for x, e in zip([1 / 20, *values.values()], powers, strict=True))
        for powers, c in series[0].items()
    )
    assert bare / 20 == pytest.approx(exact(0)[1][-1], rel=1e-8)
    for field in (0, 0.4):
        for quantity, true in zip(("magnetization", "chi"), exact(field), strict=True):
            assert evaluate("m.h5", quantity, values, t, f"--field={field}")[0] == pytest.approx(
                true, rel=1e-6, abs=1e-12
            )


@pytest.mark.parametrize(
    ("g", "option", "message"),
    [
        ('["ga"]', "--order=2", "one g for each site"),
        ('["J", 2, 2]', "--order=2", "is a coupling"),
        ('["T", 2, 2]', "--order=2", "names a column"),
        ("[2, 2, 3]", "--field-order=4", "field order 2"),
    ],
)
def test_a_g_that_cannot_be_served_is_refused(g, option, message):
    write_with_g(g)
    assert message in htseries("run", "m.toml", option, status=2).stderr
