"""Times a call on a small matrix, and the crossing of a million entries. It needs wproof installed, and SciPy."""

import contextlib
import importlib
import os
import time
from typing import Callable

import wproof


def measure(name: str, repeats: int, call: Callable[[], object]) -> None:
    wall, cpu = time.perf_counter(), sum(os.times()[:4])
    for _ in range(repeats):
        call()
    wall, cpu = time.perf_counter() - wall, sum(os.times()[:4]) - cpu
    print(f"{name}: {1000 * wall / repeats:.1f} ms, and {1000 * cpu / repeats:.1f} ms of CPU")


def main() -> None:
    small = [[2, 1, 0], [1, 3, 1], [0, 1, 4]]
    measure("a determinant of order 3", 100, lambda: wproof.det(small))

    n = 200_000
    large = importlib.import_module("scipy.sparse").diags([1, 2, 3, 4, 5], range(5), (n, n + 4), "csr", "int64")
    other = wproof.det(small)

    def cross() -> None:
        with contextlib.suppress(wproof.Rejected):  # once the command has read all of the matrix
            wproof.check(other, large)

    measure("a million entries", 3, cross)


if __name__ == "__main__":
    main()
