"""What `poles` finds in a result with correlations."""

import json
import math

import numpy as np
import pytest

from hamiltonians import write
from program import TOP, evaluate, htseries


def poles(series, *options, **couplings):
    settings = [f"--set={name}={value}" for name, value in couplings.items()]
    return json.loads(htseries("poles", series, *settings, *options, "--format=json").stdout)


def run(spins, bonds, order, *options):
    """Each bond is (from, to, offset, coupling), and may go on with its form."""
    keys = ["from", "to", "offset", "coupling", "form"]
    model = {"spins": spins, "bonds": [dict(zip(keys, bond, strict=False)) for bond in bonds]}
    htseries("run", write(model), "--correlations", "--order", order, "--force", *options)
    return "model.h5"


def test_the_neel_point_of_the_simple_cubic_lattice_is_found_untold():
    """Sandvik, Phys. Rev. Lett. 80, 5196 (1998): 0.946(1) J."""
    found = poles("simple_cubic", J1=1)
    value, error = found["critical_temperature"].values()
    assert found["q"] == [0.5, 0.5, 0.5]
    assert value == pytest.approx(0.946, rel=0.01) and abs(value - 0.946) < 2 * math.hypot(error, 0.001) < 0.06
    text = htseries("poles", "simple_cubic", "--set=J1=100K", "--q=1/2,1/2,1/2").stdout
    assert f"T_c = {100 * value:.5g}" in text and "q = (1/2, 1/2, 1/2)" in text
    assert np.isnan(evaluate("simple_cubic", "structure-factor", {"J1": 1}, [0.9], "--q=1/2,0,0")[0]).all()


def test_nothing_diverges_at_another_wave_vector():
    for q in ("0,0,0", "0.4,0.4,0.4", "0.45,0.5,0.5"):
        assert poles("simple_cubic", "--q", q, J1=1)["critical_temperature"] is None
    assert poles("pyrochlore", "--order=8", J1=1)["critical_temperature"] is None


def test_a_curie_point_lies_at_zero_with_or_without_correlations():
    for series, true in [("simple_cubic", 0.839), ("bcc", 1.260)]:
        found = poles(series, J1=-1)
        assert found["q"] == [0, 0, 0] and found["critical_temperature"]["value"] == pytest.approx(true, abs=0.01)
    assert poles("dimer", J=1)["q"] is None


@pytest.mark.parametrize(
    ("series", "couplings", "q"),
    [
        ("chain", {"J1": 1}, [0.5]),
        ("chain", {"J1": -1}, [0]),
        ("triangular", {"J1": 1}, [1 / 3, 2 / 3]),
        ("j1j2_square", {"J1": 1, "J2": 0.2}, [0.5, 0.5]),
        ("j1j2_square", {"J1": 1, "J2": 0.9}, [0.5, 0]),
    ],
)
def test_the_leading_wave_vector(series, couplings, q):
    found = poles(series, "--temperatures=2", **couplings)
    assert found["q"] == pytest.approx(q) and found["critical_temperature"] is None


@pytest.mark.parametrize(("j1", "j2"), [(1, 0.4), (1, 1.5), (-1, 0.7)])
def test_a_hot_spiral_has_the_classical_pitch(j1, j2):
    found = poles("j1j2_chain", "--order=10", "--temperatures=2000", J1=j1, J2=j2)
    classical = math.acos(-j1 / (4 * j2)) / (2 * math.pi)
    assert found["correlation_length"][0]["q"] == pytest.approx([classical], abs=2e-4)
    assert 0 < found["q"][0] < 0.5 and found["q"] == pytest.approx([classical], abs=0.08)


def test_a_spiral_in_three_dimensions():
    """Quantum fluctuations move the pitch little where J2 is large. Mean-field theory bounds the transition."""
    offsets = [([1, 0, 0], "J"), ([0, 1, 0], "J"), ([0, 0, 1], "J"), ([0, 0, 2], "K")]
    found = poles(run(["1/2"], [(0, 0, *bond) for bond in offsets], 6), J=1, K=1)
    assert found["q"] == pytest.approx([0.5, 0.5, math.acos(-1 / 4) / (2 * math.pi)], abs=0.02)


def test_orders_within_the_cell():
    found = poles("ladder", "--temperatures=2", J_rung=1, J_leg=-1)
    assert found["q"] == [0] and np.array(found["amplitudes"]) == pytest.approx(np.array([[1, 0], [-1, 0]]) / 2**0.5)
    found = poles(run(["1/2", "1"], [(0, 1, [0], "J"), (1, 0, [1], "J")], 6), "--temperatures=2", J=1)
    (small, _), (large, _) = found["amplitudes"]
    assert found["q"] == [0] and -large < small < -0.2


def test_a_length_does_not_depend_on_the_choice_among_equal_modes():
    rows = [poles("kagome", "--q=0,0", "--temperatures=2", "--order", n, J1=1)["correlation_length"] for n in (8, 13)]
    assert all(abs(row["value"] - rows[1][0]["value"]) < 2 * row["error"] < 1e-3 for row in rows[0])


def test_a_larger_cell_has_the_same_neel_point():
    steps = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 0, -1], [0, 1, -1], [1, 1, -1]]
    found = poles(run(["1/2", "1/2"], [(0, 1, step, "J") for step in steps], 10), J=1)
    assert found["q"] == [0, 0, 0] and found["amplitudes"][1][0] == pytest.approx(-(0.5**0.5))
    plain = poles("simple_cubic", "--order=10", J1=1)
    assert found["critical_temperature"] == pytest.approx(plain["critical_temperature"], rel=1e-6)


def test_a_ferrimagnet_orders_somewhat_below_its_mean_field_temperature():
    """That is z sqrt(S (S + 1) s (s + 1)) / 3. On this lattice equal spins 1/2 reach 0.69 of it."""
    corners = [[-x, -y, -z] for x in (0, 1) for y in (0, 1) for z in (0, 1)]
    model = run(["1/2", "1"], [(0, 1, corner, "J") for corner in corners], 10)
    found = poles(model, J=1)
    own, other = found["critical_temperature"], poles(model, "--quantity=structure-factor", J=1)["critical_temperature"]
    assert found["q"] == [0, 0, 0] and found["amplitudes"][0][0] < 0
    assert 0.65 < own["value"] / (8 * 1.5**0.5 / 3) < 0.78
    assert abs(own["value"] - other["value"]) < 2 * math.hypot(own["error"], other["error"])


def test_the_ising_chain_has_its_correlation_length_and_mean_field():
    """With u = tanh(J / 4 T), xi^2 = u / (1 - u)^2 and 4 T chi(1/2) = exp(J / 2 T)."""
    series = run(["1/2"], [(0, 0, [1], "J", "zz")], 10, "--axes=z")
    found = poles(series, "--temperatures=0.3,1,4", f"--weak-coupling={1.6 / math.exp(1.25)}", J=1)
    for row in found["correlation_length"]:
        u = math.tanh(1 / (4 * row["T"]))
        assert abs(row["value"] - math.sqrt(u) / (1 - u)) <= 2 * row["error"] + 1e-14 < 0.02
    value, error = found["mean_field_temperature"].values()
    assert abs(value - 0.4) < 2 * error < 0.01
    text = htseries("poles", series, "--set=J=1", "--weak-coupling=1e-4").stdout
    assert "no mean-field estimate" in text and "T_MF" not in text


def test_weak_couplings_of_the_model_give_the_mean_field_estimate():
    htseries("run", TOP / "tests/inputs/chains_in_3d.toml", "--correlations", "--order=6")
    own = poles("chains_in_3d.h5", J=1, Jp=-0.3)
    alone = poles("chain", "--weak-coupling=1.2", J1=1)["mean_field_temperature"]
    value, error = own["mean_field_temperature"].values()
    assert own["q"] == [0.5, 0, 0] and abs(value - alone["value"]) < 2 * error < 0.05
    assert poles("chains_in_3d.h5", J=1, Jp=0.8)["mean_field_temperature"] is None


def test_no_thermodynamic_value_lies_below_the_neel_point():
    """Which is 0.946(1) J."""
    for quantity in ("chi", "energy"):
        values, errors = evaluate("simple_cubic", quantity, {"J1": 1}, [0.9, 1.1])
        assert np.isnan([values[0], errors[0]]).all() and np.isfinite([values[1], errors[1]]).all()
    assert np.isfinite(evaluate("simple_cubic", "chi", {"J1": 1}, [0.9], "--raw")[0]).all()
