#!/usr/bin/env python3
"""Computes the ground-state energy per site of the J1-J2 chain around the circle J1 = cos(angle), J2 = sin(angle).

    tools/ground_energy.py > data/j1j2_ground_energy.txt

The method is the infinite-system density-matrix renormalisation group (White, Phys. Rev. Lett. 69, 2863 (1992)) with
McCulloch's prediction of the next wave function (arXiv:0804.2509). The energy per site is the slope of the growing
chain's energy, extrapolated to zero discarded weight from two numbers of kept states. No series enters. Needs NumPy.
"""

import argparse
import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# S . S' is the sum of SIGNS[a] SPIN[a] SPIN[a]'; the second matrix is i S^y.
SPIN = np.array([[[0, 0.5], [0.5, 0]], [[0, 0.5], [-0.5, 0]], [[0.5, 0], [0, -0.5]]])
SIGNS = (1, -1, 1)

# Beyond these angles, in degrees, the ground state is the ferromagnet.
FIRST_ANGLE = -90.0
LAST_ANGLE = 180 - math.degrees(math.atan(0.25))


def site_operator(j1: float, j2: float) -> Array:
    """H as a matrix-product operator: not started, a spin one site back, two sites back, finished."""
    w = np.zeros((8, 8, 2, 2))
    w[0, 0] = w[7, 7] = np.eye(2)
    for a in range(3):
        w[0, 1 + a] = SPIN[a]
        w[1 + a, 4 + a] = np.eye(2)
        w[1 + a, 7] = j1 * SIGNS[a] * SPIN[a]
        w[4 + a, 7] = j2 * SIGNS[a] * SPIN[a]
    return w


def lowest_state(left: Array, right: Array, guess: Array, steps: int) -> tuple[float, Array]:
    """Lanczos steps for the sum of left[w] psi right[w]^T."""
    size = guess.shape[0]
    stacked_left = left.reshape(-1, size)
    stacked_right = right.transpose(0, 2, 1).reshape(-1, size)
    basis = [guess.ravel() / np.linalg.norm(guess)]
    images = []
    for _ in range(steps):
        half = (stacked_left @ basis[-1].reshape(size, size)).reshape(-1, size, size)
        images.append((half.transpose(1, 0, 2).reshape(size, -1) @ stacked_right).ravel())
        known = np.array(basis)
        rest = images[-1] - known.T @ (known @ images[-1])
        rest -= known.T @ (known @ rest)
        if np.linalg.norm(rest) < 1e-7:
            break
        basis.append(rest / np.linalg.norm(rest))
    vectors = np.array(basis[: len(images)])
    values, states = np.linalg.eigh(vectors @ np.array(images).T)
    return float(values[0]), (states[:, 0] @ vectors).reshape(size, size)


def grow(j1: float, j2: float, stages: list[tuple[int, int]]) -> list[tuple[float, float]]:
    """The discarded weight and the energy per site over the later part of each stage (states kept, steps)."""
    w = site_operator(j1, j2)
    left, right = np.eye(8)[0].reshape(8, 1, 1), np.eye(8)[7].reshape(8, 1, 1)
    guess, earlier = np.random.default_rng(1).normal(size=(2, 2)), np.ones(1)
    results = []
    for kept, steps in stages:
        energies, discarded = [], []
        for _ in range(steps):
            size = 2 * left.shape[1]
            left = np.tensordot(left, w, (0, 0)).transpose(2, 0, 3, 1, 4).reshape(8, size, size)
            right = np.tensordot(w, right, (1, 0)).transpose(0, 1, 3, 2, 4).reshape(8, size, size)
            energy, psi = lowest_state(left, right, guess, 8 if size == 2 * kept else 30)
            u, s, vt = np.linalg.svd(psi)
            energies.append(energy)
            discarded.append(float(np.sum(s[kept:] ** 2)))
            u, s, vt = u[:, :kept], s[:kept], vt[:kept]
            left, right = u.T @ left @ u, vt @ right @ vt.T
            inverse = earlier / (earlier**2 + 1e-14)
            guess = ((s[:, None] * vt).reshape(2 * len(s), -1) * inverse) @ (u * s).reshape(-1, 2 * len(s))
            earlier = s
        late = steps // 3
        slope = np.polyfit(2 * np.arange(steps - late), energies[late:], 1)[0]
        results.append((float(np.mean(discarded[late:])), float(slope)))
    return results


def ground_energy(angle: float) -> tuple[float, float]:
    """The energy, and as its error a fifth of the extrapolation."""
    j1, j2 = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    kept = 96 if 45 < angle < 150 else 48  # two nearly separate chains need far more states
    _, (coarse_weight, coarse), (fine_weight, fine) = grow(j1, j2, [(24, 150), (kept * 5 // 8, 72), (kept, 72)])
    gain = min(fine_weight / (coarse_weight - fine_weight), 2) if coarse_weight > fine_weight else 0
    return fine + gain * (fine - coarse), max(abs(gain * (fine - coarse)) / 5, 1e-5)


def table_angles() -> list[float]:
    steps = [(-89, -84, 2), (-82, -70, 4), (-70, 10, 8), (10, 46, 2), (46, 154, 6), (154, 164, 2)]
    near_ferromagnet = [163, 164, 164.5, 165, 165.4, 165.7]
    return [*(angle for first, end, step in steps for angle in range(first, end, step)), *near_ferromagnet]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("angles", nargs="*", type=float, help="in degrees (default: the whole table)")
    chosen = parser.parse_args().angles
    print("# Ground-state energy per site of the spin-1/2 chain with J1 = cos(angle), J2 = sin(angle).")
    print("# Made by tools/ground_energy.py. The first and the last row are the ferromagnet's (J1 + J2) / 4.")
    print("# angle\tenergy\terror")
    for angle in chosen or [FIRST_ANGLE, *table_angles(), LAST_ANGLE]:
        polarised = (math.cos(math.radians(angle)) + math.sin(math.radians(angle))) / 4
        energy, error = ground_energy(angle) if FIRST_ANGLE < angle < LAST_ANGLE else (polarised, 0)
        print(f"{angle:.6f}\t{energy:.7f}\t{error:.1e}", flush=True)


if __name__ == "__main__":
    main()
