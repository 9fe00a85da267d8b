// What a normal traction gains by following its faces as they turn and stretch.

import { at, clear, get, increase, set } from "../../runtime/array";
import { dotArrays } from "../../runtime/simd";
import { Batch, mapCell, openCell, padded, ROWS, Want } from "../../spaces/batch";
import { Coefficient } from "../../spaces/coefficient";
import { scatterMatrix, Target } from "../../spaces/scatter";
import { gatherDisplacement } from "./tensors";

/** Written by src/physics/solid/deformation.ts. */
@unmanaged
class Follower {
  traction: Coefficient;
  displacement: usize;
  /** What it adds to, each of which may be 0: the forces, and their derivative. */
  forces: usize;
  target: Target;
}

/** Two tangents of a face, then their cross product. A line's second tangent is the z axis. */
const FRAME: i32 = 9;
const AREA: i32 = 6;

export function followerScratch(nodes: i32): i32 {
  const row = padded(nodes);
  return 2 * FRAME + row * (8 + 9 * row);
}

/** The derivatives of the basis functions along a face's two parameters, as two rows. */
function slopesAt(batch: Batch, point: i32, room: usize): usize {
  const nodes = batch.nodesPerCell;
  const row = padded(nodes);
  if (!batch.isVirtual) return at<f64>(batch.basis, point * ROWS * row);
  // Each triangle of a fan reaches from the mean of the corners to two of them.
  const triangle = point / batch.polytopes.rulePoints;
  for (let side = 0; side < 2; side++) {
    for (let a = 0; a < nodes; a++)
      set<f64>(room, side * row + a, <f64>(a == (triangle + side) % nodes) - 1 / <f64>nodes);
  }
  return room;
}

function writeFrame(frame: usize, batch: Batch, slopes: usize, positions: usize): void {
  const nodes = batch.nodesPerCell;
  const row = padded(nodes);
  for (let side = 0; side < 2; side++) {
    for (let i = 0; i < 3; i++) {
      const along = dotArrays(at<f64>(slopes, side * row), at<f64>(positions, i * row), nodes);
      set<f64>(frame, 3 * side + i, side < batch.dim ? along : <f64>(i == 2));
    }
  }
  for (let i = 0; i < 3; i++) {
    const j = (i + 1) % 3;
    const k = (i + 2) % 3;
    set<f64>(
      frame,
      AREA + i,
      get<f64>(frame, j) * get<f64>(frame, 3 + k) - get<f64>(frame, k) * get<f64>(frame, 3 + j),
    );
  }
}

/** A move δ of node b changes the area by δ × (∂₁φ_b·t₂ − ∂₂φ_b·t₁). */
function addTurning(
  local: usize,
  batch: Batch,
  weight: f64,
  values: usize,
  slopes: usize,
  frame: usize,
): void {
  const row = padded(batch.nodesPerCell);
  const size = batch.spaceDim;
  for (let k = size == 3 ? 0 : 2; k < 3; k++) {
    const i = (k + 1) % 3;
    const j = (k + 2) % 3;
    for (let b = 0; b < batch.nodesPerCell; b++) {
      const arm =
        get<f64>(slopes, b) * get<f64>(frame, 3 + k) - get<f64>(slopes, row + b) * get<f64>(frame, k);
      for (let a = 0; a < batch.nodesPerCell; a++) {
        const block = at<f64>(local, (a * row + b) * size * size);
        const change = weight * get<f64>(values, a) * arm;
        increase<f64>(block, j * size + i, change);
        increase<f64>(block, i * size + j, -change);
      }
    }
  }
}

function gatherPositions(batch: Batch, nodes: usize, displacement: usize, before: usize, after: usize): void {
  const row = padded(batch.nodesPerCell);
  gatherDisplacement(batch, nodes, batch.coordinates, before);
  gatherDisplacement(batch, nodes, displacement, after);
  for (let k = 0; k < 3 * row; k++) increase<f64>(after, k, get<f64>(before, k));
}

/** Adds factor · ∫ traction·n·φ over the deformed faces less that over the undeformed ones, or its derivative by the displacement. */
export function addFollower(begin: i32, end: i32, batch: Batch, follower: Follower, factor: f64): void {
  const cell = openCell(batch);
  const size = batch.spaceDim;
  const row = padded(batch.nodesPerCell);
  const wantsMatrix = changetype<usize>(follower.target) != 0;
  const frame = cell.work;
  const atRest = at<f64>(frame, FRAME);
  const before = at<f64>(atRest, FRAME);
  const after = at<f64>(before, 3 * row);
  const room = at<f64>(after, 3 * row);
  const local = at<f64>(room, 2 * row);
  for (let item = begin; item < end; item++) {
    const nodes = batch.nodesOf(item);
    mapCell(batch, cell, nodes, Want.Weights);
    gatherPositions(batch, nodes, follower.displacement, before, after);
    if (wantsMatrix) clear<f64>(local, size * size * row * row);
    for (let q = 0; q < batch.points; q++) {
      const slopes = slopesAt(batch, q, room);
      const values = cell.valuesAt(batch, q);
      writeFrame(atRest, batch, slopes, before);
      const area = sqrt(dotArrays(at<f64>(atRest, AREA), at<f64>(atRest, AREA), 3));
      if (area == 0) continue;
      const weight = (factor * follower.traction.value(item, q) * get<f64>(cell.weights, q)) / area;
      writeFrame(frame, batch, slopes, after);
      if (wantsMatrix) addTurning(local, batch, weight, values, slopes, frame);
      for (let a = 0; follower.forces && a < batch.nodesPerCell; a++) {
        const force = at<f64>(follower.forces, get<i32>(nodes, a) * size);
        const share = weight * get<f64>(values, a);
        for (let i = 0; i < size; i++)
          increase<f64>(force, i, share * (get<f64>(frame, AREA + i) - get<f64>(atRest, AREA + i)));
      }
    }
    if (wantsMatrix) scatterMatrix(batch, follower.target, item, local, row, size);
  }
}
