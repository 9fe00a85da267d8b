// The internal forces of a solid at small strain, their derivative, and its next state.

import { at, clear, get, set } from "../../runtime/array";
import { addScaled } from "../../runtime/simd";
import { Batch, Cell, mapGradients, openCell, padded, ROWS } from "../../spaces/batch";
import { scatterMatrix } from "../../spaces/scatter";
import { stabilisation } from "../../spaces/virtual/stabilisation";
import {
  accumulatePlasticStrain,
  addElasticStress,
  Material,
  MATERIAL_DOUBLES,
  Model,
  returnStress,
} from "../materials/material";
import { STIFFNESS_ENTRIES, STRESS_COMPONENTS } from "../moduli";
import { HISTORY, SolidBlock, SolidPass } from "./block";
import { dilatationScratch, findShifts } from "./dilatation";
import {
  addHourglassMatrix,
  hourglassStiffness,
  keptShear,
  writeKeptSlope,
  writeTrialForces,
} from "./hourglass";
import { gatherIncrements, scatterForces } from "./nodes";
import {
  addStressForces,
  contractResponses,
  RESPONSE_ROWS,
  writeResponses,
  writeStrain,
} from "./strain-matrix";

/** One thread's scratch. */
@unmanaged
class Work {
  material: Material;
  /** At the point at hand. */
  strain: usize;
  trial: usize;
  stress: usize;
  tangent: usize;
  /** A row over the nodes for each axis. */
  increments: usize;
  forces: usize;
  /** For all points. */
  shifts: usize;
  responses: usize;
  local: usize;
  spare: usize;
}

const HEADER_DOUBLES: i32 = 6;

/** Shares out the memory from `base` on. */
function layOut(work: Work, base: usize, nodes: i32, points: i32): void {
  const row = padded(nodes);
  work.material = changetype<Material>(at<f64>(base, HEADER_DOUBLES));
  work.strain = at<f64>(base, HEADER_DOUBLES + MATERIAL_DOUBLES);
  work.trial = at<f64>(work.strain, STRESS_COMPONENTS);
  work.stress = at<f64>(work.trial, STRESS_COMPONENTS);
  work.tangent = at<f64>(work.stress, STRESS_COMPONENTS);
  work.increments = at<f64>(work.tangent, STIFFNESS_ENTRIES);
  work.forces = at<f64>(work.increments, 3 * row);
  work.shifts = at<f64>(work.forces, 3 * row);
  work.responses = at<f64>(work.shifts, 3 * row * points);
  work.local = at<f64>(work.responses, RESPONSE_ROWS * row * points);
  work.spare = at<f64>(work.local, 9 * row * row);
}

/** Doubles of scratch for `strainSolid`. */
export function smallStrainScratch(nodes: i32, points: i32): i32 {
  const row = padded(nodes);
  const atPoint = MATERIAL_DOUBLES + 3 * STRESS_COMPONENTS + STIFFNESS_ENTRIES;
  const spare = max(dilatationScratch(nodes, points, nodes), 2 * STIFFNESS_ENTRIES + 6 * row);
  return HEADER_DOUBLES + atPoint + row * (6 + (3 + RESPONSE_ROWS) * points + 9 * row) + spare;
}

/** Returns whether the point yields. */
function strainPoint(batch: Batch, cell: Cell, pass: SolidPass, work: Work, state: usize, point: i32): bool {
  const dim = batch.dim;
  const row = padded(batch.nodesPerCell);
  const material = work.material;
  const weight = get<f64>(cell.weights, point);
  const gradients = at<f64>(cell.gradients, point * ROWS * row);
  const shifts = at<f64>(work.shifts, 3 * row * point);
  writeStrain(work.strain, gradients, shifts, work.increments, row, dim);
  for (let i = 0; i < STRESS_COMPONENTS; i++) set<f64>(work.trial, i, get<f64>(state, i));
  addElasticStress(material, work.strain, work.trial);
  for (let i = 0; i < STRESS_COMPONENTS; i++) set<f64>(work.stress, i, get<f64>(work.trial, i));
  const yields =
    !pass.staysElastic && returnStress(material, work.stress, pass.wantsMatrix ? work.tangent : 0);

  if (pass.forces) addStressForces(work.forces, weight, work.stress, gradients, shifts, row, dim);
  if (pass.wantsMatrix) {
    const responses = at<f64>(work.responses, RESPONSE_ROWS * row * point);
    writeResponses(
      responses,
      weight,
      yields ? work.tangent : material.stiffness,
      gradients,
      shifts,
      row,
      dim,
    );
  }
  if (pass.commits) {
    if (yields) accumulatePlasticStrain(material, work.trial, work.stress, at<f64>(state, HISTORY));
    for (let i = 0; i < STRESS_COMPONENTS; i++) set<f64>(state, i, get<f64>(work.stress, i));
  }
  return yields;
}

/** For a virtual element, after its one point. */
function stabilise(cell: Cell, choice: i32, pass: SolidPass, work: Work, state: usize, yields: bool): void {
  const polytope = cell.polytope;
  const row = polytope.block.row;
  const dim = polytope.block.dim;
  const stiffness = hourglassStiffness(polytope, work.material, choice, work.spare);
  const kept = yields ? keptShear(work.trial, work.stress) : 1;
  const trialForces = work.spare;
  const keptSlopes = at<f64>(trialForces, 3 * row);
  stabilisation(polytope);
  clear<f64>(trialForces, 6 * row);
  writeTrialForces(trialForces, state, stiffness, polytope, work.increments);
  addScaled(work.forces, kept, trialForces, dim * row);
  if (pass.commits) for (let k = 0; k < dim * row; k++) set<f64>(state, k, kept * get<f64>(trialForces, k));
  if (!pass.wantsMatrix) return;
  if (yields) {
    writeKeptSlope(work.strain, work.material, work.trial, work.stress, work.tangent);
    addStressForces(keptSlopes, 1, work.strain, cell.gradients, work.shifts, row, dim);
  }
  addHourglassMatrix(work.local, stiffness, kept, polytope, trialForces, yields ? keptSlopes : 0);
}

export function strainSolid(begin: i32, end: i32, batch: Batch, solid: SolidBlock, pass: SolidPass): void {
  const cell = openCell(batch);
  const work = changetype<Work>(cell.work);
  const row = padded(batch.nodesPerCell);
  layOut(work, cell.work, batch.nodesPerCell, batch.points);
  for (let item = begin; item < end; item++) {
    const index = solid.cellOf(batch, item);
    if (!solid.isActive(index)) {
      if (pass.commits) clear<f64>(solid.stateOf(batch, item, 0), solid.cellDoubles);
      continue;
    }
    const nodes = batch.nodesOf(item);
    const terms = solid.laws.modelOf(item) == Model.Elastic ? 0 : solid.volumeTerms;
    mapGradients(batch, cell, nodes);
    findShifts(batch, cell, solid.volumeBasis, terms, work.shifts, work.spare);
    gatherIncrements(batch, nodes, pass, work.increments);
    clear<f64>(work.forces, 3 * row);
    if (pass.wantsMatrix) clear<f64>(work.responses, RESPONSE_ROWS * row * batch.points);

    let yields = false;
    for (let q = 0; q < batch.points; q++) {
      solid.load(work.material, item, index, q);
      if (strainPoint(batch, cell, pass, work, solid.stateOf(batch, item, q), q)) yields = true;
    }
    if (pass.wantsMatrix) contractResponses(work.local, batch, cell, work.shifts, work.responses);
    if (batch.isVirtual)
      stabilise(cell, solid.stabilization, pass, work, solid.stateOf(batch, item, batch.points), yields);

    if (pass.yielding) set<u8>(pass.yielding, index, <u8>yields);
    if (pass.forces) scatterForces(batch, nodes, work.forces, pass.forces);
    if (!pass.wantsMatrix) continue;
    if (batch.dim == 3) scatterMatrix(batch, pass.target, item, work.local, row, 3);
    else scatterMatrix(batch, pass.target, item, work.local, row, batch.dim);
  }
}
