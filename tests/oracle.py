"""The series of any model from dense matrices, modulo a prime and at one point of its couplings.

A model is the table `[model]` of its file. A lattice is a plain linked-cluster sum, which uses neither a symmetry nor
that a term is traceless. Nothing here shares a step with the program.
"""

import itertools
import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np

# Doubles hold a sum of 2^13 products of centred residues exactly, and -1 has a square root.
PRIME = 2**21 - 19
MOST_STATES = 2**13
ROOT = pow(2, (PRIME - 1) // 4, PRIME)
HALF = (PRIME + 1) // 2
AXES = "xyz"


def residue(number):
    exact = Fraction(str(number))
    return exact.numerator * pow(exact.denominator, -1, PRIME) % PRIME


def centred(array):
    return array - PRIME * np.rint(array / PRIME)


@cache
def spin_matrices(twice, axis):
    """By component. The one along `axis` is diagonal, and the basis is scaled so that no square root occurs."""
    steps = np.arange(twice + 1)
    up, down = np.diag((steps * (twice + 1 - steps))[1:], 1), np.eye(twice + 1, k=-1, dtype=np.int64)
    doubled = [np.diag(twice - 2 * steps), up + down, (down - up) * ROOT % PRIME]
    return {AXES[(AXES.index(axis) + i) % 3]: matrix * HALF % PRIME for i, matrix in enumerate(doubled)}


@cache
def operator_of(form, twice_spins, axis):
    spins = [spin_matrices(twice, axis) for twice in twice_spins]
    if len(spins) == 4:
        size = len(spins[0]["z"])
        cycle = np.eye(size**4, dtype=np.int64).reshape([size] * 4 + [-1]).transpose(1, 2, 3, 0, 4).reshape(size**4, -1)
        return cycle + cycle.T
    if len(spins) == 1:
        s = spins[0]
        if form == "rhombic":
            return (s["x"] @ s["x"] - s["y"] @ s["y"]) % PRIME
        return (s[form[0]] @ s[form[1]] + s[form[1]] @ s[form[0]]) % PRIME * HALF % PRIME
    product = {a + b: np.kron(spins[0][a], spins[1][b]) % PRIME for a in AXES for b in AXES}
    product["planar"] = product["xx"] + product["yy"]
    product["heisenberg"] = product["planar"] + product["zz"]
    product["biquadratic"] = product["heisenberg"] @ product["heisenberg"]
    for a, b, c in ("xyz", "yzx", "zxy"):
        product[f"dm_{a}"] = product[b + c] - product[c + b]
    return product[form] % PRIME


def twice_spins_of(model):
    return [int(2 * Fraction(str(spin))) for spin in model["spins"]]


def dimension_of(model):
    offsets = [bond.get("offset", []) for bond in model.get("bonds", [])]
    offsets += [offset for ring in model.get("rings", []) for offset in ring.get("offsets", [])]
    return max(map(len, offsets), default=0)


def terms_of(model):
    """Each term's sites, as (cell, index), and its entry."""
    origin = (0,) * dimension_of(model)
    for bond in model.get("bonds", []):
        yield ((origin, bond["from"]), (tuple(bond.get("offset", origin)), bond["to"])), bond
    for term in model.get("onsite", []):
        yield ((origin, term["site"]),), term
    for ring in model.get("rings", []):
        yield tuple(zip(map(tuple, ring.get("offsets", [origin] * 4)), ring["sites"], strict=True)), ring


def difference(a, b):
    return tuple(x - y for x, y in zip(a, b, strict=True))


def moved_home(sites):
    """Of sorted sites."""
    return tuple((difference(cell, sites[0][0]), index) for cell, index in sites)


def terms_around(model):
    """A function from a site to all copies of terms that hold it."""
    terms = list(terms_of(model))

    @cache
    def around(site):
        return [
            (tuple((difference(cell, difference(anchor, site[0])), index) for cell, index in sites), entry)
            for sites, entry in terms
            for anchor, own in sites
            if own == site[1]
        ]

    return around


def clusters_by_order(model):
    """The sets of sites, up to translations, that 0, 1, 2, ... connected terms cover; or the whole molecule."""
    cell = [((0,) * dimension_of(model), index) for index in range(len(model["spins"]))]
    if dimension_of(model) == 0:
        yield from itertools.repeat({tuple(cell)})
    around = terms_around(model)
    found = new = {(site,) for site in cell}
    while True:
        yield found
        grown = {frozenset(cluster + sites) for cluster in new for site in cluster for sites, _ in around(site)}
        new = {moved_home(sorted(sites)) for sites in grown} - found
        found = found | new


def multiplicities(clusters):
    """By inclusion and exclusion: how often each cluster's series counts, so that each weight counts once."""
    counts = Counter(clusters)
    for cluster in sorted(clusters, key=len, reverse=True):
        for size in range(1, len(cluster) if counts[cluster] and len(clusters) > 1 else 0):
            for part in map(moved_home, itertools.combinations(cluster, size)):
                if part in clusters:
                    counts[part] -= counts[cluster]
    return {cluster: count for cluster, count in counts.items() if count}


def affordable_order(model, highest, effort):
    """The highest order from 2 to `highest` that takes about `effort` products of matrices of 100 states."""
    twice = twice_spins_of(model)
    for order, clusters in zip(range(highest + 1), clusters_by_order(model), strict=False):
        states = [math.prod(twice[index] + 1 for _, index in cluster) for cluster in clusters]
        if order > 2 and order * sum(1 + (size / 100) ** 2.5 for size in states) > effort:
            return order - 1
    return highest


def hamiltonian(cluster, twice, around, values, axis):
    sizes = [twice[index] + 1 for _, index in cluster]
    assert math.prod(sizes) <= MOST_STATES, "the order is too high for dense matrices"
    h = np.zeros(sizes + sizes)
    inside = [term for site in cluster for term in around(site) if term[0][0] == site and set(term[0]) <= set(cluster)]
    for sites, entry in {(sites, id(entry)): (sites, entry) for sites, entry in inside}.values():
        places = [cluster.index(site) for site in sites]
        rows, others = list(range(len(sizes))), [i for i in range(len(sizes)) if i not in places]
        columns = [i + len(sizes) * (i in places) for i in rows]
        entries = np.einsum(h, rows + columns, others + places + [columns[i] for i in places])  # a view
        local = operator_of(entry.get("form", "heisenberg"), tuple(sizes[i] - 1 for i in places), axis)
        strength = residue(entry.get("factor", 1)) * values[entry["coupling"]] % PRIME
        entries += (local * strength % PRIME).reshape([sizes[i] for i in places] * 2)
    return centred(h.reshape(math.prod(sizes), -1))


def over_factorial(n):
    return pow(math.factorial(n), -1, PRIME)


def whole(array):
    return array.astype(np.int64) % PRIME


def quotient(top, z):
    """Of power series along the first axis, where z starts with 1."""
    result = []
    for n, entry in enumerate(top):
        result.append((entry - sum(z[n - m] * result[m] for m in range(n))) % PRIME)
    return np.array(result)


def logarithm(z):
    """Of a power series in two variables that starts with 1: z' = z (ln z)', in the first variable where it occurs."""
    rows, columns = z.shape
    slopes = np.zeros_like(z)
    for n in range(1, rows):
        earlier = sum(np.convolve(slopes[m], z[n - m])[:columns] for m in range(n))
        slopes[n] = quotient((n * z[n] - earlier) % PRIME, z[0])
    result = slopes * np.array([[pow(max(n, 1), -1, PRIME)] for n in range(rows)])
    result[0] = quotient(z[0] * np.arange(columns) % PRIME, z[0]) * [pow(max(k, 1), -1, PRIME) for k in range(columns)]
    return result % PRIME


@dataclass
class Series:
    """Along one axis. Each list has the coefficients of beta^0, beta^1, ..., as `export` defines them."""

    lnz: dict  # by the power of beta h; beyond 2 only if M commutes with H
    chi: list  # T chi
    correlation: dict  # by (from, to, offset), unless all coefficients vanish
    response: dict
    commutes: bool


def cluster_series(h, spins, g, order, field):
    """ln Z as if M commuted with H, both series of all pairs, and whether it does. `spins` has each site's diagonal."""
    powers = [np.eye(len(h)), h]
    while len(powers) <= order:
        powers.append(centred(powers[-1] @ h))
    signs = [(-1) ** n * pow(len(h), -1, PRIME) for n in range(order + 1)]
    diagonals = [centred(np.diag(powers[n]) * (sign * over_factorial(n) % PRIME)) for n, sign in enumerate(signs)]
    moment = centred(centred(np.array(g, float)) @ spins)
    weights = [np.ones(len(h))]
    for k in range(1, field + 1):
        weights.append(centred(centred(weights[-1] * moment) * pow(k, -1, PRIME)))
    z = whole(np.array(diagonals) @ np.array(weights).T)
    correlation = [whole(centred(spins * diagonal) @ spins.T) for diagonal in diagonals]
    response = []
    for n, sign in enumerate(signs):  # tr(H^a A H^b B), summed over a + b = n
        kernel = centred(sum(powers[a] * powers[n - a].T for a in range(n + 1)))
        response.append(whole(centred(spins @ kernel) @ spins.T) * (sign * over_factorial(n + 1) % PRIME) % PRIME)
    commutes = not (whole(moment[:, None] - moment) * whole(h)).any()
    return logarithm(z), quotient(correlation, z[:, 0]), quotient(response, z[:, 0]), commutes


def series_of(model, values, order, axis="z", field=2):
    """`values` has a residue for each coupling and each named g."""
    twice, around = twice_spins_of(model), terms_around(model)
    g = [values[entry] if entry in values else residue(entry) for entry in model.get("g", [1] * len(twice))]
    lnz, correlation, response, commutes = 0, defaultdict(int), defaultdict(int), True
    for cluster, count in multiplicities(next(itertools.islice(clusters_by_order(model), order, None))).items():
        diagonals = [np.diag(spin_matrices(twice[index], axis)[axis]) for _, index in cluster]
        spins = centred(np.array([grid.ravel() for grid in np.meshgrid(*diagonals, indexing="ij")]))
        h = hamiltonian(cluster, twice, around, values, axis)
        own = cluster_series(h, spins, [g[index] for _, index in cluster], order, field)
        lnz, commutes = (lnz + count * own[0]) % PRIME, commutes and own[3]
        for (i, (cell, a)), (j, (other, b)) in itertools.product(enumerate(cluster), repeat=2):
            correlation[a, b, difference(other, cell)] += count * own[1][:, i, j]
            response[a, b, difference(other, cell)] += count * own[2][:, i, j]
    per_site = pow(len(twice), -1, PRIME)
    chi = sum(series % PRIME * (g[a] * g[b] * per_site % PRIME) % PRIME for (a, b, _), series in response.items())
    powers = {k: (lnz[:, k] * per_site % PRIME).tolist() for k in range(0, field + 1 if commutes else 1, 2)}
    powers.setdefault(2, (chi * HALF % PRIME).tolist())
    pairs = [
        {pair: (series % PRIME).tolist() for pair, series in kind.items() if (series % PRIME).any()}
        for kind in (correlation, response)
    ]
    return Series(powers, (chi % PRIME).tolist(), *pairs, commutes)
