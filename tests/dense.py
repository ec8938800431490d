"""Models for tests, and their series from dense matrices."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

from program import export, htseries


@dataclass
class Model:
    twice_spins: list
    bonds: list  # of (from, to, offset, coupling, factor)

    def couplings(self):
        return list(dict.fromkeys(bond[3] for bond in self.bonds))

    def write(self, path="model.toml"):
        spins = ", ".join(f'"{twice}/2"' for twice in self.twice_spins)
        bonds = "".join(
            f'{{ from = {a}, to = {b}, offset = {list(offset)}, coupling = "{name}", factor = "{factor}" }},\n'
            for a, b, offset, name, factor in self.bonds
        )
        Path(path).write_text(f"[model]\nspins = [{spins}]\nbonds = [\n{bonds}]\n")
        return path

    def open_chain(self, cells):
        size = len(self.twice_spins)
        bonds = [
            (cell * size + a, (cell + offset[0]) * size + b, (), name, factor)
            for cell in range(cells)
            for a, b, offset, name, factor in self.bonds
            if 0 <= cell + offset[0] < cells
        ]
        return Model(self.twice_spins * cells, bonds)


def random_model(random, sites, highest_twice_spin, offsets, bonds):
    pairs = [(a, b, o) for a in range(sites) for b in range(sites) for o in offsets if a < b or any(o)]
    chosen = random.sample(pairs, min(bonds, len(pairs)))
    factors = [1, 1, 2, -1, Fraction(1, 3)]
    return Model(
        [random.randint(1, highest_twice_spin) for _ in range(sites)],
        [(*pair, random.choice(["J1", "J2", "K"]), random.choice(factors)) for pair in chosen],
    )


def compute(model, order, *options, ranks=0, field=2):
    """All of ln Z, as one series for each even power of the field."""
    path = model.write() if isinstance(model, Model) else model
    words = ["--order", order, "--field-order", field, "--output", "result.h5", "--force", *options]
    htseries("run", path, *words, ranks=ranks)
    return [export("result.h5", "lnz", "--field-power", k) for k in range(0, field + 1, 2)]


def at_point(series, values, order):
    """The coefficient of each power of beta."""
    sums = [Fraction(0)] * (order + 1)
    for (n, *exponents), coefficient in series.items():
        sums[n] += coefficient * math.prod(value**e for value, e in zip(values, exponents, strict=True))
    return sums


def block_traces(model, values, states, order):
    """tr (12 H)^n among states that count each site's steps down from S^z = S. All entries are whole."""
    index = {state: i for i, state in enumerate(states)}
    h = np.zeros((len(states), len(states)), np.int64)
    spins = model.twice_spins
    for (a, b, _, name, factor), state in itertools.product(model.bonds, states):
        strength = int(3 * factor * values[name])
        h[index[state], index[state]] += strength * (spins[a] - 2 * state[a]) * (spins[b] - 2 * state[b])
        for up, down in ((a, b), (b, a)):
            moved = tuple(k - (site == up) + (site == down) for site, k in enumerate(state))
            if moved in index:
                h[index[moved], index[state]] += 2 * strength * state[up] * (spins[up] - state[up] + 1)
    assert int(np.abs(h).sum(axis=0).max()) ** ((order + 1) // 2) < 2**63
    powers = [np.linalg.matrix_power(h, n).astype(object) for n in range((order + 1) // 2 + 1)]
    return [int((powers[n // 2] * powers[n - n // 2].T).sum()) for n in range(order + 1)]


def logarithm(z):
    """Of a power series in two variables that starts with 1."""
    result, power, rest = 0 * z, 0 * z, z.copy()
    rest[0, 0], power[0, 0] = 0, 1
    for m in range(1, sum(z.shape)):
        product = 0 * z
        for (k, n), coefficient in np.ndenumerate(rest):
            product[k:, n:] += coefficient * power[: len(z) - k, : z.shape[1] - n]
        power = product
        result += Fraction((-1) ** (m + 1), m) * power
    return result


def molecule_lnz(model, values, order, field):
    """Entry [j][n] is the coefficient of (beta h)^(2 j) beta^n in the whole molecule's ln Z."""
    states = sorted(itertools.product(*(range(twice + 1) for twice in model.twice_spins)), key=sum)
    z = np.zeros((field // 2 + 1, order + 1), object)
    for steps, block in itertools.groupby(states, key=sum):
        moment = Fraction(sum(model.twice_spins), 2) - steps
        for n, trace in enumerate(block_traces(model, values, list(block), order)):
            for j in range(len(z)):
                z[j, n] += moment ** (2 * j) * trace / ((-12) ** n * math.factorial(n) * math.factorial(2 * j))
    return logarithm(z / len(states))


def lnz_per_site(model, values, order, field):
    if not model.bonds[0][2]:
        return (molecule_lnz(model, values, order, field) / len(model.twice_spins)).tolist()
    cells = order * max(abs(bond[2][0]) for bond in model.bonds) + 1
    longer, shorter = (molecule_lnz(model.open_chain(c), values, order, field) for c in (cells, cells - 1))
    return ((longer - shorter) / len(model.twice_spins)).tolist()
