// Two measures of a large strain, each of which lets a material of small strain serve unchanged.
//
// Hencky's: the elastic part of F = FᵉFᵖ is strained by ε = ½ log(FᵉFᵉᵀ), and the material's stress is Kirchhoff's
// (Simo 1992). Green's: E = ½(FᵀF − I) is the sum of an elastic and a plastic part, and the material's stress is the
// second of Piola and Kirchhoff, which holds for any rotation but for small strains only.
//
// Each gives a trial stress, and a 6 × 6 `map` by rows from the rate of deformation to that of its strain.

import { at, get, increase, set } from "../../runtime/array";
import { addElasticStress, Material } from "../materials/material";
import { composeTangent, composeTensor, findPrincipalAxes, FRAME_DOUBLES } from "../materials/principal";
import { STRESS_COMPONENTS } from "../moduli";
import {
  entry,
  firstAxis,
  invertShifted,
  multiply,
  pushForward,
  rowTimes,
  secondAxis,
  shiftedEntry,
  TENSOR,
  volumeChange,
} from "./tensors";

/** The motion of a point, as three tensors: the displacement's gradient now and when committed, and its increase. */
export const NOW: i32 = 0;
export const BEFORE: i32 = TENSOR;
export const INCREASE: i32 = 2 * TENSOR;
/** Then F·F_before⁻¹ − I. */
export const RELATIVE: i32 = 3 * TENSOR;
export const MOTION_DOUBLES: i32 = 4 * TENSOR;

export const MEASURE_SCRATCH: i32 = FRAME_DOUBLES + 2 * STRESS_COMPONENTS + TENSOR;

/** Below this difference of two principal strains, x·coth x is taken from its series. */
const NEARLY_EQUAL: f64 = 1e-4;

/** Completes a motion that has `BEFORE` and `INCREASE`. */
export function completeMotion(motion: usize): void {
  const now = at<f64>(motion, NOW);
  invertShifted(now, at<f64>(motion, BEFORE));
  multiply(at<f64>(motion, RELATIVE), at<f64>(motion, INCREASE), now);
  for (let k = 0; k < TENSOR; k++)
    set<f64>(now, k, get<f64>(motion, BEFORE + k) + get<f64>(motion, INCREASE + k));
}

/** The increase of an entry of Green's strain. */
function greenIncrease(motion: usize, i: i32, j: i32): f64 {
  const change = at<f64>(motion, INCREASE);
  let sum: f64 = 0;
  for (let k = 0; k < 3; k++) {
    sum += shiftedEntry(at<f64>(motion, BEFORE), k, i) * entry(change, k, j);
    sum += entry(change, k, i) * shiftedEntry(at<f64>(motion, NOW), k, j);
  }
  return sum / 2;
}

/** The increase of the strain's trace. */
export function dilatationOf(motion: usize, isHencky: bool): f64 {
  if (isHencky) return Math.log1p(volumeChange(at<f64>(motion, RELATIVE)));
  return greenIncrease(motion, 0, 0) + greenIncrease(motion, 1, 1) + greenIncrease(motion, 2, 2);
}

/** Unless `map` is 0, it gets d ↦ FᵀdF. Its transpose pushes a stress forward. */
export function greenTrial(
  trial: usize,
  map: usize,
  material: Material,
  stress: usize,
  motion: usize,
  work: usize,
): void {
  const now = at<f64>(motion, NOW);
  for (let k = 0; k < STRESS_COMPONENTS; k++) {
    const i = firstAxis(k);
    const j = secondAxis(k);
    const doubling: f64 = k < 3 ? 1 : 2;
    set<f64>(work, k, doubling * greenIncrease(motion, i, j));
    set<f64>(trial, k, get<f64>(stress, k));
    for (let l = 0; map && l < STRESS_COMPONENTS; l++) {
      const m = firstAxis(l);
      const n = secondAxis(l);
      const both =
        shiftedEntry(now, m, i) * shiftedEntry(now, n, j) + shiftedEntry(now, n, i) * shiftedEntry(now, m, j);
      set<f64>(map, k * STRESS_COMPONENTS + l, (doubling * both) / 2);
    }
  }
  addElasticStress(material, work, trial);
}

/** On the principal axes, a shear of the strain is x·coth x times that of the deformation, for their difference x. */
function writeHenckyMap(map: usize, frame: usize, strains: usize, work: usize): void {
  const shears = at<f64>(work, TENSOR);
  for (let k = 0; k < TENSOR; k++) set<f64>(work, k, <f64>(k % 4 == 0));
  for (let i = 0; i < 3; i++) {
    const x = get<f64>(strains, i) - get<f64>(strains, i == 2 ? 0 : i + 1);
    set<f64>(shears, i, (abs(x) < NEARLY_EQUAL ? 1 + (x * x) / 3 : x / Math.tanh(x)) / 2);
  }
  composeTangent(map, frame, work, shears);
  for (let k = 3 * STRESS_COMPONENTS; k < 6 * STRESS_COMPONENTS; k++) set<f64>(map, k, 2 * get<f64>(map, k));
}

/** The material is isotropic, so its committed stress tells its elastic stretch. `map` leaves the spin out. */
export function henckyTrial(
  trial: usize,
  map: usize,
  material: Material,
  stress: usize,
  motion: usize,
  work: usize,
): void {
  const lambda = get<f64>(material.stiffness, 1);
  const mu = get<f64>(material.stiffness, 3 * (STRESS_COMPONENTS + 1));
  const frame = work;
  const values = at<f64>(frame, FRAME_DOUBLES);
  const stretch = at<f64>(values, STRESS_COMPONENTS);
  const relative = at<f64>(motion, RELATIVE);

  // The elastic left Cauchy–Green tensor, less the identity, is carried along by the increment.
  findPrincipalAxes(frame, stress);
  const lateral =
    (lambda * (get<f64>(stress, 0) + get<f64>(stress, 1) + get<f64>(stress, 2))) / (3 * lambda + 2 * mu);
  for (let i = 0; i < 3; i++) set<f64>(values, i, Math.expm1((get<f64>(frame, i) - lateral) / mu));
  composeTensor(trial, frame, values);
  pushForward(stretch, trial, relative);
  for (let k = 0; k < STRESS_COMPONENTS; k++) {
    const i = firstAxis(k);
    const j = secondAxis(k);
    const square = rowTimes(relative, i, entry(relative, j, 0), entry(relative, j, 1), entry(relative, j, 2));
    increase<f64>(stretch, k, entry(relative, i, j) + entry(relative, j, i) + square);
  }

  findPrincipalAxes(frame, stretch);
  for (let i = 0; i < 3; i++) set<f64>(values, i, Math.log1p(get<f64>(frame, i)) / 2);
  if (map) writeHenckyMap(map, frame, values, stretch);
  const volume = get<f64>(values, 0) + get<f64>(values, 1) + get<f64>(values, 2);
  for (let i = 0; i < 3; i++) set<f64>(values, i, lambda * volume + 2 * mu * get<f64>(values, i));
  composeTensor(trial, frame, values);
}
