"""Fits the eye's response for thin films, and prints the constants of `model/thin_film.py`.

    python tools/fit_film.py

Red, green and blue are each a sum of the same four Gaussians in wave number, so that their Fourier
transforms have a closed form. Gauss-Newton steps move the Gaussians; their weights are linear.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from pbr_occt_addon.common import Array
from pbr_occt_addon.model.thin_film import eye_response

WAVE_NUMBERS = np.linspace(1.2, 2.8, 400)  # per micrometre
TARGET = eye_response(WAVE_NUMBERS)


def solve(shape: Array) -> tuple[Array, Array]:
    """The weights for these four centres and four widths, and what they miss."""
    basis = np.exp(-0.5 * ((WAVE_NUMBERS[:, None] - shape[:4]) / shape[4:]) ** 2)
    basis /= basis.sum(axis=0)
    weights = np.linalg.lstsq(basis, TARGET, rcond=None)[0]
    return weights, (basis @ weights - TARGET).ravel()


def main() -> None:
    shape = np.array([1.65, 1.8, 1.9, 2.22, 0.08, 0.08, 0.08, 0.1])
    for _ in range(300):
        missed = solve(shape)[1]
        slopes = np.stack([(solve(shape + it)[1] - missed) / 1e-6 for it in 1e-6 * np.eye(8)], 1)
        shape -= 0.2 * np.linalg.lstsq(slopes, missed, rcond=None)[0]
    weights, missed = solve(shape)
    print("CENTRES =", shape[:4].round(4).tolist())
    print("WIDTHS =", abs(shape[4:]).round(4).tolist())
    print("WEIGHTS =", (weights / weights.sum(axis=0)).T.round(4).tolist())
    print(f"The error is {np.linalg.norm(missed) / np.linalg.norm(TARGET):.1%} of the curves.")


if __name__ == "__main__":
    main()
