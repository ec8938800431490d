"""`fit`, on data from the Bethe ansatz, a thermal matrix-product state and exact diagonalisation."""

import json
from pathlib import Path

import numpy as np
import pytest

from program import TOP, column, htseries, published, table
from rings import j1j2, ring

MEASUREMENTS = TOP.parent / "shared/reference/measurements"
needs_files = pytest.mark.skipif(not MEASUREMENTS.exists(), reason="other people's files are not part of the project")
CURIE, GAS, MAGNETON = 0.375148, 8.314463, 6.717138e-5


def reference(name, quantity, lowest=0.0):
    rows = [row for row in published(name) if float(row["T"]) >= lowest]
    return column(rows, "T"), column(rows, quantity)


def save(temperatures, values, name="chi.csv", noise=0.0, seed=0):
    values = values * (1 + noise * np.random.default_rng(seed).normal(size=len(values)))
    heading = "chi (cm^3/mol)" if name.startswith("chi") else "C (J/(mol K))"
    np.savetxt(name, np.array([temperatures, values]).T, delimiter=",", header=f"T (K),{heading}", comments="")
    return name


def fit(*words):
    return json.loads(htseries("fit", *words, "--format=json").stdout)


def pulls(result, **truth):
    return np.array(
        [(result["parameters"][k]["value"] - v) / result["parameters"][k]["error"] for k, v in truth.items()]
    )


def values(result, *names):
    return [result["parameters"][name]["value"] for name in names]


def cugeo3(seed):
    t, chi = reference("j1j2_alpha035", "chi")
    return save(160 * t, CURIE * 2.2**2 * chi / 160, noise=0.005, seed=seed), {"J1": 160, "J2": 56, "g": 2.2}


def ferromagnetic(seed):
    t = np.geomspace(0.45, 8, 150)
    chi = ring(16, j1j2(-1, 0.5), t)["chi"]
    return save(50 * t, CURIE * 2.2**2 * chi / 50, noise=0.005, seed=seed), {"J1": -50, "J2": 25, "g": 2.2}


@pytest.mark.parametrize("coupling", [0.5, 10, 2000])
def test_couplings_of_any_size_are_found(coupling):
    t, chi = reference("bethe_chain", "chi")
    measurable = (coupling * t >= 1.8) & (coupling * t <= 800) if coupling > 1 else t >= 0.8
    data = save(coupling * t[measurable], CURIE * 2.1**2 * chi[measurable] / coupling)
    assert values(fit("chain", data), "J1", "g") == pytest.approx([coupling, 2.1], rel=3e-3)


@pytest.mark.parametrize("source", [cugeo3, ferromagnetic])
def test_frustrated_chains_are_recovered_within_their_errors(source):
    data, truth = source(1)
    result = fit("j1j2_chain", data)
    assert all(abs(pulls(result, **truth)) < 3)
    assert result["parameters"]["J1"]["error"] < 0.05 * abs(truth["J1"])


def test_one_sigma_covers_the_truth_in_two_of_three_fits():
    t, chi = reference("bethe_chain", "chi", 0.2)
    all_pulls = [
        pulls(fit("chain", save(30 * t, CURIE * 4 * chi / 30, noise=0.005, seed=seed), "--order=20"), J1=30, g=2)
        for seed in range(200)
    ]
    assert all(0.6 <= share <= 0.8 for share in np.mean(np.abs(all_pulls) < 1, axis=0))


@pytest.mark.long
@pytest.mark.parametrize("source", [cugeo3, ferromagnetic])
def test_coverage_for_frustrated_chains(source):
    all_pulls = [pulls(fit("j1j2_chain", data), **truth) for data, truth in map(source, range(200))]
    shares = np.mean(np.abs(all_pulls) < 1, axis=0)
    print("covered:", shares)
    assert all(0.6 <= share <= 0.8 for share in shares)


def test_backgrounds_of_very_different_size():
    t, chi = reference("bethe_chain", "chi", 0.1)
    x = chi / 100 / (1 + 8 * chi / 100)
    data = save(100 * t, CURIE * 4 * x - 1e-4 + 0.002 / (100 * t + 3), noise=1e-5)
    result = fit("chain", data, "--with=constant,theta,interchain")
    assert all(abs(pulls(result, J1=100, g=2, constant=-1e-4, impurity=0.002, theta=-3, interchain=8)) < 3.5)
    assert result["parameters"]["constant"]["error"] < 1e-6


def test_chi_and_heat_of_two_samples_together():
    t, chi = reference("bethe_chain", "chi", 0.2)
    _, heat = reference("bethe_chain", "heat", 0.2)
    save(10 * t, 2 * CURIE * 2.1**2 * chi / 10, noise=0.003)
    save(10 * t, GAS * heat + 1e-4 * (10 * t) ** 3, "heat.csv", noise=0.02, seed=1)
    words = ["chi.csv", "--spins-per-formula=2", "heat.csv", "--spins-per-formula=1", "--t-max=30", "--with=lattice"]
    result = fit("chain", *words, "--plot=fit.svg", "--curve=curve.tsv")
    assert all(abs(pulls(result, J1=10, g=2.1, lattice=1e-4)) < 3)
    assert [d["rms_relative_residual"] for d in result["datasets"]] == pytest.approx([0.003, 0.02], rel=0.3)
    curve = [row for row in table(Path("curve.tsv").read_text()) if row["dataset"] == "1"]
    assert max(column(curve, "value")) == pytest.approx(2 * CURIE * 2.1**2 * 0.0146926, rel=2e-3)
    assert "residual" in Path("fit.svg").read_text()
    assert "not replaced" in htseries("fit", "chain", "chi.csv", "--curve=heat.csv", status=2).stderr


def test_the_window_ends_where_the_series_does():
    t, chi = reference("bethe_chain", "chi")
    result = fit("chain", save(100 * t, CURIE * 4 * chi / 100), "--order=12")
    assert result["datasets"][0]["points_cut"] > 5 and 10 < result["datasets"][0]["window"]["t_min"] < 60
    assert values(result, "J1") == pytest.approx([100], rel=2e-3)


def test_the_field_of_the_measurement_is_used():
    t = np.geomspace(0.8, 10, 40)
    field = 2 * MAGNETON * 30000 / 10
    data = save(10 * t, CURIE * 4 * ring(14, j1j2(1, 0), t, field=field)["magnetization"] / field / 10)
    result = fit("chain", data, "--field=30000")
    assert values(result, "J1", "g") == pytest.approx([10, 2], rel=1e-4)
    assert abs(values(fit("chain", data, "--field=30000", "--zero-field"), "J1")[0] - 10) > 0.01
    htseries("run", "chain")
    assert any("too large to neglect" in warning for warning in fit("chain.h5", data, "--field=30000")["warnings"])


def test_a_strong_field_cuts_only_its_own_points():
    t = np.geomspace(0.55, 5, 30)
    rows = [
        (10 * x, h, GAS * c)
        for h in (0, 90000)
        for x, c in zip(t, ring(14, j1j2(1, 0), t, field=2 * MAGNETON * h / 10)["heat"], strict=True)
    ]
    np.savetxt("heat.csv", rows, delimiter=",", header="T (K),H (Oe),C (J/(mol K))", comments="")
    htseries("run", "chain", "--order=20", "--field-order=6")
    result = fit("chain.h5", "heat.csv", "--curve=curve.tsv", "--plot=fit.svg")
    assert values(result, "J1") == pytest.approx([10], rel=2e-3)
    assert result["datasets"][0]["window"]["t_min"] == pytest.approx(5.5) and 30 < result["points"] < 60
    assert {row["field"] for row in table(Path("curve.tsv").read_text())} == {"0", "90000"}
    assert "90000 Oe" in Path("fit.svg").read_text()


@pytest.mark.parametrize(("j1", "j2", "coldest"), [(-20, 8, 2), (-19.4, 4.9, 5)])
def test_narrow_valleys_are_found(j1, j2, coldest):
    t = np.geomspace(coldest, 15 * coldest, 50)
    heat = GAS * ring(14, j1j2(j1, j2), t)["heat"] + 2.4e-3 * (t / coldest) ** 3
    result = fit("j1j2_chain", save(t, heat, "heat.csv", noise=0.003), "--with=lattice")
    assert values(result, "J1", "J2") == pytest.approx([j1, j2], rel=0.05)


def test_a_minimum_that_its_coldest_points_refute_does_not_lead():
    t = np.geomspace(2, 30, 50)
    data = save(t, 1.6 * ring(16, j1j2(5.8, -19.1), t)["chi"] + 1e-4, noise=0.003)
    assert values(fit("j1j2_chain", data, "--with=constant"), "J2")[0] < -10


def test_impurities_saturate_in_the_field():
    t, chi = reference("bethe_chain", "chi", 0.1)
    x = MAGNETON * 50000 / (100 * t)
    data = save(100 * t, CURIE * 4 * chi / 100 + 0.004 * np.tanh(x) / x / (100 * t))
    assert values(fit("chain", data, "--with=impurity", "--field=50000"), "impurity") == pytest.approx(
        [0.004], rel=0.01
    )


def test_a_signal_that_passes_through_zero():
    t, chi = reference("bethe_chain", "chi", 0.2)
    data = save(10 * t, CURIE * 4 * chi / 10 * np.random.default_rng(0).normal(1, 0.003, len(t)) - 0.012)
    result = fit("chain", data, "--with=constant")
    assert all(abs(pulls(result, J1=10, g=2, constant=-0.012)) < 3) and result["points"] == len(t)
    assert result["datasets"][0]["rms_relative_residual"] < 0.03


def test_a_wrong_scale_is_named():
    t, chi = reference("bethe_chain", "chi", 0.2)
    assert "--mass" in htseries("fit", "chain", save(10 * t, 1e4 * CURIE * 4 * chi / 10), status=2).stderr


def test_fixed_bounded_and_undetermined_parameters():
    data, _ = cugeo3(2)
    result = fit("j1j2_chain", data, "--order=16", "--fix=g=2.2", "--bound=J2=0:40")
    assert values(result, "g", "J2") == [2.2, 40] and result["parameters"]["J2"]["at_bound"]
    assert result["parameters"]["J2"]["error"] > 0 and result["parameters"]["g"]["error"] == 0
    t, heat = reference("bethe_chain", "heat", 0.3)
    result = fit("chain", save(10 * t, GAS * heat, "heat.csv", noise=0.01), "--with=g")
    assert result["parameters"]["g"]["undetermined"] and abs(pulls(result, J1=10)) < 3


def test_equally_good_minima_are_reported():
    t, chi = reference("bethe_chain", "chi", 0.3)
    result = fit("j1j2_chain", save(10 * t, CURIE * 4 * chi / 10, noise=0.002), "--order=16")
    assert values(result, "J1", "J2") == pytest.approx([10, 0], abs=0.3)
    assert any(values(other, "J1", "J2") == pytest.approx([0, 10], abs=0.5) for other in result["other_minima"])


def test_the_error_of_the_mass_goes_into_g():
    t, chi = reference("bethe_chain", "chi", 0.3)
    result = fit("chain", save(10 * t, CURIE * 4 * chi / 10), "--mass=25", "--mass-error=0.5")
    assert result["parameters"]["g"]["error"] == pytest.approx(0.02, rel=0.03)
    assert values(result, "g") == pytest.approx([2], abs=1e-3)
    assert result["parameters"]["J1"]["error"] < 1e-3


@pytest.mark.parametrize("factor", [0, 0.3, 5])
def test_a_failed_scan_is_named_and_left_out(factor):
    t, chi = reference("bethe_chain", "chi", 0.2)
    chi[20] *= factor
    result = fit("chain", save(20 * t, CURIE * 4 * chi / 20, noise=0.003))
    assert result["datasets"][0]["outlier_lines"] == [22] and all(abs(pulls(result, J1=20, g=2)) < 3)


def test_two_samples_that_disagree_in_their_mass_both_count():
    t, chi = reference("bethe_chain", "chi", 0.2)
    files = [save(20 * t, CURIE * g * g * chi / 20, f"chi{g}.csv", 0.003, int(100 * g)) for g in (2.1, 2.14)]
    result = fit("chain", *files)
    assert values(result, "g") == pytest.approx([2.12], abs=0.012) and "disagree" in str(result["warnings"])
    result = fit("chain", "--mass=10", "--mass-error=0.3", *files)
    assert values(result, "g") == pytest.approx([2.12], abs=0.005) and not result["warnings"]
    assert result["parameters"]["g"]["error"] == pytest.approx(2.12 * 0.03 / 2 / 2**0.5, rel=0.05)
    assert fit("chain", *files, "--sweep=1", "--weights=absolute")["datasets"][0]["weights"] == "relative"


@pytest.mark.parametrize(("j1", "j2"), [(22, 18), (20, 20)])
def test_a_nearly_uniform_alternating_chain(j1, j2):
    t = np.geomspace(8, 200, 60)
    chi = ring(14, ((0, 1, j1), (1, 1, j2)), t, cell=2)["chi"]
    result = fit("alternating_chain", save(t, CURIE * 4 * chi, noise=0.003), "--order=20")
    assert all(abs(pulls(result, J1=j1, J2=j2)) < 3)
    assert j1 != j2 or result["parameters"]["J1"]["error"] > 0.1


def test_a_curie_law_bounds_the_coupling():
    t = np.geomspace(2, 300, 50)
    assert fit("chain", save(t, CURIE / t, noise=0.003))["parameters"]["J1"]["error"] < 0.02


def test_the_right_model_seldom_drifts():
    t, chi = reference("bethe_chain", "chi", 0.1)
    data = CURIE * 4 * chi / 100 - 1e-4 + 0.002 / (100 * t + 3)
    fits = [fit("chain", save(100 * t, data, noise=0.003, seed=seed), "--with=constant,theta") for seed in range(15)]
    assert sum("drift" in str(result["warnings"]) for result in fits) <= 2


def test_too_few_points():
    assert "too few points" in htseries("fit", "chain", save([2, 3, 4], np.ones(3)), status=2).stderr


@needs_files
@pytest.mark.parametrize(
    "words",
    [
        "mpms_zfc_fc.rso.dat --molar-mass 320",
        "mpms3_dc_mode.dat",
        "ppms_vsm_mixed_sweeps.dat",
        "ppms_heat_capacity.dat --molar-mass 320 --with lattice",
        "origin_export_si.txt",
        "excel_decimal_comma.csv --spins-per-formula 2",
    ],
)
@pytest.mark.parametrize("series", ["chain", "j1j2_chain"])
def test_synthetic_files_of_instruments(series, words):
    name, *options = words.split()
    result = fit(series, MEASUREMENTS / name, *options)
    assert values(result, "J1") == pytest.approx([10], rel=2e-3)
    assert "heat" in name or values(result, "g") == pytest.approx([2.1], rel=1e-4)


@needs_files
def test_copper_nitrate():
    """Xiang et al., Sci. Rep. 7, 44643 (2017): J = 5.13 K, and a ratio of 0.23(1)."""
    words = [MEASUREMENTS / "public/copper-nitrate_M-T_6000Oe.xlsx", "--molar-mass=232.59", "--field=6000", "--sweep=1"]
    assert all(abs(pulls(fit("alternating_chain", *words, "--t-min=4"), J1=5.13, J2=0.23 * 5.13)) < 1.5)
    assert any("drift" in warning for warning in fit("alternating_chain", *words)["warnings"])
