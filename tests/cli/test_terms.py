"""Models beyond Heisenberg exchange, as files and as runs of several parts. test_hamiltonians.py has their series."""

import json
import runpy
from fractions import Fraction
from pathlib import Path

import pytest

from program import TOP, export, htseries, table

GOOD = """order = 2
field_order = 2
correlations = false
axes = ["z", "x"]
[model]
spins = ["1", "1/2", "1/2"]
bonds = [
  { from = 0, to = 1, offset = [0], coupling = "J" },
  { from = 1, to = 2, offset = [1], coupling = "A", form = "dm_z" },
  { from = 1, to = 2, offset = [0], coupling = "A", form = "xy" },
]
onsite = [
  { site = 0, coupling = "D", form = "xz" },
]
rings = [
  { sites = [1, 2, 2, 1], offsets = [[0], [0], [1], [1]], coupling = "K" },
]
"""


def refusal(*words):
    return htseries(*words, status=2).stderr


def chain(*forms, spin="1/2", more=""):
    bonds = ", ".join(f'{{ from = 0, to = 0, offset = [1], coupling = "J", form = "{form}" }}' for form in forms)
    Path("m.toml").write_text(f'[model]\nspins = ["{spin}"]\nbonds = [{bonds}]\n{more}')
    return "m.toml"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("field_order = 2", 'field_order = "some"', 2, '"all"'),
        ("field_order = 2", 'field_order = "all"', 2, "none of x, y and z"),
        ("field_order = 2", "field_order = 4", 2, "gives chi along every axis"),
        ("false", '"yes"', 3, "true or false"),
        ('"x"]', '"w"]', 4, "is no axis"),
        ('["z", "x"]', "[]", 4, "is empty"),
        ('"dm_z"', '"dm"', 9, "has no form"),
        (
            '1, to = 2, offset = [0], coupling = "A", form = "xy"',
            '2, to = 1, offset = [-1], coupling = "A", form = "dm_z"',
            10,
            "repeats that of line 9",
        ),
        ('"xz" },', '"xz" }, { site = 0, coupling = "D", form = "zx" },', 13, "repeats that of line 13"),
        (', form = "xz"', "", 13, "'form' is missing"),
        ('"xz"', '"planar"', 13, "has no form"),
        ("site = 0", "site = 3", 13, "no site 3"),
        ('"D"', '"T"', 13, "names a column"),
        ('"K"', '"beta"', 16, "names a column"),
        ("[1, 2, 2, 1]", "[1, 2, 2]", 16, "four 'sites'"),
        ("[1, 2, 2, 1]", "[0, 2, 2, 1]", 16, "equal spins"),
        ("[1], [1]]", "[0], [1]]", 16, "one spin twice"),
        ("offsets = [[0], [0], [1], [1]], ", "", 16, "four 'offsets'"),
        ("[1], [1]]", "[1, 0], [1]]", 16, "each dimension"),
        ('"K" },', '"K" }, { sites = [2, 2, 1, 1], offsets = [[3], [2], [2], [3]], coupling = "K" },', 16, "repeats"),
        ('"1/2", "1/2"', '"2", "2"', 16, "spins up to 3/2"),
    ],
)
def test_bad_term_is_named_with_its_line(old, new, line, cause):
    Path("m.toml").write_text(GOOD.replace(old, new))
    message = refusal("run", "m.toml")
    assert f"m.toml:{line}: " in message and cause in message


def test_forms_in_capitals_and_terms_as_tables_are_the_same_model():
    Path("a.toml").write_text(GOOD)
    tables = '[[model.onsite]]\nsite = 0\ncoupling = "D"\nform = "ZX"\n'
    start, end = GOOD.index("onsite"), GOOD.index("rings")
    Path("b.toml").write_text(
        "\ufeff" + (GOOD[:start] + GOOD[end:]).replace("dm_z", "DM_Z").replace('"x"', '"X"') + tables
    )
    for name in "ab":
        htseries("run", f"{name}.toml", "--engine", "hashed")
    htseries("combine", "a.h5", "b.h5", "--output", "both.h5")
    assert export("both.h5", "chi", "--axis", "x") == export("a.h5", "chi", "--axis", "x") != export("a.h5", "chi")
    assert "known along z" in refusal("export", "a.h5", "--axis", "y").replace("x and ", "")


@pytest.mark.parametrize("forms", [("planar", "zz"), ("xx", "yy", "zz")])
def test_isotropic_exchange_is_found_however_it_is_written(forms):
    htseries("run", chain(*forms), "--order", 12)
    assert table(htseries("list", "m.h5").stdout)[0]["orders"] == "h^0,h^2: 12"
    for axis in ("x", "powder"):
        assert export("m.h5", "chi", "--axis", axis) == export("chain", "chi", "--order", 12)


def test_biquadratic_exchange_of_spins_one_half_is_a_constant_and_a_bond():
    """(A.B)^2 = 3/16 - A.B / 2."""
    htseries("run", chain("biquadratic"), "--order", 6)
    expected = {key: value * Fraction(-1, 2) ** key[0] for key, value in export("chain", "lnz", "--order", 6).items()}
    assert export("m.h5", "lnz") == {**expected, (1, 1): Fraction(-3, 16)}


@pytest.mark.parametrize("engine", ["auto", "hashed", "graphs"])
def test_terms_that_are_constant_leave_free_spins(engine):
    Path("m.toml").write_text('[model]\nspins = ["1/2"]\nonsite = [{ site = 0, coupling = "D", form = "zz" }]')
    htseries("run", "m.toml", "--order", 4, "--engine", engine)
    assert export("m.h5", "energy") == {(0, 1): Fraction(1, 4)}
    assert export("m.h5", "chi", "--axis", "x") == {(0, 0): Fraction(1, 4)}


def test_all_orders_of_the_field_give_a_dimer_any_power():
    """Z = exp(3x/4) + exp(-x/4) (1 + 2 cosh(y)), so that the term of ln Z in x is -tanh(y/2)^2 / 4."""
    htseries("run", "dimer", "--order", 3, "--field-order", "all", "--output", "m.h5")
    tanh = [Fraction(0), Fraction(1)]  # from tanh' = 1 - tanh^2
    square = lambda n: sum(tanh[i] * tanh[n - i] for i in range(n + 1))  # noqa: E731
    while len(tanh) < 41:
        tanh.append(-square(len(tanh) - 1) / len(tanh))
    assert export("m.h5", "lnz", "--field-power", 40)[1, 1] == -square(40) / 2**40 / 8
    assert "at most" in refusal("export", "m.h5", "--field-power", 5000)


def test_one_g_scales_the_field():
    htseries("run", chain("heisenberg", spin="1", more='g = ["gNi"]'), "--order", 3, "--field-order", "all")
    htseries("run", "spin1_chain", "--order", 3, "--field-order", 16, "--engine", "hashed", "--output", "plain.h5")
    plain = export("plain.h5", "lnz", "--field-power", 16)
    assert export("m.h5", "lnz", "--field-power", 16) == {(*key, 16): value for key, value in plain.items()}


def test_requests_that_cannot_be_met_name_what_can():
    assert "which only z is" in refusal("plan", "xxz_chain", "--field-order", "all", "--axes", "x")
    assert "one g for all sites" in refusal("plan", "mixed_chain_two_g", "--field-order", "all")
    assert "--response-order" in refusal("plan", "chain", "--order", 4, "--response-order", 5)
    assert "--axes" in refusal("plan", "chain", "--axes", "z,powder")
    htseries("run", "xxz_chain", "--order", 3, "--field-order", "all", "--output", "m.h5")
    assert "take the axis z" in refusal("export", "m.h5", "--axis", "x", "--field-power", 2)
    assert "weak field" in refusal("export", "m.h5", "--axis", "powder", "--field-power", 2)
    assert "--correlations" in refusal("export", "m.h5", "--quantity", "response")
    assert "without responses along z" in refusal(
        "run", "xxz_chain", "--order", 3, "--field-order", "all", "--response-order", 2, "--output", "m.h5"
    ).replace("correlations", "responses")


def test_ratios_can_be_fixed_with_any_term_and_g():
    values = "[values]\nJ = 2\nA = 1\nD = -1\nK = 0.5\n"
    Path("m.toml").write_text(GOOD.replace("bonds", 'g = ["ga", "gb", "2"]\nbonds') + values)
    htseries("run", "m.toml", "--engine", "hashed")
    htseries("run", "m.toml", "--engine", "hashed", "--at-values", "--output", "fixed.h5")
    expected = {}
    for (n, _, a, d, k, *g), value in export("m.h5", "chi", "--axis", "x").items():
        expected[(n, n, *g)] = expected.get((n, n, *g), 0) + value * (-1) ** d / 2 ** (a + d + 2 * k)
    assert export("fixed.h5", "chi", "--axis", "x") == {key: value for key, value in expected.items() if value}


def pairs(series, quantity="correlation", *options):
    return table(htseries("export", series, "--quantity", quantity, *options).stdout)


def test_pairs_in_every_format_are_those_of_the_ising_chain():
    """<Sz(0) Sz(r)> = tanh(-x/4)^r / 4."""
    htseries("run", chain("zz"), "--order", 3, "--correlations")
    rows = {(row["offset"], row["n"]): Fraction(row["coefficient"]) for row in pairs("m.h5")}
    half = {(0, 0): 4, (1, 1): -16, (1, 3): 768, (2, 2): 64, (3, 3): -256}
    assert rows == {(str(s * r), str(n)): Fraction(1, c) for (r, n), c in half.items() for s in (1, -1)}
    text = lambda form: htseries("export", "m.h5", "--quantity", "correlation", "--format", form).stdout  # noqa: E731
    terms = json.loads(text("json"))["terms"]
    assert {(str(*term["offset"]), str(term["n"])): Fraction(term["coefficient"]) for term in terms} == rows
    Path("pairs.py").write_text(text("python"))
    assert runpy.run_path("pairs.py")["correlation"]((0, 0, (-2,)), 5, 2) == pytest.approx(0.4**2 / 64)
    assert "correlation[0, 0, {-2}][T_, J_] := (\n  (1/64) T^(-2) J^2\n);" in text("mathematica")
    assert r"a^{0, 0, (-2)}_{2} ={}& \frac{1}{64} J^{2}" in text("latex")


def test_run_of_several_parts_resumes_combines_and_verifies():
    words = ["run", "xxz_chain", "--correlations", "--field-order", "all", "--order"]
    htseries(*words, 3, "--output", "low.h5", "--engine", "hashed")
    htseries(*words, 5, "--response-order", 2, "--output", "whole.h5")
    for polls in (5, 20, 80):
        htseries(*words, 5, "--response-order", 2, "--output", "m.h5", "--stop-after-polls", polls, status=75)
    htseries(*words, 5, "--response-order", 2, "--output", "m.h5", ranks=2)
    htseries("combine", "low.h5", "m.h5", "--output", "both.h5")
    for quantity, source in (("correlation", "whole.h5"), ("response", "low.h5")):
        assert pairs("both.h5", quantity, "--axis", "y") == pairs(source, quantity, "--axis", "x")
    report = htseries("verify", "both.h5").stdout
    assert all(name in report for name in ("sums over all pairs", "hx^2", "response_xx", "correlation_zz"))


def test_extended_result_keeps_what_was_asked_for():
    htseries("run", "spin1_chain_d", "--order=5", "--field-order=all", "--axes=z", "--correlations", "--output=m.h5")
    htseries("run", "m.h5", "--order=6")
    htseries("run", "m.h5", "--order=6", "--no-correlations", "--field-order=2", "--output=bare.h5")
    found = [row["orders"] for row in table(htseries("list", "m_order6.h5", "bare.h5").stdout)]
    assert found == ["h^0,h^2,h^4,h^6,h^all,correlation_zz,response_zz: 6", "h^0,h^2: 6"]


def test_verify_finds_a_wrong_pair():
    htseries("run", "xxz_chain", "--order", 4, "--correlations", "--output", "m.h5")
    lines = htseries("export", "m.h5", "--format", "archive").stdout.splitlines()
    channels = [line for line in lines if line.startswith("# channel")]
    number = next(i for i, line in enumerate(channels) if "equal_time axes=xx" in line and "offset=-4" in line)
    Path("wrong.tsv").write_text("\n".join([*lines, f"4\t{number}\t0\t4\t1/7"]))
    assert "differs at beta^4 of correlation_xx" in htseries("verify", "wrong.tsv", status=1).stdout


def test_stored_pairs_and_axes_keep_opening():
    stored = TOP / "tests/formats/archive_v2_pairs.tsv"
    htseries("run", stored, "--order", 3, "--correlations", "--output", "m.h5")
    for axis in "xyz":
        assert pairs(stored, "response", "--axis", axis) == pairs("m.h5", "response", "--axis", axis)
