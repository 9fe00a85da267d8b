// The contact equations of Alart and Curnier (1991), at the points where a fault's sides have nodes.
// A point's traction is λ = initial + stiffness·μ, where the multiplier μ is an unknown and a length. With the trial
// λ + stiffness·gap returned to t, the sides feel ±area·t, and the point's own equation is area·(t − λ) = 0.

import { Matrix } from "../../linalg/matrix";
import { at, clear, get, increase, set } from "../../runtime/array";
import { Law, Outcome, returnTraction } from "./friction";

/** Written by src/physics/faults/contact.ts. A vector has `dim` numbers for each point. */
@unmanaged
class Contact {
  dim: i32;
  /** The block row of the first point's multiplier. */
  firstRow: i32;
  /** Points × block rows, with diagonal blocks stored as `dim` × 1: the jump of the displacement. */
  jump: Matrix;
  /** The same, less a part from the multipliers that the displacements leave open. */
  gap: Matrix;
  normals: usize;
  areas: usize;
  stiffnesses: usize;
  initial: usize;
  /** The gap along the fault at the start of the step. */
  slid: usize;
  laws: usize;
  /** These four are written by `addContactResidual`. The tractions are total ones. */
  gaps: usize;
  tractions: usize;
  tangents: usize;
  outcomes: usize;
}

/** Evaluates every point at `unknowns`, and adds the change of its forces from the initial ones to `residual`. */
export function addContactResidual(contact: Contact, unknowns: usize, residual: usize): void {
  const dim = contact.dim;
  const jump = contact.jump;
  const gap = contact.gap;
  for (let point = 0; point < jump.rows; point++) {
    const first = point * dim;
    const own = (contact.firstRow + point) * dim;
    const law = changetype<Law>(contact.laws + point * offsetof<Law>());
    const normal = at<f64>(contact.normals, first);
    const traction = at<f64>(contact.tractions, first);
    const tangent = at<f64>(contact.tangents, first * dim);
    const outcome = changetype<Outcome>(contact.outcomes + point * offsetof<Outcome>());
    const stiffness = get<f64>(contact.stiffnesses, point);
    const area = get<f64>(contact.areas, point);
    if (law.idle) {
      clear<f64>(traction, dim);
      clear<f64>(tangent, dim * dim);
      memory.fill(changetype<usize>(outcome), 0, offsetof<Outcome>());
      for (let i = 0; i < dim; i++)
        set<f64>(residual, own + i, -area * stiffness * get<f64>(unknowns, own + i));
      continue;
    }

    let initialSize: f64 = 0;
    for (let i = 0; i < dim; i++) {
      let sum: f64 = 0;
      for (let entry = gap.first(point); entry < gap.last(point); entry++)
        sum += get<f64>(gap.block<f64>(entry), i) * get<f64>(unknowns, gap.column(entry) * dim + i);
      set<f64>(contact.gaps, first + i, sum);
      const stretch = get<f64>(unknowns, own + i) + (sum - get<f64>(contact.slid, first + i));
      const effective = get<f64>(contact.initial, first + i) + law.fluid * get<f64>(normal, i);
      set<f64>(traction, i, effective + stiffness * stretch);
      initialSize += abs(effective);
    }

    returnTraction(law, normal, dim, stiffness, initialSize, traction, tangent, outcome);
    for (let i = 0; i < dim; i++) {
      const initial = get<f64>(contact.initial, first + i);
      const fluid = law.fluid * get<f64>(normal, i);
      const force = area * (get<f64>(traction, i) - (initial + fluid));
      increase<f64>(traction, i, -fluid);
      set<f64>(residual, own + i, force - area * stiffness * get<f64>(unknowns, own + i));
      for (let entry = jump.first(point); entry < jump.last(point); entry++)
        increase<f64>(residual, jump.column(entry) * dim + i, get<f64>(jump.block<f64>(entry), i) * force);
    }
  }
}

/** Adds factor·∂t/∂unknowns, over the point's stiffness, to one block row. */
function addToRow(contact: Contact, point: i32, matrix: Matrix, row: i32, factor: f64): void {
  const dim = contact.dim;
  const gap = contact.gap;
  const tangent = at<f64>(contact.tangents, point * dim * dim);
  const own = matrix.block<f64>(matrix.find(row, contact.firstRow + point));
  for (let k = 0; k < dim * dim; k++) increase<f64>(own, k, factor * get<f64>(tangent, k));
  for (let entry = gap.first(point); entry < gap.last(point); entry++) {
    const block = matrix.block<f64>(matrix.find(row, gap.column(entry)));
    for (let k = 0; k < dim * dim; k++)
      increase<f64>(block, k, factor * get<f64>(tangent, k) * get<f64>(gap.block<f64>(entry), k / dim));
  }
}

/** Adds the derivative of the last `addContactResidual`. */
export function addContactTangent(contact: Contact, matrix: Matrix): void {
  const dim = contact.dim;
  const jump = contact.jump;
  for (let point = 0; point < jump.rows; point++) {
    const scale = get<f64>(contact.areas, point) * get<f64>(contact.stiffnesses, point);
    for (let entry = jump.first(point); entry < jump.last(point); entry++)
      addToRow(contact, point, matrix, jump.column(entry), scale * get<f64>(jump.block<f64>(entry), 0));
    const row = contact.firstRow + point;
    addToRow(contact, point, matrix, row, scale);
    const diagonal = matrix.block<f64>(matrix.find(row, row));
    for (let i = 0; i < dim; i++) increase<f64>(diagonal, i * (dim + 1), -scale);
  }
}
