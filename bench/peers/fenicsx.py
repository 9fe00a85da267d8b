"""FEniCSx with PETSc on a mesh that bench/support/fenicsx.ts has written. Prints one line of JSON.

Usage: fenicsx.py PHYSICS SHAPE POINTS CELLS
Mesh creation, its facets and form compilation are not timed.
"""

import json
import resource
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

from petsc_setup import OPTIONS, elastic_form, make_solver, rigid_modes

WORLD = MPI.COMM_WORLD


def read_mesh(shape: str, points_file: str, cells_file: str) -> mesh.Mesh:
    corners = [0, 1, 3, 2, 4, 5, 7, 6] if shape == "hexahedron" else [0, 1, 2, 3]
    points = np.fromfile(points_file, np.float64).reshape(-1, 3)
    cells = np.fromfile(cells_file, np.int32).reshape(-1, len(corners))[:, corners]
    if WORLD.rank > 0:
        points, cells = points[:0], cells[:0]
    geometry = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.Cell(shape, 3), 1))
    return mesh.create_mesh(WORLD, np.ascontiguousarray(cells, np.int64), points, geometry)


def forms(physics: str, space: fem.FunctionSpace, shape: str) -> tuple:
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    # The same rules as ours: 2 x 2 x 2 points on a hexahedron, one on a tetrahedron.
    dx = ufl.dx(metadata={"quadrature_degree": 2 if shape == "hexahedron" else 1})
    if physics == "diffusion":
        return fem.form(ufl.inner(ufl.grad(u), ufl.grad(v)) * dx), fem.form(v * dx)
    return fem.form(elastic_form(u, v) * dx), fem.form(-v[2] * dx)


def main(physics: str, shape: str, points_file: str, cells_file: str) -> None:
    domain = read_mesh(shape, points_file, cells_file)
    elastic = physics == "elasticity"
    held = (lambda x: np.abs(x[0]) < 1e-9) if elastic else (lambda x: np.ones(x.shape[1], bool))
    facets = mesh.locate_entities_boundary(domain, 2, held)
    make_space = fem.VectorFunctionSpace if elastic else fem.FunctionSpace
    space = make_space(domain, ("Lagrange", 1))
    bilinear, linear = forms(physics, space, shape)

    WORLD.barrier()
    marks = [time.perf_counter()]
    zero = np.zeros(3) if elastic else PETSc.ScalarType(0)
    condition = fem.dirichletbc(zero, fem.locate_dofs_topological(space, 2, facets), space)
    matrix = petsc.assemble_matrix(bilinear, bcs=[condition])
    matrix.assemble()
    load = petsc.assemble_vector(linear)
    load.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    petsc.set_bc(load, [condition])
    marks.append(time.perf_counter())

    if elastic:
        matrix.setNearNullSpace(rigid_modes(space))
    solver = make_solver(matrix, OPTIONS[physics])
    marks.append(time.perf_counter())

    solution = fem.Function(space)
    solver.solve(load, solution.vector)
    marks.append(time.perf_counter())

    solution.x.scatter_forward()
    values = solution.x.array[2::3] if elastic else solution.x.array
    assemble, setup, solve = np.diff(marks)
    report = {
        "unknowns": solution.vector.getSize(),
        "seconds": {"assemble": assemble, "setup": setup, "solve": solve},
        "iterations": solver.getIterationNumber(),
        "extreme": float(WORLD.allreduce(values.min(), MPI.MIN) if elastic else WORLD.allreduce(values.max(), MPI.MAX)),
        "integral": WORLD.allreduce(fem.assemble_scalar(fem.form((solution[2] if elastic else solution) * ufl.dx))),
        "peakBytes": WORLD.allreduce(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024, MPI.MAX),
    }
    if WORLD.rank == 0:
        print(json.dumps(report))


main(*sys.argv[1:])
