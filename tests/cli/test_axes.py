"""Curves and fits of anisotropic models, and of those with a g for each site, against dense matrices."""

import json
from pathlib import Path
from random import Random

import numpy as np
import pytest

from hamiltonians import names_of, seeded, write
from program import evaluate, htseries, published, table
from thermal import Molecule, ring_of

CURIE, MAGNETON = 0.375148, 6.717138e-5


def bond(coupling, form="heisenberg", ends=(0, 0), offset=1):
    cell = {} if offset is None else {"offset": [offset]}
    return {"from": ends[0], "to": ends[1], **cell, "coupling": coupling, "form": form}


XXZ = {"spins": ["1/2"], "bonds": [bond("Jxy", "planar"), bond("Jz", "zz")]}
TWO_G = {
    "spins": ["1/2", "1/2"],
    "g": ["ga", "gb"],
    "bonds": [bond("J", ends=(0, 1), offset=0), bond("J", ends=(1, 0))],
}
SINGLE_ION = {"spins": ["1"], "bonds": [bond("J")], "onsite": [{"site": 0, "coupling": "D", "form": "zz"}]}
NICKEL_PAIR = {
    "spins": ["1", "1"],
    "bonds": [bond("J", ends=(0, 1), offset=None)],
    "onsite": [{"site": site, "coupling": "D", "form": "zz"} for site in range(2)],
}


def run(model, order, *options):
    htseries("run", write(model), f"--order={order}", "--output=m.h5", "--force", *options)
    return "m.h5"


def random_values(model, seed):
    random = Random(seed)
    return {
        name: round(random.uniform(1.5, 2.5) if name[0] == "g" else random.uniform(-1, 1), 3)
        for name in names_of(model)
    }


def assert_covered(found, true, slack=0.0, least=1):
    values, errors = found
    shown = ~np.isnan(values)
    assert shown.sum() >= least
    assert np.all((np.abs(values - true) <= 2.5 * errors + slack)[shown]), (values, errors, true)


@pytest.mark.parametrize(
    ("symmetry", "seed"),
    [("none", 3)]
    + [
        pytest.param(*case, marks=pytest.mark.long)
        for case in [("su2", 1), ("u1_z", 3), ("u1_x", 0), ("xyz", 2), ("none", 1)]
    ],
)
def test_any_molecule_along_any_axis(symmetry, seed):
    model, _ = seeded(0, symmetry, seed)
    values, t = random_values(model, seed), [0.05, 0.7, 9]
    molecule, name = Molecule(model, values), run(model, 1, "--axes=z")
    for axis, field in [("x", 0), ("x", 0.8), ("y", -0.3), ("z", 2)]:
        for quantity, true in molecule.curves(t, field, axis).items():
            found, _ = evaluate(name, quantity, values, t, "--axis", axis, f"--field={field}")
            assert found == pytest.approx(true, rel=1e-8, abs=1e-9), (axis, field, quantity)


@pytest.mark.parametrize("rhombic", [False, pytest.param(True, marks=pytest.mark.long)])
def test_a_powder_of_molecules_in_a_field(rhombic):
    model = NICKEL_PAIR | {"onsite": NICKEL_PAIR["onsite"] + rhombic * [{"site": 0, "coupling": "E", "form": "yz"}]}
    values, t = {"J": 0.2, "D": -1.0} | ({"E": 0.4} if rhombic else {}), [0.3, 2]
    molecule, name = Molecule(model, values), run(model, 1)
    for field in (0, 1.1):
        true = molecule.powder(t, field, *((32, 32 if rhombic else 1) if field else (2, 3)))
        for quantity in ("chi", "heat", "magnetization"):
            found = evaluate(name, quantity, values, t, "--axis=powder", f"--field={field}")
            assert_covered(found, true[quantity], slack=1e-9, least=2)
            assert np.all(found[1] < 1e-5)


def test_a_lattice_that_falls_into_molecules():
    bonds = [bond("J", "dm_x", (0, 1)), bond("K", "zz", (1, 0), -1)]
    model = {"spins": ["1/2", "1", "1"], "g": ["ga", "2", "-1/2"], "bonds": bonds}
    model["onsite"] = [{"site": 2, "coupling": "K", "form": "rhombic"}]
    values, t = {"J": 1, "K": 0.6, "ga": 2.4}, [0.1, 1]
    true = Molecule(model, values).curves(t, 0.5, "y")["chi"]
    assert evaluate(run(model, 2), "chi", values, t, "--axis=y", "--field=0.5")[0] == pytest.approx(true)


def test_a_series_has_the_mean_energy_and_chi_along_each_axis():
    values, t = {"J": 0.6, "D": 1.3}, np.array([1.5, 3, 20])
    molecule, name = Molecule(NICKEL_PAIR, values), run(NICKEL_PAIR, 12)
    along = {axis: molecule.curves(t, 0, axis) for axis in "xyz"}
    for axis in ("x", "y", "z", "powder"):
        true = along[axis]["chi"] if axis in along else sum(own["chi"] for own in along.values()) / 3
        assert_covered(evaluate(name, "chi", values, t, "--axis", axis, "--from-series-alone"), true, 1e-12, least=3)
    ground = f"--ground-energy={np.linalg.eigvalsh(molecule.energy)[0] / 2}"
    for quantity in ("energy", "lnz", "entropy", "heat"):
        for options in (["--method=mapped"], ["--method=mapped", ground], ["--method=entropy", ground, "--gapped"]):
            assert_covered(evaluate(name, quantity, values, t, *options), along["z"][quantity], 1e-12, least=3)
    assert (
        "0.866667"
        in htseries("eval", name, "--set=J=1", "--set=D=1.3", "--ground-energy=1", "--method=mapped", status=2).stderr
    )


def test_the_ising_chain_across_its_axis():
    """Fisher, J. Math. Phys. 4, 124 (1963)."""
    t = np.array([0.2, 0.3, 0.5, 1])
    name = run({"spins": ["1/2"], "bonds": [bond("J", "zz")]}, 14)
    k = 1 / (4 * t)
    assert_covered(
        evaluate(name, "chi", {"J": 1}, t, "--axis=x"), (np.tanh(k) + k / np.cosh(k) ** 2) / 2, 1e-12, least=4
    )
    assert_covered(evaluate(name, "chi", {"J": -1}, t), np.exp(2 * k) * k, 1e-12, least=4)
    # A ferromagnet, but without the magnons of Heisenberg's.
    assert "assumed" not in htseries("eval", name, "--set=J=-1", "--quantity=heat").stdout


def test_a_field_across_the_axis_is_weak_or_refused():
    name, values, t = run(XXZ, 10), {"Jxy": 1, "Jz": 0.4}, [1, 2]
    true = Molecule(ring_of(XXZ, 8), values).curves(t, 0.1, "x")["magnetization"]
    assert_covered(evaluate(name, "magnetization", values, t, "--axis=x", "--field=0.1"), true, 1e-6, least=2)
    words = ["eval", name, "--set=Jxy=1", "--set=Jz=0.4", "--temperatures=1"]
    for options in (["--axis=x", "--field=2"], ["--axis=powder", "--fields=0:3:0.5", "--quantity=heat"]):
        message = htseries(*words, *options, status=2).stderr
        assert "fields up to" in message and "--axis z" in message.replace("=", " ") and '"all"' in message
    for options, cause in [
        (["--velocity=1"], "isotropic"),
        (["--method=hard-core"], "isotropic"),
        (["--axis=x", "--gapped"], "does not commute"),
        (["--axis=w"], "powder"),
    ]:
        assert cause in htseries(*words, *options, status=2).stderr


def test_a_g_of_zero_conserves_no_further_axis():
    bonds = ", ".join(f'{{ from = 0, to = 0, offset = [1], coupling = "{f}", form = "{f}" }}' for f in ("xy", "zz"))
    Path("dark.toml").write_text(f'[model]\nspins = ["1/2"]\ng = ["0"]\nbonds = [{bonds}]\n')
    assert "commutes" in htseries("run", "dark.toml", "--order=3", "--field-order=4", status=2).stderr


def test_an_axis_that_was_not_computed_is_refused_where_it_matters():
    words = ["eval", run(XXZ, 6, "--axes=z"), "--set=Jxy=1", "--set=Jz=2", "--axis=x"]
    assert "known along z" in htseries(*words, status=2).stderr
    assert "along" not in htseries(*words, "--quantity=heat").stdout


def test_poles_and_figures_take_an_axis():
    name, settings = run(XXZ, 8), ["--set=Jxy=1", "--set=Jz=2"]
    along, across = (htseries("poles", name, *settings, "--axis", axis).stdout for axis in "zx")
    assert "along x" in across and table(along) != table(across)
    htseries("plot", name, *settings, "--axis=powder", "--output=chi.svg")
    htseries("plot", write(SINGLE_ION), "--output=model.svg")
    assert ">D" in Path("model.svg").read_text()


def test_two_g_on_a_chain_use_nothing_known_of_one_g():
    values, t = {"J": 1, "ga": 2, "gb": 3.5}, [1, 2]
    name = run(TWO_G, 10)
    assert_covered(
        evaluate(name, "chi", values, t), Molecule(ring_of(TWO_G, 4), values).curves(t)["chi"], 2e-4, least=2
    )


@pytest.mark.parametrize("series", ["xxz_square", "spin1_chain_d"])
def test_shipped_series_agree_with_quantum_monte_carlo(series):
    rows = [row for row in published("anisotropic_qmc") if row["series"] == series]
    for row in rows:
        values = {name: float(value) for name, value in (setting.split("=") for setting in row["couplings"].split(","))}
        for quantity in ("chi", "energy", "heat"):
            found, error = evaluate(series, quantity, values, [row["T"]])
            assert abs(found - float(row[quantity])) < 4 * np.hypot(error, float(row[f"{quantity}_error"])), row
    assert len(rows) >= 3


def save(name, temperatures, values, noise=1e-3, fields=None):
    values = values * (1 + noise * np.random.default_rng(len(name)).normal(size=len(values)))
    heading = "T (K)," + ("C (J/(mol K))" if name.startswith("heat") else "chi (cm^3/mol)")
    columns = [temperatures, values] if fields is None else [temperatures, values, fields]
    header = heading if fields is None else heading + ",H (Oe)"
    np.savetxt(name, np.transpose(columns), delimiter=",", header=header, comments="")
    return name


def assert_recovered(words, truth, precision):
    result = json.loads(htseries("fit", *words, "--format=json").stdout)
    for name, value in truth.items():
        found = result["parameters"][name]
        assert abs(found["value"] - value) < 4 * found["error"] < 4 * precision * abs(value), (name, found)
    return result


def test_a_crystal_is_fitted_along_two_axes_and_as_a_powder():
    truth, t = {"Jxy": 10, "Jz": 16}, np.geomspace(12, 200, 40)
    ring = Molecule(ring_of(XXZ, 8), truth)
    z, x = (CURIE * ring.curves(t, 0, axis)["chi"] for axis in "zx")
    name = run(XXZ, 10)
    words = [name, save("z.csv", t, 2.4**2 * z), "--axis=z", save("across.csv", t, 2.1**2 * x), "--axis=x", "--own=g"]
    result = assert_recovered(words, truth | {"g_1": 2.4, "g_2": 2.1}, 0.03)
    assert [each["axis"] for each in result["datasets"]] == ["z", "x"]
    couplings = {key: result["parameters"][key]["value"] for key in truth}
    assert result["derived"]["weiss_1"]["value"] == pytest.approx(-couplings["Jz"] / 2)
    assert result["derived"]["weiss_2"]["value"] == pytest.approx(-couplings["Jxy"] / 2)
    words = [name, save("powder.csv", t, 2.2**2 * (z + 2 * x) / 3), "--tie=Jz=1.6*Jxy"]
    assert assert_recovered(words, {"Jxy": 10, "g": 2.2}, 0.01)["datasets"][0]["axis"] == "powder"


@pytest.mark.long
def test_two_g_of_a_chain_are_fitted():
    truth, t = {"J": 10, "ga": 2, "gb": 3.4}, np.geomspace(10, 300, 60)
    data = save("chi.csv", t, CURIE * Molecule(ring_of(TWO_G, 4), truth).curves(t)["chi"], noise=2e-4)
    result = assert_recovered([run(TWO_G, 12), data, "--bound=gb=2.8:"], truth, 0.1)
    assert "g" not in result["parameters"]


@pytest.mark.long
def test_a_powder_of_molecules_is_fitted_in_strong_fields():
    truth, t, fields = {"J": 3, "D": -8}, np.geomspace(2, 200, 25), np.linspace(5e3, 7e4, 8)
    molecule, g = Molecule(NICKEL_PAIR, truth), 2.25
    chi = save("chi.csv", t, 2 * CURIE * g**2 * molecule.powder(t, 0, 2, 1)["chi"])
    moments = [molecule.powder([2], h, 24, 1)["magnetization"][0] / h for h in g * MAGNETON * fields]
    isotherm = save("isotherm.csv", np.full(8, 2), 2 * CURIE * g**2 * np.array(moments), fields=fields)
    words = [run(NICKEL_PAIR, 1), chi, isotherm, "--spins-per-formula=2"]
    result = assert_recovered(words, truth | {"g": g}, 0.03)
    assert result["derived"]["weiss"]["value"] == pytest.approx(-2 / 3 * result["parameters"]["J"]["value"])
    rows = {
        row.split(",")[0]: float(row.split(",")[1])
        for row in htseries("fit", *words, "--format=csv", "--convention=-2J").stdout.splitlines()[1:]
    }
    assert (rows["J"], rows["D"]) == pytest.approx((-1.5, -8), rel=0.03)


def test_a_named_g_takes_no_unit():
    series = run(TWO_G, 4)
    for command in ("eval", "poles", "plot"):
        done = htseries(command, series, "--set=J=1", "--set=GA=2meV", "--set=gb=2", status=2)
        assert "GA is a g, which has no unit" in done.stderr
    t = np.geomspace(10, 300, 20)
    data = save("chi.csv", t, CURIE / t)
    for option in ("--fix=gb=2.1K", "--bound=gb=2:3K"):
        assert "without a unit" in htseries("fit", series, data, option, status=2).stderr
    value, _ = evaluate(series, "chi", {"J": "170K", "ga": 2.2, "gb": 2}, [1e6])
    assert value == pytest.approx((2.2**2 + 2**2) / 8e6, rel=1e-3)


@pytest.mark.parametrize("order", [2, 6])
def test_terms_that_vanish_leave_free_spins(order):
    model = {"spins": ["1/2"], "bonds": [bond("J")], "onsite": [{"site": 0, "coupling": "D", "form": "xy"}]}
    value, error = evaluate(run(model, order), "chi", {"J": 0, "D": 1}, [0.01, 1])
    assert value == pytest.approx([25, 0.25], rel=1e-13) and (error < 1e-12).all()
