"""Runs htseries and reads its tables, for the scripts here and for the tests. HTSERIES names the program."""

import os
import subprocess
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

TOP = Path(__file__).resolve().parent.parent
PROGRAM = os.environ.get("HTSERIES", str(TOP / "build/release/htseries"))

Array = NDArray[np.float64]
Table = list[dict[str, str]]
# The power of beta and the couplings' exponents, to the coefficient.
Series = dict[tuple[int, ...], Fraction]


def launcher(ranks: int) -> list[str]:
    """For 0 ranks the program runs without MPI."""
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-n", str(ranks)] if ranks else []


def command(*words: object, ranks: int = 0) -> list[str]:
    return [*launcher(ranks), PROGRAM, *map(str, words)]


def htseries(*words: object, ranks: int = 0, status: int = 0) -> "subprocess.CompletedProcess[str]":
    done = subprocess.run(
        command(*words, ranks=ranks), stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace"
    )
    if done.returncode != status:
        raise RuntimeError(f"{done.args} gave status {done.returncode}, not {status}:\n{done.stderr}")
    return done


def table(text: str) -> Table:
    names, *rows = [line.split("\t") for line in text.splitlines() if not line.startswith("#")]
    return [dict(zip(names, row, strict=True)) for row in rows]


def published(name: str) -> Table:
    return table((TOP / "tests/published" / f"{name}.tsv").read_text())


def column(rows: Table, name: str) -> Array:
    return np.array([float(row[name]) for row in rows])


def export(series: object, quantity: str, *options: object) -> Series:
    rows = [list(row.values()) for row in table(htseries("export", series, "--quantity", quantity, *options).stdout)]
    return {tuple(map(int, row[:-1])): Fraction(row[-1]) for row in rows}


def evaluate(
    series: object, quantity: str, couplings: dict[str, float], temperatures: Iterable[float], *options: object
) -> tuple[Array, Array]:
    """The values and their errors."""
    settings = [f"--set={name}={value}" for name, value in couplings.items()]
    listed = ",".join(map(str, temperatures))
    rows = table(htseries("eval", series, "--quantity", quantity, *settings, "--temperatures", listed, *options).stdout)
    return column(rows, "value"), column(rows, "error")
