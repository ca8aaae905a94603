"""SciPy's differential_evolution on the separable least-squares criterion of Yang et al. (2005).

Usage: scipy_separable.py RECORDS.json. Prints, for two vectorised forms of the criterion, the delays
found on each record, the criterion there, and the best time in milliseconds with the set-up included.
"""

import json
import sys
import time

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polymul, polypow
from scipy.optimize import differential_evolution
from scipy.signal import fftconvolve, lfilter

REPEATS = 10


def prepare(record, period, alpha, first):
    """Filters the signals, and projects the columns that no delay moves out of the target."""
    h = period / 2
    denominator = polypow([alpha + h, h - alpha], 2)

    def filtered(i, x):
        return lfilter(polymul(polypow([h, h], i), polypow([1, -1], 2 - i)), denominator, x)

    y = record["output"]
    mean = (y + np.r_[y[0], y[:-1]]) / 2
    target, *fixed = (filtered(i, mean)[first:] for i in range(3))
    basis = np.linalg.qr(np.transpose(fixed))[0]
    target = target - basis @ (basis.T @ target)
    inputs = [filtered(2, np.r_[0, u[:-1]]) for u in record["inputs"]]
    # Row l is the input delayed by l samples; these are views, not copies.
    shifts = [sliding_window_view(u, len(target))[::-1] for u in inputs]
    return inputs, shifts, np.column_stack([basis, target])


def residual(known, p, q, pp, pq, qq):
    """V, from the two delayed inputs' products with the known columns (p, q) and with each other."""
    pp = pp - (p[:, :2] ** 2).sum(1)
    qq = qq - (q[:, :2] ** 2).sum(1)
    pq = pq - (p[:, :2] * q[:, :2]).sum(1)
    a, b = p[:, 2], q[:, 2]
    return (known - (a * a * qq - 2 * a * b * pq + b * b * pp) / (pp * qq - pq * pq)) / 2


def split(delays, period):
    lags = np.reshape(delays, (2, -1)) / period
    whole = lags.astype(int)
    return whole, lags - whole


def rowwise(a, b):
    return np.einsum("ij,ij->i", a, b)


def direct(record, period, alpha, first):
    """One pass over the record for the whole population."""
    _, shifts, known = prepare(record, period, alpha, first)
    energy = known[:, 2] @ known[:, 2]

    def criterion(delays):
        whole, part = split(delays, period)
        p, q = (s[l] + f[:, None] * (s[l + 1] - s[l]) for s, l, f in zip(shifts, whole, part))
        return residual(energy, p @ known, q @ known, rowwise(p, p), rowwise(p, q), rowwise(q, q)) / len(known)

    return criterion


def tabulated(record, period, alpha, first):
    """The same values, read from correlations that are computed once."""
    inputs, shifts, known = prepare(record, period, alpha, first)
    rows = len(known)
    energy = known[:, 2] @ known[:, 2]
    with_known = [fftconvolve(u[:, None], known[::-1], "valid", axes=0)[::-1] for u in inputs]

    def running(products):
        sums = np.r_[0, np.cumsum(products)]
        return (sums[rows:] - sums[:-rows])[::-1]

    same = [running(u * u) for u in inputs]
    beside = [running(u * np.r_[0, u[:-1]]) for u in inputs]
    u, v = inputs
    cross = np.empty((first + 1, first + 1))
    cross[0] = fftconvolve(v, shifts[0][0][::-1], "valid")[::-1]
    cross[:, 0] = fftconvolve(u, shifts[1][0][::-1], "valid")[::-1]
    # One more lag on both gains a product at the start and loses one at the end.
    change = np.outer(u[:first][::-1], v[:first][::-1]) - np.outer(u[::-1][:first], v[::-1][:first])
    for l in range(first):
        cross[l + 1, 1:] = cross[l, :-1] + change[l]

    def criterion(delays):
        (l, m), (f, g) = whole, part = split(delays, period)
        p, q = (c[i] + x[:, None] * (c[i + 1] - c[i]) for c, i, x in zip(with_known, whole, part))
        pp, qq = (
            (1 - x) * ((1 - x) * s[i] + 2 * x * b[i]) + x * x * s[i + 1] for s, b, i, x in zip(same, beside, whole, part)
        )
        early, late = (cross[i, m] + g * (cross[i, m + 1] - cross[i, m]) for i in (l, l + 1))
        return residual(energy, p, q, pp, early + f * (late - early), qq) / rows

    return criterion


def search(form, record, task, seed):
    """SciPy's defaults, except that the population is evaluated at once and the result is not polished."""
    start = time.perf_counter()
    criterion = form(record, task["period"], task["alpha"], task["first"])
    bounds = [(0, task["maxDelay"])] * 2
    result = differential_evolution(criterion, bounds, seed=seed, vectorized=True, updating="deferred", polish=False)
    return {"delays": result.x.tolist(), "cost": float(result.fun), "milliseconds": 1000 * (time.perf_counter() - start)}


def main():
    with open(sys.argv[1], encoding="utf8") as file:
        task = json.load(file)
    results = {"direct": [], "tabulated": []}
    for seed, record in enumerate(task["records"]):
        record = {name: np.array(values) for name, values in record.items()}
        for form in (direct, tabulated):
            runs = [search(form, record, task, seed) for _ in range(REPEATS)]
            results[form.__name__].append(min(runs, key=lambda run: run["milliseconds"]))
    print(json.dumps(results))


main()
