"""The native limit: NumPy's shortest time, in milliseconds, on each case of the linalg benchmark.

    python3 numpy_linalg.py
"""

import json
import time

import numpy as np


def shortest(task, seconds=0.4):
    best, end = float("inf"), time.perf_counter() + seconds
    while (start := time.perf_counter()) < end:
        task()
        best = min(best, time.perf_counter() - start)
    return 1000 * best


normal = np.random.default_rng(1).standard_normal
tall, b, root, thin = normal((10000, 8)), normal(10000), normal((200, 200)), normal((200, 50))
definite = root @ root.T + 200 * np.eye(200)
left, right = normal((256, 256)), normal((256, 256))
signal = normal(4096) + 1j * normal(4096)
tasks = {
    "leastSquares": lambda: np.linalg.lstsq(tall, b, rcond=None),
    "cholesky": lambda: np.linalg.cholesky(definite),
    "svd": lambda: np.linalg.svd(thin, full_matrices=False),
    "product": lambda: left @ right,
    "fft": lambda: np.fft.fft(signal),
}
print(json.dumps({"version": np.__version__, "times": {name: shortest(task) for name, task in tasks.items()}}))
