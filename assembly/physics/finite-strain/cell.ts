// The internal forces of a solid at finite strain, their derivative, and its next state. Integrals are over the
// undeformed cell, with gradients by the deformed position. Against locking, the increase of the strain's trace is
// replaced by its projection, as at small strain.

import { at, clear, get, increase, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { Batch, Cell, mapGradients, openCell, padded, ROWS } from "../../spaces/batch";
import { scatterMatrix } from "../../spaces/scatter";
import { stabilisation } from "../../spaces/virtual/stabilisation";
import {
  accumulatePlasticStrain,
  Material,
  MATERIAL_DOUBLES,
  Model,
  returnStress,
} from "../materials/material";
import { STIFFNESS_ENTRIES, STRESS_COMPONENTS } from "../moduli";
import { HISTORY, POINT_DOUBLES, SolidBlock, SolidPass } from "../solid/block";
import { dilatationScratch, findShifts, shiftValues } from "../solid/dilatation";
import {
  addHourglassMatrix,
  hourglassStiffness,
  keptShear,
  writeKeptSlope,
  writeTrialForces,
} from "../solid/hourglass";
import { gatherIncrements, scatterForces } from "../solid/nodes";
import { contractResponses, RESPONSE_ROWS } from "../solid/strain-matrix";
import {
  BEFORE,
  completeMotion,
  dilatationOf,
  greenTrial,
  henckyTrial,
  INCREASE,
  MEASURE_SCRATCH,
  MOTION_DOUBLES,
  NOW,
  RELATIVE,
} from "./measures";
import {
  addConvection,
  addGeneralForces,
  addIdentityBlocks,
  addStressStiffness,
  normalSum,
  ORDER,
  SHIFT,
  TANGENT_DOUBLES,
  writeMapped,
  writeMaterialPart,
} from "./tangent";
import {
  firstAxis,
  gatherDisplacement,
  invertShifted,
  pushForward,
  secondAxis,
  shiftedEntry,
  transformRows,
  volumeChange,
  writeGradient,
} from "./tensors";

/** Each point's scratch has its motion, then these. The stress is Kirchhoff's, with a seventh entry that stays 0. */
const KIRCHHOFF: i32 = MOTION_DOUBLES;
const TANGENT: i32 = KIRCHHOFF + ORDER;
const POINT_SCRATCH: i32 = TANGENT + TANGENT_DOUBLES;

/** One thread's scratch. */
@unmanaged
class Work {
  isHencky: bool;
  /** How many polynomials the cell at hand projects on. */
  terms: i32;
  material: Material;
  /** At the point at hand, in the material's own measures. */
  trial: usize;
  stress: usize;
  tangent: usize;
  map: usize;
  /** A row over the nodes for each axis. */
  committed: usize;
  increments: usize;
  forces: usize;
  /** For all points. `values` has a number for each, on its way to be projected. */
  points: usize;
  values: usize;
  shifts: usize;
  responses: usize;
  projection: usize;
  local: usize;
  spare: usize;


  @inline
  point(index: i32): usize {
    return at<f64>(this.points, index * POINT_SCRATCH);
  }
}

const HEADER_DOUBLES: i32 = 10;

/** Shares out the memory from the work's own address on. */
function layOut(work: Work, nodes: i32, points: i32): void {
  const row = padded(nodes);
  const first = at<f64>(changetype<usize>(work), HEADER_DOUBLES);
  work.material = changetype<Material>(first);
  work.trial = at<f64>(first, MATERIAL_DOUBLES);
  work.stress = at<f64>(work.trial, STRESS_COMPONENTS);
  work.tangent = at<f64>(work.stress, STRESS_COMPONENTS);
  work.map = at<f64>(work.tangent, STIFFNESS_ENTRIES);
  work.committed = at<f64>(work.map, STIFFNESS_ENTRIES);
  work.increments = at<f64>(work.committed, 3 * row);
  work.forces = at<f64>(work.increments, 3 * row);
  work.points = at<f64>(work.forces, 3 * row);
  work.values = work.point(points);
  work.shifts = at<f64>(work.values, points);
  work.responses = at<f64>(work.shifts, 3 * row * points);
  work.projection = at<f64>(work.responses, RESPONSE_ROWS * row * points);
  work.local = at<f64>(work.projection, dilatationScratch(nodes, points, nodes));
  work.spare = at<f64>(work.local, 9 * row * row);
}

/** Doubles of scratch for the kernels of this file. */
export function finiteStrainScratch(nodes: i32, points: i32): i32 {
  const row = padded(nodes);
  const once =
    HEADER_DOUBLES + MATERIAL_DOUBLES + 2 * (STRESS_COMPONENTS + STIFFNESS_ENTRIES) + 9 * row * (row + 1);
  const perPoint = POINT_SCRATCH + 1 + (3 + RESPONSE_ROWS) * row;
  const spare = MEASURE_SCRATCH + 2 * STIFFNESS_ENTRIES + 9 * row;
  return once + points * perPoint + dilatationScratch(nodes, points, nodes) + spare;
}


@inline
function gradientsAt(batch: Batch, cell: Cell, point: i32): usize {
  return at<f64>(cell.gradients, point * ROWS * padded(batch.nodesPerCell));
}

/**
 * Finds each point's motion, and the shift of its strain in `values`. The cell's gradients become those by the
 * deformed position. False if the cell is inside out.
 */
function deform(batch: Batch, cell: Cell, polynomials: usize, work: Work): bool {
  const nodes = batch.nodesPerCell;
  const inverse = work.spare;
  for (let q = 0; q < batch.points; q++) {
    const motion = work.point(q);
    const gradients = gradientsAt(batch, cell, q);
    writeGradient(at<f64>(motion, BEFORE), work.committed, gradients, nodes, batch.dim);
    writeGradient(at<f64>(motion, INCREASE), work.increments, gradients, nodes, batch.dim);
    completeMotion(motion);
    if (!(volumeChange(at<f64>(motion, NOW)) > -1)) return false;
    set<f64>(work.values, q, dilatationOf(motion, work.isHencky));
    // The shifts need the derivative of the strain's trace: F⁻ᵀ∇φ for Hencky's, and F∇φ for Green's.
    invertShifted(inverse, at<f64>(motion, NOW));
    if (work.isHencky) transformRows(gradients, nodes, 0, inverse, true);
    else transformRows(gradients, nodes, 1, at<f64>(motion, NOW), false);
  }
  findShifts(batch, cell, polynomials, work.terms, work.shifts, work.projection);
  shiftValues(batch, cell, work.terms, work.values, work.projection);
  for (let q = 0; !work.isHencky && q < batch.points; q++) {
    invertShifted(inverse, at<f64>(work.point(q), NOW));
    transformRows(gradientsAt(batch, cell, q), nodes, 0, inverse, false);
    transformRows(gradientsAt(batch, cell, q), nodes, 0, inverse, true);
  }
  return true;
}

/** Takes the shift from `values`, and leaves there the stress that works on it. Returns whether the point yields. */
function stressPoint(dim: i32, pass: SolidPass, work: Work, state: usize, index: i32): bool {
  const material = work.material;
  const point = work.point(index);
  const map = pass.wantsMatrix ? work.map : 0;
  if (work.isHencky) henckyTrial(work.trial, map, material, state, point, work.spare);
  else greenTrial(work.trial, map, material, state, point, work.spare);
  for (let i = 0; i < dim; i++)
    addScaled(
      work.trial,
      get<f64>(work.values, index),
      at<f64>(material.stiffness, i * STRESS_COMPONENTS),
      STRESS_COMPONENTS,
    );
  memory.copy(work.stress, work.trial, STRESS_COMPONENTS << 3);
  const yields = !pass.staysElastic && returnStress(material, work.stress, map ? work.tangent : 0);

  if (work.isHencky) memory.copy(at<f64>(point, KIRCHHOFF), work.stress, STRESS_COMPONENTS << 3);
  else pushForward(at<f64>(point, KIRCHHOFF), work.stress, at<f64>(point, NOW));
  set<f64>(point, KIRCHHOFF + SHIFT, 0);
  set<f64>(work.values, index, normalSum(work.stress, dim));
  const tangent = yields ? work.tangent : material.stiffness;
  if (map) writeMaterialPart(at<f64>(point, TANGENT), tangent, map, !work.isHencky, dim, work.spare);
  if (pass.commits) {
    if (yields) accumulatePlasticStrain(material, work.trial, work.stress, at<f64>(state, HISTORY));
    memory.copy(state, work.stress, STRESS_COMPONENTS << 3);
  }
  return yields;
}

/** Behind the material's stress and history, a point's state has what Cauchy's stress differs from that by. */
function commitTrueStress(batch: Batch, cell: Cell, solid: SolidBlock, item: i32, work: Work): void {
  const shifts = work.responses;
  for (let q = 0; q < batch.points; q++)
    set<f64>(shifts, q, Math.log1p(volumeChange(at<f64>(work.point(q), NOW))));
  shiftValues(batch, cell, work.terms, shifts, work.projection);
  for (let q = 0; q < batch.points; q++) {
    const state = solid.stateOf(batch, item, q);
    const volume =
      (1 + volumeChange(at<f64>(work.point(q), NOW))) * Math.exp(<f64>batch.dim * get<f64>(shifts, q));
    for (let k = 0; k < STRESS_COMPONENTS; k++)
      set<f64>(
        state,
        POINT_DOUBLES + k,
        get<f64>(work.point(q), KIRCHHOFF + k) / volume - get<f64>(state, k),
      );
  }
}

/** Completes a point's stress and tangent with the projection of its mean stress. */
function completePoint(point: usize, shift: f64, dim: i32, isHencky: bool, wantsMatrix: bool): void {
  const stress = at<f64>(point, KIRCHHOFF);
  const now = at<f64>(point, NOW);
  for (let i = 0; i < dim; i++) {
    if (isHencky) increase<f64>(stress, i, shift);
    for (let k = 0; !isHencky && k < STRESS_COMPONENTS; k++)
      increase<f64>(
        stress,
        k,
        shift * shiftedEntry(now, firstAxis(k), i) * shiftedEntry(now, secondAxis(k), i),
      );
  }
  if (wantsMatrix && isHencky) addConvection(at<f64>(point, TANGENT), stress);
}

function integrateCell(batch: Batch, cell: Cell, wantsMatrix: bool, work: Work): void {
  const dim = batch.dim;
  const row = padded(batch.nodesPerCell);
  shiftValues(batch, cell, work.terms, work.values, work.projection);
  if (wantsMatrix) clear<f64>(work.responses, RESPONSE_ROWS * row * batch.points);
  for (let q = 0; q < batch.points; q++) {
    const point = work.point(q);
    const weight = get<f64>(cell.weights, q);
    const gradients = gradientsAt(batch, cell, q);
    const shifts = at<f64>(work.shifts, 3 * row * q);
    completePoint(point, get<f64>(work.values, q), dim, work.isHencky, wantsMatrix);
    addGeneralForces(work.forces, weight, at<f64>(point, KIRCHHOFF), gradients, shifts, row, dim);
    for (let k = 0; wantsMatrix && k < ORDER; k++) {
      const response = at<f64>(work.responses, (RESPONSE_ROWS * q + 3 * k) * row);
      const isInMesh = k == SHIFT || max(firstAxis(k), secondAxis(k)) < dim;
      if (isInMesh)
        addGeneralForces(response, weight, at<f64>(point, TANGENT + k * ORDER), gradients, shifts, row, dim);
    }
  }
  if (!wantsMatrix) return;
  contractResponses(work.local, batch, cell, work.shifts, work.responses);
  for (let q = 0; q < batch.points; q++) {
    const stress = at<f64>(work.point(q), KIRCHHOFF);
    addStressStiffness(
      work.local,
      get<f64>(cell.weights, q),
      stress,
      gradientsAt(batch, cell, q),
      batch.nodesPerCell,
      dim,
      work.spare,
    );
  }
}

/**
 * For a virtual element, after its one point. The elastic forces of the whole displacement turn with the cell as they
 * are. What the committed forces differ from those by is carried along by the increment.
 */
function stabilise(cell: Cell, choice: i32, pass: SolidPass, work: Work, state: usize, yields: bool): void {
  const polytope = cell.polytope;
  const nodes = polytope.block.nodes;
  const row = polytope.block.row;
  const dim = polytope.block.dim;
  const stiffness = hourglassStiffness(polytope, work.material, choice, work.spare);
  const kept = yields ? keptShear(work.trial, work.stress) : 1;
  const offsets = work.spare;
  const trialForces = at<f64>(offsets, 3 * row);
  const keptSlopes = at<f64>(trialForces, 3 * row);
  stabilisation(polytope);
  clear<f64>(offsets, 9 * row);
  writeTrialForces(offsets, state, -stiffness, polytope, work.committed);
  memory.copy(trialForces, offsets, (<usize>(3 * row)) << 3);
  transformRows(trialForces, nodes, 0, at<f64>(work.point(0), RELATIVE), false);
  addScaled(offsets, 1, trialForces, dim * row);
  addScaled(trialForces, 1, state, dim * row);
  writeTrialForces(trialForces, trialForces, stiffness, polytope, work.increments);

  addScaled(work.forces, kept, trialForces, dim * row);
  if (pass.commits) for (let k = 0; k < dim * row; k++) set<f64>(state, k, kept * get<f64>(trialForces, k));
  if (!pass.wantsMatrix) return;
  if (yields) {
    const byStrain = at<f64>(keptSlopes, 3 * row);
    const byDeformation = at<f64>(byStrain, STRESS_COMPONENTS);
    writeKeptSlope(byStrain, work.material, work.trial, work.stress, work.tangent);
    writeMapped(byDeformation, byStrain, work.map, dim);
    addGeneralForces(keptSlopes, 1, byDeformation, cell.gradients, work.shifts, row, dim);
  }
  addHourglassMatrix(work.local, stiffness, kept, polytope, trialForces, yields ? keptSlopes : 0);
  addIdentityBlocks(work.local, kept, offsets, cell.gradients, nodes, dim);
}

/** A cell that is inside out has no forces, and says so by NaN. */
function deformSolid(
  begin: i32,
  end: i32,
  batch: Batch,
  solid: SolidBlock,
  pass: SolidPass,
  isHencky: bool,
): void {
  const cell = openCell(batch);
  const work = changetype<Work>(cell.work);
  const row = padded(batch.nodesPerCell);
  layOut(work, batch.nodesPerCell, batch.points);
  work.isHencky = isHencky;
  for (let item = begin; item < end; item++) {
    const index = solid.cellOf(batch, item);
    if (!solid.isActive(index)) {
      if (pass.commits) clear<f64>(solid.stateOf(batch, item, 0), solid.cellDoubles);
      continue;
    }
    const nodes = batch.nodesOf(item);
    work.terms = solid.laws.modelOf(item) == Model.Elastic ? 0 : solid.volumeTerms;
    mapGradients(batch, cell, nodes);
    gatherDisplacement(batch, nodes, pass.committed, work.committed);
    gatherIncrements(batch, nodes, pass, work.increments);
    if (!deform(batch, cell, solid.volumeBasis, work)) {
      if (pass.forces) set<f64>(pass.forces, get<i32>(nodes, 0) * batch.dim, NaN);
      continue;
    }

    let yields = false;
    for (let q = 0; q < batch.points; q++) {
      solid.load(work.material, item, index, q);
      if (stressPoint(batch.dim, pass, work, solid.stateOf(batch, item, q), q)) yields = true;
    }
    if (pass.commits) commitTrueStress(batch, cell, solid, item, work);
    clear<f64>(work.forces, 3 * row);
    integrateCell(batch, cell, pass.wantsMatrix, work);
    if (batch.isVirtual)
      stabilise(cell, solid.stabilization, pass, work, solid.stateOf(batch, item, batch.points), yields);

    if (pass.yielding) set<u8>(pass.yielding, index, <u8>yields);
    if (pass.forces) scatterForces(batch, nodes, work.forces, pass.forces);
    if (pass.wantsMatrix) scatterMatrix(batch, pass.target, item, work.local, row, batch.dim);
  }
}

export function stretchSolid(begin: i32, end: i32, batch: Batch, solid: SolidBlock, pass: SolidPass): void {
  deformSolid(begin, end, batch, solid, pass, true);
}

export function turnSolid(begin: i32, end: i32, batch: Batch, solid: SolidBlock, pass: SolidPass): void {
  deformSolid(begin, end, batch, solid, pass, false);
}

/** Adds to each item's two numbers in `out` its undeformed measure, and what that has gained. */
export function measureDeformed(begin: i32, end: i32, batch: Batch, displacement: usize, out: usize): void {
  const cell = openCell(batch);
  const work = changetype<Work>(cell.work);
  layOut(work, batch.nodesPerCell, batch.points);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapGradients(batch, cell, nodes);
    gatherDisplacement(batch, nodes, displacement, work.committed);
    for (let q = 0; q < batch.points; q++) {
      const weight = get<f64>(cell.weights, q);
      writeGradient(work.spare, work.committed, gradientsAt(batch, cell, q), batch.nodesPerCell, batch.dim);
      increase<f64>(out, 2 * item, weight);
      increase<f64>(out, 2 * item + 1, weight * volumeChange(work.spare));
    }
  }
}
