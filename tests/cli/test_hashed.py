"""The ways of the hashed engine that the seeded models do not reach, against dense matrices."""

import itertools
import subprocess
from pathlib import Path

import pytest

from against_oracle import check
from hamiltonians import seeded, write
from program import command, htseries


def bond(a, b, offset, coupling, form="heisenberg"):
    return {"from": a, "to": b, "coupling": coupling, "form": form} | ({"offset": offset} if offset else {})


def test_pairs_in_three_dimensions():
    bonds = [bond(0, 0, [1, 0, 0], "J"), bond(0, 0, [0, 1, 0], "J", "xy"), bond(0, 0, [0, 0, 1], "D", "dm_x")]
    check({"spins": ["1/2"], "bonds": bonds}, 3, "--engine=hashed", "--axes=y", axes="y", pairs=True)


def test_a_molecule_that_is_larger_than_its_clusters():
    bonds = [bond(i, (i + 1) % 7, [], "J", "dm_z" if i == 2 else "planar") for i in range(7)]
    model = {"spins": ["1", *["1/2"] * 6], "bonds": bonds}
    check(model, 3, "--engine=hashed", "--field-order=all", "--axes=z", axes="z", powers=[6, 40])
    check(model, 1, "--engine=hashed", "--axes=x", axes="x", pairs=True)


def test_flint_amplitudes_and_a_rank_that_grows_by_two():
    onsite = [{"site": 0, "coupling": "D", "form": "xz"}]
    model = {"spins": ["7/2", "2"], "bonds": [bond(0, 1, [], "K", "biquadratic")], "onsite": onsite}
    check(model, 3, "--engine=hashed", "--amplitudes=flint", "--axes=x", axes="x")


def test_a_stopped_run_goes_on_with_other_ranks_and_its_bonds_in_another_order():
    bonds = [bond(0, 0, offset, "J") | {"factor": i + 1} for i, offset in enumerate([[1, 0], [0, 1], [1, 1]])]
    options = ["--engine=hashed", "--checkpoint=saved"]
    words = ["run", write({"spins": ["1/2"], "bonds": bonds}), "--order=3", "--correlations", "--output=result.h5"]
    for polls in itertools.count(20, 20):
        htseries(*words, *options, f"--stop-after-polls={polls}", status=75)
        if any(Path("saved").glob("*small-*")):
            break
    check({"spins": ["1/2"], "bonds": bonds[::-1]}, 3, *options, axes="z", pairs=True, ranks=2)


@pytest.mark.long
def test_a_run_may_stop_anywhere():
    model, order = seeded(1, "u1_z", 0, effort=1500)
    options = ["--engine=hashed", "--checkpoint=saved"]
    words = ["run", write(model), "--order", order, "--correlations", "--output=result.h5", *options]
    statuses = (
        subprocess.run(command(*words, f"--stop-after-polls={2**k}", ranks=k % 3), capture_output=True).returncode
        for k in range(30)
    )
    assert next(statuses) == 75 and next(status for status in statuses if status != 75) == 0
    check(model, order, *options, pairs=True)
