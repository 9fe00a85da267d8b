/** Injection into a disk-shaped reservoir. `t` counts load steps of 0.5 MPa, and stresses are effective ones. */
import type { Model } from "../../../src/index.js";

export const DISK = { radius: 500, thickness: 50, depth: 400, young: 2e9, poisson: 0.25, step: 5e5 };
export const SAND = { model: "mohr-coulomb", cohesion: 1.6e5, frictionAngle: 25, dilationAngle: 5 };

/** For a metre of depth. */
const [WEIGHT, WATER] = [6.7e6 / DISK.depth, 4e6 / DISK.depth];

/** `fineness` 1 is the published size. A `quarter` lies between the two planes of symmetry. */
export function diskModel(fineness: number, { quarter = false, plastic = true } = {}): Model {
  const { radius, thickness, depth, young, poisson, step } = DISK;
  const cells = (count: number): number => Math.max(1, Math.round(fineness * count));
  const outwards = [
    { to: 1.4 * radius, cells: cells(28) },
    { cells: cells(20), grading: 36 },
  ];
  const inwards = [
    { to: -1.4 * radius, cells: cells(20), grading: 1 / 36 },
    { to: 0, cells: cells(28) },
  ];
  const across = quarter ? outwards : [...inwards, ...outwards];
  const upwards = [
    { to: -depth - thickness / 2, cells: cells(24), grading: 1 / 60 },
    { to: -depth + thickness / 2, cells: cells(5) },
    { cells: cells(16), grading: 3 },
  ];
  const horizontal = `${1.1 * WEIGHT - WATER}*z`;
  const rollers = ["x", "y"].map((axis) => ({ group: `${axis}min`, displacement: { [axis]: 0 } }));
  return {
    physics: "elasticity",
    mesh: {
      box: {
        min: [quarter ? 0 : -7000, quarter ? 0 : -7000, -4500],
        max: [7000, 7000, 0],
        cells: [across, across, upwards],
      },
      groups: { reservoir: { cells: `x^2 + y^2 < ${radius}^2 && abs(z + ${depth}) < ${thickness / 2}` } },
    },
    method: { type: "vem" },
    materials: [
      { young, poisson },
      { group: "reservoir", pressureChange: `${step}*t` },
      ...(plastic ? [{ bodyForce: [0, 0, WATER - WEIGHT], plasticity: SAND }] : []),
    ],
    boundaries: [
      ...(quarter ? rollers : [{ group: ["xmin", "ymin"], displacement: 0 }]),
      { group: ["xmax", "ymax", "zmin"], displacement: 0 },
    ],
    ...(plastic && { initial: { stress: [horizontal, horizontal, `${WEIGHT - WATER}*z`] } }),
    time: plastic ? { end: 5, step: [1, 1, 1, 1, 0.2] } : { end: 5, step: 5 },
    output: { probes: { ground: [0, 0, 0] } },
  } as Model;
}
