#!/usr/bin/env python3
"""Holds `htseries plan` against the runs of seeded random models, of all dimensions and on all engines.

tools/plans.py [FIRST_SEED [COUNT]]
"""

import itertools
import os
import re
import resource
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random

from program import command

# The dimension and the engine, in turn.
KINDS = [(2, "graphs"), (1, "compressed"), (3, "graphs"), (0, "compressed"), (1, "hashed"), (2, "graphs")]
KINDS += [(1, "compressed"), (3, "graphs"), (0, "hashed"), (1, "graphs")]


def model_text(random: Random, dimension: int) -> str:
    """Each site is joined to the next, and the cell to its neighbour along each axis. Then come further bonds."""
    sites = random.randint(6, 12) if dimension == 0 else random.randint(1, 3)
    kinds = random.choice([["1/2"], ["1/2"], ["1/2", "1"], ["1"], ["3/2"]])
    bonds = {(site, site + 1, (0,) * dimension) for site in range(sites - 1)}
    for axis in range(dimension):
        bonds.add((random.randrange(sites), random.randrange(sites), tuple(int(a == axis) for a in range(dimension))))
    offsets = [offset for offset in itertools.product((-1, 0, 1), repeat=dimension) if offset >= (0,) * dimension]
    for _ in range(random.randint(1, sites)):
        a, b, offset = random.randrange(sites), random.randrange(sites), random.choice(offsets)
        if any(offset) or a < b:
            bonds.add((a, b, offset))
    names = ["J1", "J2", "J3"][: random.choice([1, 2, 2, 3])]
    spins = ", ".join(f'"{random.choice(kinds)}"' for _ in range(sites))
    lines = [
        f'{{ from = {a}, to = {b}, offset = {list(o)}, coupling = "{random.choice(names)}" }},\n'
        for a, b, o in sorted(bonds)
    ]
    return f"[model]\nspins = [{spins}]\nbonds = [\n{''.join(lines)}]\n"


@dataclass
class Cost:
    seconds: float
    megabytes: float


def planned(words: list[str]) -> Cost | None:
    """The memory is that of the line for sbatch."""
    done = subprocess.run(command("plan", *words), capture_output=True, text=True)
    found = re.search(r"core-hours: (\S+).*--mem-per-cpu=(\d+)M", done.stdout, flags=re.S)
    return Cost(3600 * float(found[1]), float(found[2])) if found else None


def measured(words: list[str], limit: float) -> Cost:
    """The limit is of processor time, as all times here are."""
    line = command("run", *words, "--force", f"--checkpoint={tempfile.mkdtemp(dir='.')}")
    process = subprocess.Popen(line, stderr=subprocess.DEVNULL)
    resource.prlimit(process.pid, resource.RLIMIT_CPU, (round(limit), round(limit)))
    _, status, usage = os.wait4(process.pid, 0)
    return Cost(usage.ru_utime + usage.ru_stime if status == 0 else float("inf"), usage.ru_maxrss / 1024)


def request(seed: int, least: float, most: float) -> tuple[list[str], Cost] | None:
    """At the lowest order whose plan is above `least` seconds, unless that is above `most`."""
    dimension, engine = KINDS[seed % len(KINDS)]
    Path("m.toml").write_text(model_text(Random(seed), dimension))
    order = 6
    while order <= 60:
        words = ["m.toml", f"--order={order}", f"--engine={engine}", "--memory=2G"]
        plan = planned(words)
        if plan is None or plan.seconds > most:
            return None
        if plan.seconds > least:
            return words, plan
        # The chain engines need as many powers of H for an odd order as for the next.
        order += 1 if engine == "graphs" and plan.seconds > 0.1 else 2
    return None


def main() -> None:
    """Each kind in turn tries its seeds until one has an order of the right cost. Runs that turn out shorter than
    5 s do not count towards COUNT, but their plans are judged too."""
    first, count = (int(word) for word in [*sys.argv[1:], *["1000", "40"][len(sys.argv) - 1 :]])
    print("| Seed | Dimension | Engine | Order | Planned | Took | Asked for | Used |\n" + "|---" * 8 + "|")
    seeds = [itertools.count(first + kind, len(KINDS)) for kind in range(len(KINDS))]
    rows: list[tuple[Cost, Cost]] = []
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        while sum(run.seconds > 5 for _, run in rows) < count:
            seed, (words, plan) = next(
                (seed, found) for seed in seeds[len(rows) % len(KINDS)] if (found := request(seed, 5.5, 13))
            )
            run = measured(words, 20 * plan.seconds)
            rows.append((plan, run))
            cells = [seed, *KINDS[seed % len(KINDS)], words[1].removeprefix("--order=")]
            cells += [f"{plan.seconds:.1f} s", f"{run.seconds:.1f} s"]
            cells += [f"{plan.megabytes:.0f} MB", f"{run.megabytes:.0f} MB"]
            print("|", " | ".join(map(str, cells)), "|", flush=True)
    ratios = [run.seconds / plan.seconds for plan, run in rows]
    print(
        f"\n{sum(0.5 <= ratio <= 2 for ratio in ratios)} of {len(rows)} plans lie within a factor 2;",
        f"the runs took {min(ratios):.2f} to {max(ratios):.2f} times their plans.",
        f"{sum(run.megabytes > plan.megabytes for plan, run in rows)} took more memory than was asked for.",
    )


if __name__ == "__main__":
    main()
