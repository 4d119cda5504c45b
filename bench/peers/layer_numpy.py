"""Prices 100 xs 100 on Pareto claims (Sundt 1991), under an aggregate retention and limit, by a tilted FFT.

usage: layer_numpy.py fft RATE RETENTION LIMIT EXACT
Takes the coarsest lattice that comes within 1e-5 of EXACT. Prints the seconds of one price, then the price.
"""

import sys
import timeit

import numpy as np

rate, retention, limit, exact = map(float, sys.argv[2:])


def price(points: int) -> float:
    step = 100 / points
    kept = int(np.ceil((retention + limit) / step))
    size = 1 << (2 * kept - 1).bit_length()
    above = np.diff(-500 * (1 + np.arange(points + 1) / points) ** -0.2) / step
    claim = -np.diff(np.concatenate(([1], above, [0])))
    damping = np.exp(-20 * np.arange(size) / size)
    spectrum = np.exp(rate * (np.fft.rfft(claim * damping[: points + 1], size) - 1))
    total = np.fft.irfft(spectrum)[:kept] / damping[:kept]
    return float(limit - total @ (limit - np.clip(np.arange(kept) * step - retention, 0, limit)))


points = 2
while abs(price(points) / exact - 1) > 1e-5:
    points *= 2
print(timeit.timeit(lambda: price(points), number=500) / 500, price(points))
