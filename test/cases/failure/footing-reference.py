"""The settlements of `strip-footing-plastic` at small strain and by both finite measures.

It shares no code with Porolith, and solves in another way: Newton's method on the displacements and pressures together, with
each cell's tangent by differences. The cells are bilinear with a mean dilatation in the plane, and the fluxes have two points.
Units are m, MPa, s. The arguments are the cells along each axis, and the quarters of the load to apply. A run ends where Newton's
method first fails.
"""

import sys

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import splu

NX, NY, QUARTERS = (int(count) for count in sys.argv[1:4]) if len(sys.argv) > 1 else (16, 20, 4)
H, HALF_WIDTH, STEPS, END = 20 / NX, 5, 8, 0.2 * 86400
FRICTION, STRENGTH = 6 * 0.5 / (np.sqrt(3) * 2.5), 0.127  # √J₂ + FRICTION·mean ≤ STRENGTH
MOBILITY, STORAGE, RATE = 9.869233e-4, 0.2 * 4.4e-4, 165e-6
I, PLANE = np.eye(3), np.diag([1, 1, 0])

nodes = np.arange((NX + 1) * (NY + 1)).reshape(NX + 1, NY + 1)
cells = np.arange(NX * NY).reshape(NX, NY)
corners = np.stack([nodes[a : a + NX, b : b + NY].ravel() for a, b in np.ndindex(2, 2)], axis=1)
signs = 2 * np.array(list(np.ndindex(2, 2))) - 1
# By Gauss point, corner and axis.
gradients = np.array([signs * (1 + signs * point)[:, ::-1] / (2 * H) for point in signs / np.sqrt(3)])

# The footing's nodes share one vertical unknown, and those that are held have none.
numbers = np.arange(2 * nodes.size).reshape(-1, 2)
plate = numbers[nodes[0, -1], 1]
numbers[nodes[: round(HALF_WIDTH / H) + 1, -1], 1] = plate
unknowns = np.hstack([numbers[corners].reshape(-1, 8), 2 * nodes.size + cells.reshape(-1, 1)])
size = 2 * nodes.size + cells.size
free = np.setdiff1d(unknowns, [*numbers[nodes[[0, -1]], 0].ravel(), *numbers[nodes[:, 0], 1]])

conduction = sp.lil_matrix((size, size))
pores = 2 * nodes.size + cells
for one, other in [*zip(pores[1:].flat, pores[:-1].flat), *zip(pores[:, 1:].flat, pores[:, :-1].flat)]:
    conduction[np.ix_([one, other], [one, other])] += np.array([[1, -1], [-1, 1]])
conduction[pores[:, -1], pores[:, -1]] += 2 * np.ones(NX)
conduction = MOBILITY * END / STEPS * conduction.tocsr()


def trace(tensor):
    return np.trace(tensor, axis1=-2, axis2=-1)[..., None, None]


def transposed(tensor):
    return tensor.swapaxes(-1, -2)


def evened(tensor):
    """With the cell's mean in place of each point's trace in the plane."""
    own = trace(tensor * PLANE)
    return tensor + (own.mean(axis=1, keepdims=True) - own) * PLANE / 2


def function_of(tensor, function):
    values, vectors = np.linalg.eigh(tensor)
    return vectors * function(values)[..., None, :] @ transposed(vectors)


def deformation(local):
    gradient = np.zeros((len(local), 4, 3, 3))
    gradient[..., :2, :2] = np.einsum("cai,qaj->cqij", local[:, :8].reshape(-1, 4, 2), gradients)
    return I + gradient


def respond(measure, young, local, before, elastic):
    """Each cell's forces and gain of fluid, and its elastic strains, on the way from the unknowns `before`."""
    shear, bulk = young / 2.6, young / 1.2
    F, old = deformation(local), deformation(before)
    if measure == "finite":
        step = F @ np.linalg.inv(old)
        trial = function_of(step @ function_of(2 * elastic, np.exp) @ transposed(step), np.log) / 2
    elif measure == "large-rotation":
        trial = elastic + (transposed(F) @ F - transposed(old) @ old) / 2
    else:
        trial = elastic + (F - old + transposed(F - old)) / 2
    trial = elastic + evened(trial - elastic)
    deviator, pressure = 2 * shear * (trial - trace(trial) * I / 3), bulk * trace(trial)
    pressure = np.minimum(pressure, STRENGTH / FRICTION)
    root = np.sqrt(trace(deviator @ deviator) / 2) + 1e-300
    deviator *= np.minimum(1, (STRENGTH - FRICTION * pressure) / root)
    stress = evened(deviator + pressure * I)
    if measure == "small":
        piola, cofactor, opened = stress, I, trace(F - old)[..., 0, 0]
    else:
        inverse, J = transposed(np.linalg.inv(F)), np.linalg.det(F)
        piola = stress @ inverse if measure == "finite" else F @ stress
        cofactor, opened = J[..., None, None] * inverse, J - np.linalg.det(old)
    piola = piola - local[:, 8, None, None, None] * cofactor
    forces = np.einsum("cqij,qaj->cai", piola[..., :2, :2], gradients).reshape(-1, 8) / 4
    gain = opened.mean(axis=1) + STORAGE * (local[:, 8] - before[:, 8])
    return H * H * np.column_stack([forces, gain]), deviator / (2 * shear) + pressure * I / (3 * bulk)


def settlements(measure, young):
    state, change, elastic = np.zeros(size), np.zeros(size), np.zeros((cells.size, 4, 3, 3))
    rows, columns = np.repeat(unknowns, 9, axis=1).ravel(), np.tile(unknowns, 9).ravel()
    for step in range(1, 2 * QUARTERS + 1):
        load = RATE * HALF_WIDTH * END * step / STEPS

        def residual(x):
            own, strains = respond(measure, young, x[unknowns], state[unknowns], elastic)
            whole = np.bincount(unknowns.ravel(), own.ravel(), size) + conduction @ x
            whole[plate] += load
            return whole[free], own, strains

        x = state + change
        for _ in range(25):
            left, own, strains = residual(x)
            if np.linalg.norm(left) < 1e-6 * load:
                break
            nudged = [respond(measure, young, x[unknowns] + 1e-9 * unit, state[unknowns], elastic)[0] for unit in np.eye(9)]
            local = (np.stack(nudged, axis=2) - own[..., None]) / 1e-9
            tangent = sp.csr_matrix((local.ravel(), (rows, columns)), (size, size)) + conduction
            update = np.zeros(size)
            update[free] = splu(tangent[free][:, free].tocsc()).solve(-left)
            length = 1
            while length > 0.05 and np.linalg.norm(residual(x + length * update)[0]) > np.linalg.norm(left):
                length /= 2
            x = x + length * update
        else:
            return
        state, change, elastic = x, x - state, strains
        if step % 2 == 0:
            yield -state[plate]


for young in [254, 127]:
    for measure in ["small", "large-rotation", "finite"]:
        print(f"E = {young}, {measure}: {np.round([*settlements(measure, young)], 6)}", flush=True)
