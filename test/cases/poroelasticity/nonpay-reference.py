"""The rise of the pressure at the reservoir's edge, and the compaction at the well, for `nonpay-variants`.

It shares no code with Porolith: the solid is by FEniCSx 0.5, the fluxes have two points, and each step is solved directly. A quarter
of the model is enough. The planes of symmetry halve the middle cells, and their nodes follow those beside them as in a whole cell.
An argument frees those nodes, and is the order of the displacement. Units are feet, psi and days.
"""

import sys

import numpy as np
import scipy.sparse as sp
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from scipy.sparse.linalg import splu

IS_FREED = len(sys.argv) > 1
ORDER = int(sys.argv[1]) if IS_FREED else 1
ACROSS = np.array([4000.0] * 5 + [2000] * 5 + [1000])
SIDES = [ACROSS, ACROSS / 2, np.array([100.0, 100] + [50] * 5 + [200, 800, 2000, 3000, 4000])]
RESERVOIR, WELL, EDGE = np.s_[5:, 5:, 2:7], np.s_[-1, -1, 2:7], np.s_[5, -1, 6]
STORAGE, STEP, MOBILITY = 0.25 * 3e-6, 20, 0.0063283 * np.array([100, 100, 10])
RATE = 50_000 * 5.614583 * np.exp(-3e-6 * 3400) / 4

shape = [len(side) for side in SIDES]
ticks = [np.append(0, side.cumsum()) for side in SIDES]
grid = mesh.create_box(MPI.COMM_SELF, [[0, 0, 0], shape], shape, mesh.CellType.hexahedron)
constants = fem.FunctionSpace(grid, ("DG", 0))
cells = np.zeros(shape, int)
cells[tuple(constants.tabulate_dof_coordinates().astype(int).T)] = np.arange(cells.size)
for axis in range(3):
    grid.geometry.x[:, axis] = ticks[axis][grid.geometry.x[:, axis].round().astype(int)]
space = fem.VectorFunctionSpace(grid, ("Lagrange", ORDER))
points = space.tabulate_dof_coordinates()
held = np.isclose(points, 0, atol=1e-6) | np.isclose(points, [ticks[0][-1], ticks[1][-1], -1])
places = (points if IS_FREED else np.minimum(points, [30_000, 15_000, np.inf])).round(3)
leaders = 3 * np.unique(places, axis=0, return_inverse=True)[1][:, None] + np.arange(3)
free, columns = np.unique(leaders[~held], return_inverse=True)
spread = sp.csr_matrix((np.ones(columns.size), (np.flatnonzero(~held), columns)), (held.size, free.size))


def assembled(form):
    matrix = fem.petsc.assemble_matrix(fem.form(form))
    matrix.assemble()
    return sp.csr_matrix(matrix.getValuesCSR()[::-1], matrix.size)


young = fem.Function(constants)
u, v, q = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.TrialFunction(constants)
energy = 0.4 * young * (ufl.div(u) * ufl.div(v) + 2 * ufl.inner(ufl.sym(ufl.grad(u)), ufl.grad(v))) * ufl.dx
coupling = spread.T @ assembled(q * ufl.div(v) * ufl.dx)
storage = STORAGE * assembled(q * ufl.TestFunction(constants) * ufl.dx)

# The well is one more unknown. The middle cells are quarters of cells whose centres are on it.
sizes = np.stack(np.meshgrid(*SIDES, indexing="ij"), axis=-1)
radius = 0.14 * np.hypot(2000, 1000)
links = [(cell, cells.size, np.pi / 2 * MOBILITY[0] * 50 / np.log(radius / 0.25)) for cell in cells[WELL]]
for axis, distance in enumerate([2000, 1000, 50]):
    wet, areas = (np.moveaxis(own[RESERVOIR], axis, 0) for own in [cells, sizes.prod(axis=-1) / sizes[..., axis]])
    links += zip(wet[1:].flat, wet[:-1].flat, MOBILITY[axis] * areas[1:].ravel() / distance)
conduction = sp.lil_matrix((cells.size + 1, cells.size + 1))
for one, other, value in links:
    conduction[np.ix_([one, other], [one, other])] += value * np.array([[1, -1], [-1, 1]])

for name, outside in [("stiff", 1e6), ("soft", 1e4)]:
    young.x.array[:] = outside
    young.x.array[cells[RESERVOIR].ravel()] = 1e4
    stiffness = spread.T @ assembled(energy) @ spread
    holding = sp.block_diag([sp.bmat([[stiffness, -coupling], [coupling.T, storage]]), [[0]]]).tocsr()
    matrix = holding + sp.block_diag([0 * stiffness, STEP * conduction])
    scale = sp.diags(matrix.diagonal() ** -0.5)
    factors = splu((scale @ matrix @ scale).tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    state, rises = np.zeros(matrix.shape[0]), []
    for _ in range(10):
        right = holding @ state
        right[: free.size], right[-1] = 0, -STEP * RATE
        state = scale @ factors.solve(scale @ right)
        rises.append(state[free.size + cells[EDGE]])
    displacement = spread @ state[: free.size]
    heaves = [displacement[2::3][np.isclose(points, [31_000, 15_500, z]).all(axis=1)][0] for z in [200, 450]]
    print(f"{name}: rises {np.round(rises, 3)} psi, compaction at the well {heaves[0] - heaves[1]:.4f} ft")
