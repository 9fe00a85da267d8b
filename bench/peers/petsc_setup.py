"""What the FEniCSx peers share: the elastic form, and PETSc's solvers."""

import numpy as np
import ufl
from dolfinx import fem, la
from mpi4py import MPI
from petsc4py import PETSc

OPTIONS = {
    "elasticity": {"pc_type": "gamg", "pc_gamg_coarse_eq_limit": 1000},
    "diffusion": {
        "pc_type": "hypre",
        "pc_hypre_boomeramg_coarsen_type": "HMIS",
        "pc_hypre_boomeramg_interp_type": "ext+i",
        "pc_hypre_boomeramg_P_max": 4,
        "pc_hypre_boomeramg_agg_nl": 1,
        "pc_hypre_boomeramg_strong_threshold": 0.25,
    },
}
YOUNG = 1.0
POISSON = 0.3


def elastic_form(u: ufl.Argument, v: ufl.Argument) -> ufl.core.expr.Expr:
    mu = YOUNG / (2 * (1 + POISSON))
    lame = YOUNG * POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
    stress = 2 * mu * ufl.sym(ufl.grad(u)) + lame * ufl.div(u) * ufl.Identity(len(u))
    return ufl.inner(stress, ufl.sym(ufl.grad(v)))


def rigid_modes(space: fem.FunctionSpace) -> PETSc.NullSpace:
    dim = space.mesh.geometry.dim
    positions = space.tabulate_dof_coordinates()[: space.dofmap.index_map.size_local]
    axes = np.eye(3)
    translations = [np.tile(axis, (len(positions), 1)) for axis in axes[:dim]]
    rotations = [np.cross(axis, positions) for axis in (axes if dim == 3 else axes[2:])]
    vectors = [la.create_petsc_vector(space.dofmap.index_map, dim) for _ in translations + rotations]
    for vector, field in zip(vectors, translations + rotations):
        vector.array[:] = field[:, :dim].ravel()
    la.orthonormalize(vectors)
    return PETSc.NullSpace().create(vectors=vectors)


def make_solver(matrix: PETSc.Mat, options: dict) -> PETSc.KSP:
    """A solver, set up, that reduces the true residual to 1e-8."""
    common = {"ksp_type": "cg", "ksp_rtol": 1e-8, "ksp_norm_type": "unpreconditioned"}
    for key, value in {**common, **options}.items():
        PETSc.Options()[key] = value
    solver = PETSc.KSP().create(MPI.COMM_WORLD)
    solver.setOperators(matrix)
    solver.setFromOptions()
    solver.setUp()
    return solver
