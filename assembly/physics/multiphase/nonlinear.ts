// Nonlinear two-point fluxes. Each side of a face has a consistent outflow F = Σ weight·drop. The flux is
// μ·F₀ − (1 − μ)·F₁, where μ makes the pressures of all other cells cancel: so it has the form A₀·p₀ − A₁·p₁ with no
// negative A, and keeps pressures positive. Gravity is in the drops, so a fluid at rest stays so whatever μ is.

import { clear, get, increase, set } from "../../runtime/array";
import { threadScratch } from "../../runtime/thread";
import { TERMS } from "../../spaces/volumes/conormals";
import { addToRow, Balances } from "./balance";
import { Cells, DENSITY, MOBILITY, OIL, phaseOf, PRESSURE, SHRINKAGE } from "./cells";
import { addTimes, DUAL, dualAt, valueOf } from "./dual";
import { dropOf } from "./two-point";

const NONE: i32 = -1;

/** Written by src/physics/multiphase/nonlinear.ts. A side is a face as one row has it. */
@unmanaged
class Stencils {
  /** Row r has the sides from `sideStart[r]` up to `sideStart[r + 1]`. */
  sideStart: usize;
  /** For each side: the row beyond it, and the same face as that row has it, or NONE at an open face. */
  beyond: usize;
  opposites: usize;
  /** For each side and term: a row or NONE, its weight, and a bit for each phase whose drop is left out. */
  rows: usize;
  weights: usize;
  blocked: usize;
  firstOutside: i32;
  outflows: usize;
  scratch: usize;


  @inline
  row(side: i32, term: i32): i32 {
    return side == NONE ? NONE : get<i32>(this.rows, TERMS * side + term);
  }


  @inline
  weight(side: i32, term: i32): f64 {
    return get<f64>(this.weights, TERMS * side + term);
  }


  @inline
  isBlocked(side: i32, term: i32, phase: i32): bool {
    return (get<u8>(this.blocked, TERMS * side + term) & (1 << (<u8>phase))) != 0;
  }
}

/** The two rows at a face, and then those of the terms of each. */
const PARTIES: i32 = 2 + 2 * TERMS;

/** One face as it is worked on. A dual for each party follows: the drive's derivatives by that row's unknowns. */
@unmanaged
class Face {
  /** Of each side: the outflow, and what the other cells' pressures add to it. */
  outflow0: f64;
  outflow1: f64;
  others0: f64;
  others1: f64;
  side0: i32;
  side1: i32;


  @inline
  side(index: i32): i32 {
    return index ? this.side1 : this.side0;
  }

  /** A row for each party, or NONE. */
  @inline
  get rows(): usize {
    return changetype<usize>(this) + 40;
  }

  /** For each party, its block in the row of the Jacobian that is being filled, or 0. */
  @inline
  get blocks(): usize {
    return this.rows + 4 * PARTIES;
  }


  @inline
  slopes(party: i32): usize {
    return dualAt(this.blocks + 4 * PARTIES + 8, party);
  }
}

export function nonlinearScratchBytes(): i32 {
  return <i32>changetype<Face>(0).slopes(PARTIES);
}


@inline
function dropBetween(cells: Cells, from: i32, to: i32, phase: i32): f64 {
  return dropOf(cells.record(from), cells.record(to), phase, cells.depth(to) - cells.depth(from));
}

function sumSides(cells: Cells, stencils: Stencils, face: Face, phase: i32): void {
  for (let index = 0; index < 2; index++) {
    const side = face.side(index);
    let outflow: f64 = 0;
    let others: f64 = 0;
    for (let term = 0; term < TERMS; term++) {
      const row = stencils.row(side, term);
      if (row == NONE || stencils.isBlocked(side, term, phase)) continue;
      outflow += stencils.weight(side, term) * dropBetween(cells, get<i32>(face.rows, index), row, phase);
      if (row != get<i32>(face.rows, 1 - index))
        others += stencils.weight(side, term) * valueOf(phaseOf(cells.record(row), phase, PRESSURE));
    }
    set<f64>(changetype<usize>(face), index, outflow);
    set<f64>(changetype<usize>(face), 2 + index, others);
  }
}

/** What drives a phase from the first row to the second, with its derivatives in `face.slopes`. */
function driveAcross(cells: Cells, stencils: Stencils, face: Face, phase: i32): f64 {
  sumSides(cells, stencils, face, phase);
  const total = abs(face.others0) + abs(face.others1);
  const isBlended = face.side1 != NONE && total > 0;
  const share = isBlended ? abs(face.others1) / total : face.side1 == NONE ? 1 : 0.5;
  const perOthers = isBlended ? (face.outflow0 + face.outflow1) / total : 0;
  clear<f64>(face.slopes(0), DUAL * PARTIES);
  for (let index = 0; index < 2; index++) {
    const side = face.side(index);
    const own = get<i32>(face.rows, index);
    const factor = index ? share - 1 : share;
    const byOthers = -factor * perOthers * copysign(1, index ? face.others1 : face.others0);
    for (let term = 0; term < TERMS; term++) {
      const row = stencils.row(side, term);
      if (row == NONE || stencils.isBlocked(side, term, phase)) continue;
      const weight = stencils.weight(side, term);
      const lift = 0.5 * factor * weight * (cells.depth(row) - cells.depth(own));
      addTimes(face.slopes(index), factor * weight, phaseOf(cells.record(own), phase, PRESSURE));
      addTimes(face.slopes(index), lift, phaseOf(cells.record(own), phase, DENSITY));
      const slopes = face.slopes(2 + TERMS * index + term);
      const byPressure = (row == get<i32>(face.rows, 1 - index) ? 0 : byOthers) - factor;
      addTimes(slopes, byPressure * weight, phaseOf(cells.record(row), phase, PRESSURE));
      addTimes(slopes, lift, phaseOf(cells.record(row), phase, DENSITY));
    }
  }
  return share * face.outflow0 - (1 - share) * face.outflow1;
}

/** Both cells at a face take its sides in the same order, so they find the same flux to the bit. */
function openFace(balances: Balances, stencils: Stencils, cell: i32, side: i32, face: Face): void {
  const other = get<i32>(stencils.beyond, side);
  const opposite = get<i32>(stencils.opposites, side);
  face.side0 = cell < other ? side : opposite;
  face.side1 = cell < other ? opposite : side;
  set<i32>(face.rows, 0, min(cell, other));
  set<i32>(face.rows, 1, max(cell, other));
  for (let party = 0; party < PARTIES; party++) {
    if (party >= 2)
      set<i32>(face.rows, party, stencils.row(face.side((party - 2) / TERMS), (party - 2) % TERMS));
    const row = get<i32>(face.rows, party);
    const isKnown = row == NONE || row >= stencils.firstOutside;
    set<usize>(
      face.blocks,
      party,
      isKnown ? 0 : balances.jacobian.block<f64>(balances.jacobian.find(cell, row)),
    );
  }
}

/** Adds to a cell's equation of one component `factor` times the flow whose derivatives the face holds. */
function addFlow(balances: Balances, face: Face, cell: i32, component: i32, factor: f64, flow: f64): void {
  const phases = balances.cells.phases;
  increase<f64>(balances.residual, cell * phases + component, factor * flow);
  for (let party = 0; party < PARTIES; party++) {
    const block = get<usize>(face.blocks, party);
    if (block) addToRow(block, phases, component, factor, face.slopes(party));
  }
}

function addPhase(
  balances: Balances,
  stencils: Stencils,
  face: Face,
  cell: i32,
  phase: i32,
  length: f64,
): void {
  const cells = balances.cells;
  const drive = driveAcross(cells, stencils, face, phase);
  const upstream = <i32>(drive < 0);
  const record = cells.record(get<i32>(face.rows, upstream));
  const mobility = phaseOf(record, phase, MOBILITY);
  const flow = valueOf(mobility) * drive;
  for (let i = 0; i < DUAL * PARTIES; i++)
    set<f64>(face.slopes(0), i, valueOf(mobility) * get<f64>(face.slopes(0), i));
  addTimes(face.slopes(upstream), drive, mobility);

  const outwards = cell == get<i32>(face.rows, 0) ? length : -length;
  const open = get<i32>(face.rows, 1) - stencils.firstOutside;
  addFlow(balances, face, cell, phase, outwards * balances.scale(phase), flow);
  if (open >= 0) increase<f64>(stencils.outflows, open * cells.phases + phase, flow);
  if (phase != OIL || !cells.isLive) return;

  const toGas = outwards * balances.scale(cells.gas);
  addFlow(balances, face, cell, cells.gas, toGas * valueOf(record), flow);
  const block = get<usize>(face.blocks, upstream);
  if (block) addToRow(block, cells.phases, cells.gas, toGas * flow, record);
  if (open >= 0) increase<f64>(stencils.outflows, open * cells.phases + cells.gas, valueOf(record) * flow);
}

/** Each cell adds to its own residual and its own row of the Jacobian. `outflows` holds zeros before. */
export function addNonlinearFluxes(
  begin: i32,
  end: i32,
  balances: Balances,
  stencils: Stencils,
  length: f64,
): void {
  const jacobian = balances.jacobian;
  const phases = balances.cells.phases;
  const face = changetype<Face>(threadScratch(stencils.scratch));
  for (let cell = begin; cell < end; cell++) {
    for (let entry = jacobian.first(cell); entry < jacobian.last(cell); entry++)
      if (jacobian.column(entry) != cell) clear<f64>(jacobian.block<f64>(entry), phases * phases);
    for (
      let side = get<i32>(stencils.sideStart, cell);
      side < get<i32>(stencils.sideStart, cell + 1);
      side++
    ) {
      openFace(balances, stencils, cell, side, face);
      for (let phase = 0; phase < phases; phase++) addPhase(balances, stencils, face, cell, phase, length);
    }
  }
}

/** A phase is still where it flows less easily than this part of the cell's most mobile one. */
const STILL: f64 = 1e-3;
/** A drop under this part of the pressure is that of a fluid at rest, and its sign is round-off's. */
const AT_REST: f64 = 1e-9;

function easeOf(cells: Cells, row: i32, phase: i32): f64 {
  const record = cells.record(row);
  return valueOf(phaseOf(record, phase, MOBILITY)) / valueOf(phaseOf(record, phase, SHRINKAGE));
}

/** Whether a phase is driven out of a cell in which it is still, and that cell's most mobile phase is not. */
function isBlocked(cells: Cells, cell: i32, row: i32, phase: i32): bool {
  const drop = dropBetween(cells, cell, row, phase);
  if (abs(drop) <= AT_REST * abs(valueOf(phaseOf(cells.record(cell), phase, PRESSURE)))) return false;
  const upstream = drop > 0 ? cell : row;
  let leader = 0;
  for (let other = 1; other < cells.phases; other++)
    if (easeOf(cells, upstream, other) > easeOf(cells, upstream, leader)) leader = other;
  const isStill = easeOf(cells, upstream, phase) < STILL * easeOf(cells, upstream, leader);
  return isStill && dropBetween(cells, cell, row, leader) * drop < 0.5 * drop * drop;
}

/**
 * A phase that cannot flow in a cell has a pressure there that says nothing of its own flow, as on the far side of a
 * contact. For one step, a drop out of such a cell counts towards other faces only if the cell's fluid shares it.
 */
export function blockStillPhases(begin: i32, end: i32, cells: Cells, stencils: Stencils): void {
  for (let cell = begin; cell < end; cell++) {
    for (
      let side = get<i32>(stencils.sideStart, cell);
      side < get<i32>(stencils.sideStart, cell + 1);
      side++
    ) {
      for (let term = 0; term < TERMS; term++) {
        const row = stencils.row(side, term);
        let blocked = 0;
        if (row != NONE && row != get<i32>(stencils.beyond, side))
          for (let phase = 0; phase < cells.phases; phase++)
            blocked |= (<i32>isBlocked(cells, cell, row, phase)) << phase;
        set<u8>(stencils.blocked, TERMS * side + term, <u8>blocked);
      }
    }
  }
}
