"""Curves and fits in strong fields, against free fermions and exact diagonalisation."""

import json
from pathlib import Path

import numpy as np
import pytest

from hamiltonians import write
from program import column, evaluate, htseries, table
from rings import j1j2, ring
from thermal import Molecule

CURIE, GAS, MAGNETON = 0.375148, 8.314463, 6.717138e-5
QUANTITIES = ["chi", "heat", "lnz", "energy", "entropy", "magnetization"]
CHAIN = {"spins": ["1/2"], "bonds": [{"from": 0, "to": 0, "offset": [1], "coupling": "J1"}]}
XX = {"spins": ["1/2"], "bonds": [{"from": 0, "to": 0, "offset": [1], "coupling": "J", "form": "planar"}]}


def run(model, order):
    htseries("run", write(model), f"--order={order}", "--field-order=all", "--axes=z", "--output=m.h5", "--force")
    return "m.h5"


def scan(series, quantity, couplings, temperatures, fields, *options):
    """The temperature, the field, the value and the error of each row."""
    settings = [f"--set={name}={value}" for name, value in couplings.items()]
    words = ["--quantity", quantity, "--temperatures", temperatures, f"--fields={fields}", *settings, *options]
    rows = table(htseries("eval", series, *words).stdout)
    return [column(rows, name) for name in ("T", "field", "value", "error")]


def free_fermions(t, h):
    """Katsura, Phys. Rev. 127, 1508 (1962)."""
    y = (h[:, None] - np.cos(np.pi * (np.arange(400) + 0.5) / 400)) / (2 * t[:, None])
    lnz, gain, spread = np.logaddexp(y, -y).mean(axis=1), (y * np.tanh(y)).mean(axis=1), 1 / np.cosh(y) ** 2
    return {
        "chi": spread.mean(axis=1) / (4 * t),
        "heat": (y**2 * spread).mean(axis=1),
        "lnz": lnz,
        "energy": -t * gain,
        "entropy": (np.log1p(np.exp(-2 * abs(y))) + 2 * abs(y) / (1 + np.exp(2 * abs(y)))).mean(axis=1),
        "magnetization": np.tanh(y).mean(axis=1) / 2,
    }


@pytest.mark.parametrize(("order", "lowest"), [(12, 0.5), pytest.param(24, 0.3, marks=pytest.mark.long)])
def test_the_xx_chain_through_saturation(order, lowest):
    name = run(XX, order)
    for quantity in QUANTITIES:
        t, h, values, errors = scan(name, quantity, {"J": 1}, f"0.1,0.2,{lowest},0.7,2", "-0.5,0.02,0.1:3:0.1,20")
        true = free_fermions(t, h)[quantity]
        assert values[t >= lowest] == pytest.approx(true[t >= lowest], rel=0.01, abs=0)
        assert np.nanmax(np.abs(values - true) / (errors + 1e-14)) < 2.5


@pytest.mark.parametrize("quantity", ["magnetization", "heat"])
def test_the_frustrated_chain_through_saturation(quantity):
    t, h, values, errors = scan("j1j2_chain", quantity, {"J1": 1, "J2": 0.3}, "0.4,0.5,1", "0.05,0.2:3:0.2")
    true = np.array([ring(14, j1j2(1, 0.3), np.array([x]), field=y)[quantity][0] for x, y in zip(t, h, strict=True)])
    assert values == pytest.approx(true, rel=0.01) and np.all(errors < 0.01 * values)


def test_mixed_spins_with_a_single_ion_term_and_one_g():
    bonds = [{"from": 0, "to": 1, "coupling": "J"}, {"from": 1, "to": 2, "coupling": "K", "form": "dm_z"}]
    onsite = [{"site": 1, "coupling": "D", "form": "zz"}]
    model = {"spins": ["1/2", "3/2", "1"], "g": ["gx"] * 3, "bonds": bonds, "onsite": onsite}
    couplings = {"J": 0.7, "K": 0.3, "D": -0.2, "gx": 1.5}
    name, molecule = run(model, 7), Molecule(model, couplings)
    for quantity in QUANTITIES:
        t, h, values, errors = scan(name, quantity, couplings, "1.5,3", "0.3,1,4", "--from-series-alone")
        true = [molecule.curves([x], y)[quantity][0] for x, y in zip(t, h, strict=True)]
        assert np.all(np.abs(values - true) < 2.5 * errors) and np.all(errors < 0.01 * np.abs(values))


def test_a_list_of_fields_is_each_field_alone():
    t, h, values, _ = scan("dimer", "magnetization", {"J": 1}, "0.2,0.5", "0:2:0.5")
    assert list(t) == [0.2] * 5 + [0.5] * 5 and list(h) == [0, 0.5, 1, 1.5, 2] * 2
    assert values == pytest.approx(np.sinh(h / t) / (np.exp(1 / t) + 1 + 2 * np.cosh(h / t)))
    name, options = run(CHAIN, 10), ["--units=cgs", "--g=2.2"]
    _, _, values, _ = scan(name, "heat", {"J1": "10K"}, "8", "0,3,14", *options)
    alone = [evaluate(name, "heat", {"J1": "10K"}, [8], f"--field={b}", *options)[0][0] for b in (0, 3, 14)]
    assert list(values) == alone
    words = [name, "--set=J1=1", "--quantity=magnetization", "--fields=0:3:0.5"]
    rows = json.loads(htseries("eval", *words, "--temperatures=1", "--format=json").stdout)["rows"]
    assert [row["field"] for row in rows] == [0, 0.5, 1, 1.5, 2, 2.5, 3]
    assert "one of them" in htseries("eval", *words, "--field=1", status=2).stderr
    assert "--temperatures" in htseries("plot", *words, status=2).stderr
    htseries("plot", *words, "--temperatures=0.5,1", "--output=m.svg")
    assert "T = 0.5" in Path("m.svg").read_text()


def test_a_coupling_called_field_keeps_all_but_the_column():
    name = run({"spins": ["1/2", "1/2"], "bonds": [{"from": 0, "to": 1, "coupling": "field"}]}, 2)
    htseries("eval", name, "--set=field=1", "--field=2")
    assert "rename" in htseries("eval", name, "--set=field=1", "--fields=1,2", status=2).stderr


def measured(name, quantity, j1, j2, g, sweeps):
    """A file with 0.2% of noise. Each sweep is a list of T in K and the field in Oe."""
    rows = []
    for t, field in sweeps:
        h = g * MAGNETON * field
        true = ring(14, j1j2(1, j2 / j1), np.array([t / j1]), field=h / j1)[quantity][0]
        rows.append([t, GAS * true if quantity == "heat" else CURIE * g * g * true / h, field])
    rows = np.array(rows)
    rows[:, 1] *= 1 + 2e-3 * np.random.default_rng(1).normal(size=len(rows))
    heading = "C (J/(mol K))" if quantity == "heat" else "chi (cm^3/mol)"
    np.savetxt(name, rows, delimiter=",", header=f"T (K),{heading},H (Oe)", comments="")
    return name


def assert_recovered(words, truth):
    result = json.loads(htseries("fit", *words, "--format=json").stdout)
    assert result["datasets"][0]["points_cut"] == 0
    for name, value in truth.items():
        found = result["parameters"][name]
        assert abs(found["value"] - value) < 4 * found["error"] < 0.1 * value, (name, found)


ISOTHERMS = [(t, field) for t in (2.5, 4) for field in np.linspace(5e3, 1.4e5, 25)]


def test_isotherms_through_saturation_are_fitted():
    data = measured("m.csv", "magnetization", 5, 0, 2.2, ISOTHERMS)
    assert_recovered([run(CHAIN, 14), data], {"J1": 5, "g": 2.2})


@pytest.mark.long
def test_heat_in_a_strong_field_is_fitted():
    data = measured("c.csv", "heat", 5, 0, 2.2, [(t, h) for h in (4e4, 9e4) for t in np.geomspace(2.5, 20, 20)])
    assert_recovered([run(CHAIN, 16), data, "--with=g"], {"J1": 5, "g": 2.2})


@pytest.mark.long
def test_isotherms_give_both_couplings_of_the_frustrated_chain():
    data = measured("m.csv", "magnetization", 5, 1.5, 2.2, ISOTHERMS)
    assert_recovered(["j1j2_chain", data], {"J1": 5, "J2": 1.5, "g": 2.2})
