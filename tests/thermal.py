"""The curves of any small molecule from dense matrices in doubles. A model is the table `[model]` of its file."""

import math
from fractions import Fraction

import numpy as np

from hamiltonians import matrix_of
from oracle import terms_of, twice_spins_of

DIRECTIONS = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


def ring_of(model, cells):
    """A chain with bonds and on-site terms, closed after so many cells."""
    size = len(model["spins"])
    bonds = [
        {key: value for key, value in bond.items() if key != "offset"}
        | {"from": cell * size + bond["from"], "to": (cell + bond["offset"][0]) % cells * size + bond["to"]}
        for cell in range(cells)
        for bond in model["bonds"]
    ]
    onsite = [term | {"site": cell * size + term["site"]} for cell in range(cells) for term in model.get("onsite", [])]
    return {"spins": model["spins"] * cells, "g": model.get("g", []) * cells, "bonds": bonds, "onsite": onsite}


class Molecule:
    def __init__(self, model, values):
        self.sizes = [twice + 1 for twice in twice_spins_of(model)]
        self.energy = sum(
            values[entry["coupling"]]
            * float(Fraction(entry.get("factor", 1)))
            * self.term([i for _, i in sites], entry)
            for sites, entry in terms_of(model)
        )
        g = [
            values[name] if name in values else float(Fraction(name))
            for name in model.get("g") or ["1"] * len(self.sizes)
        ]
        self.moment = [sum(own * self.placed({i: self.spin(i)[a]}) for i, own in enumerate(g)) for a in range(3)]

    def spin(self, site):
        s = (self.sizes[site] - 1) / 2
        m = np.arange(s, -s - 1, -1)
        up = np.diag(np.sqrt(s * (s + 1) - m[1:] * (m[1:] + 1)), 1)
        return [(up + up.T) / 2, (up - up.T) / 2j, np.diag(m)]

    def placed(self, operators):
        product = np.ones((1, 1))
        for site, size in enumerate(self.sizes):
            product = np.kron(product, operators.get(site, np.eye(size)))
        return product

    def term(self, sites, entry):
        if len(sites) == 4:
            axes = np.arange(len(self.sizes))
            axes[sites] = np.roll(sites, 1)
            states = math.prod(self.sizes)
            cycle = np.eye(states)[np.arange(states).reshape(self.sizes).transpose(axes).ravel()]
            return cycle + cycle.T
        form = entry.get("form", "heisenberg")
        weights = matrix_of("heisenberg" if form == "biquadratic" else form).astype(float)
        first, second = self.spin(sites[0]), self.spin(sites[-1])
        total = sum(
            weights[a, b]
            * self.placed(
                {sites[0]: (first[a] @ first[b] + first[b] @ first[a]) / 2}
                if len(sites) == 1
                else {sites[0]: first[a], sites[1]: second[b]}
            )
            for a, b in zip(*weights.nonzero(), strict=True)
        )
        return total @ total if form == "biquadratic" else total

    def curves(self, temperatures, field=0.0, direction="z"):
        """Per site, under the names of the program's quantities. chi is Kubo's integral."""
        moment = sum(n * m for n, m in zip(DIRECTIONS.get(direction, direction), self.moment, strict=True))
        matrix = self.energy - field * moment
        energies, vectors = np.linalg.eigh(matrix if matrix.imag.any() else matrix.real)
        elements = vectors.conj().T @ moment @ vectors
        rows = []
        for t in temperatures:
            x = (energies - energies[0]) / t
            total = np.exp(-x).sum()
            p = np.exp(-x) / total
            gaps = np.abs(x[:, None] - x) + 1e-300
            mean = p @ elements.diagonal().real
            kubo = (np.abs(elements) ** 2 * np.maximum(p[:, None], p) * -np.expm1(-gaps) / gaps).sum()
            lnz = np.log(total) - energies[0] / t
            rows.append([(kubo - mean**2) / t, p @ (x - p @ x) ** 2, lnz, p @ energies, np.log(total) + p @ x, mean])
        names = ["chi", "heat", "lnz", "energy", "entropy", "magnetization"]
        return dict(zip(names, np.transpose(rows) / len(self.sizes), strict=True))

    def powder(self, temperatures, field, rings=16, azimuths=24):
        """The mean over the whole sphere."""
        parts = [
            (weight / 2 / azimuths, self.curves(temperatures, field, (s * np.cos(phi), s * np.sin(phi), c)))
            for c, weight in zip(*np.polynomial.legendre.leggauss(rings), strict=True)
            for s in [np.sqrt(1 - c * c)]
            for phi in 0.3 + 2 * np.pi * np.arange(azimuths) / azimuths
        ]
        return {name: sum(weight * own[name] for weight, own in parts) for name in parts[0][1]}
