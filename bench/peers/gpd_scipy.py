"""Fit a GPD to each group of a file of float64 values with SciPy, with standard errors.

usage: gpd_scipy.py FILE GROUPS SIZE
Prints the seconds that the fits took, then the mean shape and its mean standard error.
"""
import sys
import time

import numpy as np
from scipy.stats import genpareto


def fit(values: np.ndarray) -> tuple[float, float]:
    shape, _, scale = genpareto.fit(values, floc=0)
    best = np.array([shape, scale])
    steps = np.diag([1e-4, 1e-4 * scale])

    def cost(at: np.ndarray) -> float:
        return float(genpareto.nnlf((at[0], 0, at[1]), values))

    hessian = [[(cost(best + a + b) - cost(best + a - b) - cost(best - a + b) + cost(best - a - b)) / (4 * a.sum() * b.sum())
                for b in steps] for a in steps]
    return shape, float(np.sqrt(np.linalg.inv(hessian)[0, 0]))


def main() -> None:
    groups, size = int(sys.argv[2]), int(sys.argv[3])
    samples = np.fromfile(sys.argv[1], count=groups * size).reshape(groups, size)
    start = time.perf_counter()
    fits = [fit(values) for values in samples]
    print(time.perf_counter() - start, *np.mean(fits, axis=0))


main()
