"""Seeded random models of every form, as the table `[model]` of a file, and their rotations."""

import itertools
import json
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from random import Random

import numpy as np

from oracle import AXES, affordable_order, dimension_of, moved_home, terms_of

COUPLINGS = ["J1", "J2", "K"]
FACTORS = ["1", "1", "2", "-1", "1/3"]
PRODUCTS = [a + b for a in AXES for b in AXES]

# The forms of bonds and of on-site terms. The models of u1_x and u1_y are those of u1_z, turned.
FORMS = {
    "heisenberg": (["heisenberg"], []),
    "su2": (["heisenberg", "biquadratic"], []),
    "u1_z": (["heisenberg", "planar", "zz", "dm_z", "biquadratic"], ["zz"]),
    "xyz": (["heisenberg", "planar", "xx", "yy", "zz"], ["xx", "zz", "rhombic"]),
    "none": (["heisenberg", "planar", "biquadratic", "dm_x", "dm_y", "dm_z", *PRODUCTS], ["rhombic", *PRODUCTS]),
}
SYMMETRIES = [*FORMS, "u1_x", "u1_y"]

OFFSETS = [[()], [(0,), (1,), (-1,), (1,), (2,)], [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1), (1, -1)]]

Z_TO_X = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]], object)


def write(model, path="model.toml"):
    def text(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{key} = {text(entry)}" for key, entry in value.items()) + " }"
        if value and isinstance(value, list) and isinstance(value[0], dict):
            return "[\n" + "".join(f"  {text(entry)},\n" for entry in value) + "]"
        return json.dumps(value)

    Path(path).write_text("[model]\n" + "".join(f"{key} = {text(value)}\n" for key, value in model.items() if value))
    return path


def names_of(model):
    names = [entry["coupling"] for _, entry in terms_of(model)]
    return list(dict.fromkeys(names + [g for g in model.get("g", []) if str(g)[0].isalpha()]))


def random_ring(random, dimension, sites):
    if dimension == 0:
        return {"sites": random.sample(range(sites), 4)}
    cells = [(0, 0), (0, 1), (1, 0), (1, 1)] if dimension == 2 else [(cell,) for cell in range(4 // sites)]
    corners = random.sample(list(itertools.product(cells, range(sites))), 4)
    return {"sites": [index for _, index in corners], "offsets": [list(cell) for cell, _ in corners]}


def random_bonds(random, dimension, sites, forms):
    """A lattice has a bond along each of its axes. Some pairs have two bonds, which may run against each other."""
    bonds, along_axes = {}, [tuple(int(i == axis) for i in range(dimension)) for axis in range(dimension)]
    for i in range(random.randint(sites + 1, 4 if dimension else sites + 3)):
        a, b = random.randrange(sites), random.randrange(sites)
        offset = along_axes[i] if i < dimension else random.choice(OFFSETS[dimension])
        if a == b and not any(offset):
            b, offset = (a + 1) % sites, offset if sites > 1 else along_axes[0]
        pair = moved_home(sorted([((0,) * dimension, a), (offset, b)]))
        bond = {"from": a, "to": b} | ({"offset": list(offset)} if dimension else {})
        coupling = random.choice(COUPLINGS)
        bonds[pair, coupling] = bond | {"coupling": coupling, "form": random.choice(forms)}
    return [bond | {"factor": random.choice(FACTORS)} for bond in bonds.values()]


def random_model(random, dimension, symmetry, rings=False, g=False):
    """It has at least this symmetry. Rings join equal spins."""
    if symmetry in ("u1_x", "u1_y"):
        rotation = Z_TO_X if symmetry == "u1_x" else Z_TO_X.T
        return rotated(random_model(random, dimension, "u1_z", rings, g), rotation)
    bond_forms, onsite_forms = FORMS[symmetry]
    sites = random.randint(1 + g, 2) if dimension else random.randint(4, 5) if rings else random.randint(2, 4)
    choices = [[1, 1, 2, 2, 3], [1, 1, 1, 2, 2, 3], [1, 1, 2]][dimension]
    twice = [random.choice(choices) for _ in range(sites)]
    if rings:
        twice = [random.choice([1, 2]) if dimension == 0 and sites == 4 else 1] * sites

    def strength():
        return {"coupling": random.choice(COUPLINGS), "factor": random.choice(FACTORS)}

    model = {"spins": [f"{each}/2" for each in twice], "bonds": random_bonds(random, dimension, sites, bond_forms)}
    if onsite_forms:
        chosen = [site for site in range(sites) if random.random() < (0.8 if twice[site] > 1 else 0.2)]
        model["onsite"] = [{"site": site, "form": random.choice(onsite_forms)} | strength() for site in chosen]
    if rings:
        model["rings"] = [random_ring(random, dimension, sites) | strength()]
    if g:
        model["g"] = ["ga", *(random.choice(["ga", "gb", "2", "-1/2"]) for _ in range(sites - 1))]
    assert dimension_of(model) == dimension
    return model


def seeded(dimension, symmetry, seed, effort=500):
    """A model, and the order at which the oracle is quick. Of four seeds, one has rings and one has g.
    The seeds from 4 on take more effort."""
    random = Random(f"{dimension} {symmetry} {seed}")
    model = random_model(random, dimension, symmetry, rings=seed % 4 == 1 and symmetry != "heisenberg", g=seed % 4 == 3)
    return model, affordable_order(model, [6, 6, 4][dimension] + seed // 2 % 2, effort * (1 + 7 * (seed // 4)))


def matrix_of(form):
    """M of the operator A M B, or S M S."""
    entries = {"planar": {"xx": 1, "yy": 1}, "rhombic": {"xx": 1, "yy": -1}}
    entries["heisenberg"] = entries["planar"] | {"zz": 1}
    entries |= {f"dm_{a}": {b + c: 1, c + b: -1} for a, b, c in ("xyz", "yzx", "zxy")}
    return np.array([[Fraction(entries.get(form, {form: 1}).get(a + b, 0)) for b in AXES] for a in AXES])


def rotated(model, rotation):
    """The same model in other spin axes: what lay along v lies along rotation @ v."""
    result = dict(model)
    for key in ("bonds", "onsite"):
        result[key], sums = [], defaultdict(Fraction)
        for entry in model.get(key, []):
            if entry.get("form", "heisenberg") in ("heisenberg", "biquadratic"):
                result[key].append(entry)
                continue
            place = json.dumps({name: value for name, value in entry.items() if name not in ("form", "factor")})
            matrix = rotation @ matrix_of(entry["form"]) @ rotation.T * Fraction(entry.get("factor", 1))
            for form, factor in zip(PRODUCTS, matrix.flat, strict=True):
                sums[place, form if key == "bonds" else "".join(sorted(form))] += factor
        result[key] += [
            json.loads(place) | {"form": form, "factor": str(factor)}
            for (place, form), factor in sums.items()
            if factor
        ]
    return result
