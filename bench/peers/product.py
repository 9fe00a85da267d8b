"""PETSc's products with a matrix of 3 x 3 blocks that bench/product.ts has written. Prints one line of JSON.

Usage: product.py START INDEX VALUES X REPEATS
"""

import json
import sys
import time

import numpy as np
from petsc4py import PETSc


def fastest(action, repeats: int) -> float:
    best = float("inf")
    for _ in range(repeats):
        started = time.perf_counter()
        action()
        best = min(best, time.perf_counter() - started)
    return best


def main(start_file: str, index_file: str, values_file: str, x_file: str, repeats: str) -> None:
    start, index = np.fromfile(start_file, np.int32), np.fromfile(index_file, np.int32)
    # Ours holds a block column by column, and PETSc takes it row by row.
    blocks = np.fromfile(values_file, np.float64).reshape(-1, 3, 3).transpose(0, 2, 1)
    size = 3 * (len(start) - 1)
    matrix = PETSc.Mat().createBAIJ(size, 3, csr=(start, index, np.ascontiguousarray(blocks).ravel()))
    matrix.assemble()
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    x, y = matrix.createVecs()
    x.array[:] = np.fromfile(x_file, np.float64)

    report = {}
    for kind in ["baij", "sbaij", "aij"]:
        form = matrix if kind == "baij" else matrix.convert("seq" + kind, PETSc.Mat())
        report[kind] = {"seconds": fastest(lambda: form.mult(x, y), int(repeats)), "norm": y.norm()}
    # Two streams that are only read, together as large as the matrix.
    left, right = np.ones(blocks.size // 2), np.ones(blocks.size // 2)
    report["bytesPerSecond"] = 2 * left.nbytes / fastest(lambda: left @ right, int(repeats))
    print(json.dumps(report))


main(*sys.argv[1:])
