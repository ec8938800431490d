"""Plans against runs. Times are the processor's, so other work on the machine does not count."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from plans import measured, planned
from program import TOP, command, htseries

INPUTS = TOP / "tests/inputs"

pytestmark = pytest.mark.skipif("HTSERIES_SANITIZED" in os.environ, reason="the sanitizers take time and memory")


def test_the_trials_of_a_run_keep_within_its_memory():
    run = measured([str(INPUTS / "tube.toml"), "--memory=151M"], limit=1e6)
    assert run.seconds < float("inf") and run.megabytes < 151


@pytest.mark.parametrize("engine", ["auto", "compressed", "hashed", "graphs"])
def test_the_plan_of_a_large_cell_keeps_within_its_memory(engine):
    around = 240
    pairs = [(site, *step) for site in range(around) for step in (((site + 1) % around, 0), (site, 1))]
    bonds = "".join(f'{{ from = {a}, to = {b}, offset = [{cell}], coupling = "J" }},\n' for a, b, cell in pairs)
    Path("m.toml").write_text(f"[model]\nspins = {['1/2'] * around}\nbonds = [\n{bonds}]\n")
    line = command("plan", "m.toml", "--order=2", "--memory=150M", f"--engine={engine}")
    _, status, usage = os.wait4(subprocess.Popen(line).pid, 0)
    assert os.waitstatus_to_exitcode(status) in ((0,) if engine in ("auto", "graphs") else (0, 2))
    assert usage.ru_maxrss < 150 * 1024


def test_a_molecule_of_thirty_large_spins_gets_the_cheapest_engine():
    assert re.search("engine: (.*)", htseries("plan", INPUTS / "fe30.toml", "--order=8").stdout)[1].startswith("graphs")


@pytest.mark.long
def test_a_lattice_with_three_shells_of_neighbours_is_planned_within_a_factor_two():
    words = [str(INPUTS / "cubic_three_shells.toml"), "--memory=2G"]
    plan, run = planned(words), measured(words, limit=1e6)
    assert 0.5 < run.seconds / plan.seconds < 2 and run.megabytes < plan.megabytes
