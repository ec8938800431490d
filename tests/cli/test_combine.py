"""Results whose series have orders and checks of their own."""

import shutil
from pathlib import Path

import pytest

from program import TOP, evaluate, export, htseries, table


def listed(name):
    return table(htseries("list", name).stdout)[0]


def test_each_series_keeps_its_highest_order():
    htseries("run", "j1j2_chain", "--order=12", "--field-order=0", "--output=heat.h5", "--engine=compressed")
    htseries("run", "j1j2_chain", "--order=6", "--field-order=4", "--output=field.h5", "--engine=hashed")
    old = TOP / "tests/formats/result_v1.h5"
    htseries("run", "j1j2_chain", "--order=9", "--output=chi.h5", "--engine=compressed")
    htseries("combine", "field.h5", old, "heat.h5", "chi.h5", "--output=all.h5")
    row = listed("all.h5")
    assert (row["order"], row["field_order"], row["orders"]) == ("9", "2", "h^0: 12; h^2: 9; h^4: 6")
    assert row["checks"] == "h^0: hashed to 6, spare-primes to 12; h^2: hashed to 6, spare-primes to 9; h^4: none"
    for power, order in [(0, 12), (2, 9), (4, 6)]:
        options = ["--field-power", power]
        assert export("all.h5", "lnz", *options) == export("j1j2_chain", "lnz", *options, "--order", order)
    assert "--field-order=0" in htseries("export", "all.h5", "--quantity=heat").stdout
    assert "to order 12" in htseries("eval", "all.h5", "--quantity=heat", "--set=J1=1", "--set=J2=0").stdout
    assert "known to order 9" in htseries("eval", "all.h5", "--order=10", "--set=J1=1", "--set=J2=0", status=2).stderr

    assert "h^4: all orders up to 6" in htseries("verify", "all.h5", "--record", ranks=2).stdout
    assert "fresh-points to 12" in listed("all.h5")["checks"] and "h^4: fresh-points to 6" in listed("all.h5")["checks"]


def test_other_models_wrong_coefficients_and_an_existing_output_are_refused():
    assert "another model" in htseries("combine", "chain", "ladder", "--output=c.h5", status=2).stderr
    text = htseries("export", "chain", "--order=4", "--format=archive").stdout
    for changed in (text.replace("3/32", "5/32"), text.replace("fresh-points:4", "fresh-points:3")):
        Path("changed.tsv").write_text(changed)
        assert "checksum" in htseries("combine", "chain", "changed.tsv", "--output=c.h5", status=1).stderr
    assert not Path("c.h5").exists()
    Path("c.h5").write_text("mine")
    assert "--force" in htseries("combine", "chain", "chain_field", "--output=c.h5", status=2).stderr
    assert Path("c.h5").read_text() == "mine"


def test_verify_records_only_when_asked_and_only_what_has_passed():
    path = Path(shutil.copy(TOP / "tests/formats/archive_v1.tsv", "."))
    before = path.read_text()
    htseries("verify", path)
    assert path.read_text() == before and listed(path)["checks"].endswith("none")
    Path("changed.tsv").write_text(wrong := before.replace("3/32", "5/32"))
    htseries("verify", "changed.tsv", "--record", status=1)
    assert Path("changed.tsv").read_text() == wrong
    htseries("verify", path, "--record")
    assert path.read_text().startswith("# htseries series, format 2") and "fresh-points to 6" in listed(path)["checks"]
    assert "needs a file" in htseries("verify", "chain", "--record", status=2).stderr


@pytest.mark.parametrize(
    "change",
    [("order=4", "order=5"), ("run=0", "run=7"), ("kind=free", "kind=new"), ("field_power=4", "field_power=8")],
    ids=str,
)
def test_a_changed_list_of_series_is_refused(change):
    before, _, after = htseries("export", "ring4", "--order=4", "--format=archive").stdout.rpartition(change[0])
    Path("changed.tsv").write_text(before + change[1] + after)
    assert "not understood" in htseries("export", "changed.tsv", status=2).stderr


def test_the_field_terms_are_found_by_name_and_by_path():
    options = ["magnetization", {"J1": 1}, [0.6], "--field=0.4"]
    by_name, by_path = evaluate("chain", *options), evaluate(TOP / "data/chain.tsv", *options)
    assert by_name[0] == by_path[0] and by_path[1] < 1e-2 * by_path[0]
    assert export("chain_field", "chi") == export("chain", "chi", "--order=36")


def test_a_home_in_format_one_keeps_its_field_terms_apart(monkeypatch):
    Path("home/data").mkdir(parents=True)
    shutil.copy(TOP / "tests/formats/archive_v1.tsv", "home/data/own.tsv")
    Path("home/data/own_field.tsv").write_text(htseries("export", "j1j2_chain", "--order=3", "--format=archive").stdout)
    expected = export("j1j2_chain", "chi", "--field-power=2", "--order=3")
    monkeypatch.setenv("HTSERIES_HOME", "home")
    assert export("own", "chi", "--field-power=2") == expected


def test_every_shipped_series_has_a_check_on_record():
    rows = table(htseries("list").stdout)
    assert len(rows) > 20 and not any("none" in row["checks"] for row in rows)
