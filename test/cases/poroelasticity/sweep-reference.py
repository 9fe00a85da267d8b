"""The spectral radius of a sweep with the diagonal term on example 5 of Gai (2004), for `coupling-beta`.

It shares no code with Porolith. A sweep multiplies the error of the pressure by I − (A + βD)⁻¹(A + S), where A is the
storage and a step's conduction, S = BᵀE⁻¹B and D = diag(Bᵀ diag(E)⁻¹ B). Units are feet, psi and days.
"""

from functools import reduce

import numpy as np
import scipy.sparse as sp
from scipy.linalg import cho_solve_banded, cholesky_banded
from scipy.sparse.linalg import LinearOperator, eigsh

ACROSS = np.array([4000.0] * 5 + [2000] * 11 + [4000] * 5)
SIDES = [ACROSS, ACROSS / 2, np.array([100.0, 100] + [50] * 5 + [200, 800, 2000, 3000, 4000])]
RESERVOIR = np.s_[5:16, 5:16, 2:7]
INSIDE, OUTSIDE, LAME = 1e6, 1e4, 0.4  # Young's moduli, and λ/E = G/E for ν = 0.25
STORAGE, STEP, MOBILITY = 0.25 * 3e-6, 20, 0.0063283 * np.array([100, 100, 10])

shape = tuple(len(side) for side in SIDES)
cells = np.arange(np.prod(shape)).reshape(shape)
nodes = np.arange(np.prod(np.add(shape, 1))).reshape(np.add(shape, 1))
sizes = np.stack(np.meshgrid(*SIDES, indexing="ij"), axis=-1)
volumes = sizes.prod(axis=-1)
young = np.full(shape, OUTSIDE)
young[RESERVOIR] = INSIDE


def product(factors):
    return reduce(np.kron, factors)


def gradients(i, j):
    """∫ ∂ᵢφ ∂ⱼψ over the unit cube, for its trilinear functions."""
    mixed = np.array([[-1, -1], [1, 1]]) / 2
    line = {(0, 0): np.array([[2, 1], [1, 2]]) / 6, (1, 0): mixed, (0, 1): mixed.T, (1, 1): np.array([[1, -1], [-1, 1]])}
    return product([line[axis == i, axis == j] for axis in range(3)])


def assemble(values, rows, columns, size):
    values, rows, columns = np.broadcast_arrays(values, rows, columns)
    return sp.csr_matrix((values.ravel(), (rows.ravel(), columns.ravel())), size)


corners = np.stack([nodes[a:, b:, c:][: shape[0], : shape[1], : shape[2]] for a, b, c in np.ndindex(2, 2, 2)], axis=-1)
unknowns = 3 * nodes.size
stiffness = coupling = 0
conduction = sp.diags(STORAGE * volumes.ravel())
for i in range(3):
    slopes = product([np.array([-1, 1]) if axis == i else np.array([0.5, 0.5]) for axis in range(3)])
    areas = volumes / sizes[..., i]
    coupling += assemble(areas[..., None] * slopes, 3 * corners + i, cells[..., None], (unknowns, cells.size))
    for j in range(3):
        terms = [(i, j), (j, i)] + [(k, k) for k in range(3) if i == j]
        block = sum((LAME * young * volumes / sizes[..., a] / sizes[..., b])[..., None, None] * gradients(a, b) for a, b in terms)
        stiffness += assemble(block, 3 * corners[..., :, None] + i, 3 * corners[..., None, :] + j, (unknowns, unknowns))
    wet = np.moveaxis(cells[RESERVOIR], i, 0)
    faces = np.arange(wet[1:].size)
    jumps = assemble(np.array([[1], [-1]]), faces, [wet[1:].ravel(), wet[:-1].ravel()], (faces.size, cells.size))
    conduction += STEP * MOBILITY[i] * (areas / sizes[..., i])[RESERVOIR].flat[0] * jumps.T @ jumps

term = coupling.power(2).T @ (1 / stiffness.diagonal())
held = [*(3 * nodes[:, :, 0].ravel() + 2), 0, 1, 3 * nodes[-1, 0, 0] + 1]
free = np.setdiff1d(np.arange(unknowns), held)
lower = sp.tril(stiffness[free][:, free]).tocoo()
band = np.zeros(((lower.row - lower.col).max() + 1, free.size), order="F")
band[lower.row - lower.col, lower.col] = lower.data
factors = cholesky_banded(band, lower=True), True
coupling = coupling[free]


def schur(pressure):
    return conduction @ pressure + coupling.T @ cho_solve_banded(factors, coupling @ pressure, check_finite=False)


for factor in [1, 1.5, 1.56, 1.7, 2]:
    split = (conduction + sp.diags(factor * term)).tocsc()
    whole = LinearOperator(split.shape, schur)
    (largest,) = eigsh(whole, 1, split, which="LA", tol=1e-3, v0=np.ones(cells.size), return_eigenvectors=False)
    print(f"factor {factor}: the most negative eigenvalue of a sweep is {1 - largest:.2f}")
