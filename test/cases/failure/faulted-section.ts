/**
 * A vertical section of the faulted reservoir, whose hanging wall is depleted evenly by 1 MPa in a unit of `t`. The stress is
 * singular where the reservoir's top meets the fault, so the cells there decide when the rock first yields and the fault first slips.
 */
import { type Model, run } from "../../../src/index.js";
import { FAULT, MODULI, PLASTICITY, SLOPE, WEIGHT } from "./faulted-reservoir-model.js";

const [TOP, BASE] = [-1384, -1544];
const [BIOT, OIL] = [0.8, 8000];
/** Away from the reservoir and the fault, each cell is this many times as long as the one before. */
const GROWTH = 1.25;

/** The sizes of the cells at the corner: across the fault, and the heights within the reservoir and outside it. */
export const CORNERS = { paper: [50, 23, 50], graded: [50, 23, 23], halved: [25, 12, 12] };

function outwards(length: number, first: number, sign = 1) {
  const cells = Math.round(Math.log(1 + ((GROWTH - 1) * length) / first) / Math.log(GROWTH));
  return { cells, grading: GROWTH ** (sign * (cells - 1)) };
}

function section(number: keyof typeof MODULI, [width, within, outside]: number[]): Model {
  const [burden, reservoir] = MODULI[number];
  const beyondFault = `x - ${FAULT} - ${SLOPE}*(y + 1500)`;
  const effective = (ratio: number) => `${ratio * WEIGHT}*y + ${BIOT}*(14.3e6 - ${OIL}*(y + 1450))`;
  return {
    physics: "elasticity",
    mesh: {
      box: {
        min: [0, -2500],
        max: [2000, -500],
        cells: [
          [{ to: FAULT, ...outwards(FAULT, width, -1) }, outwards(2000 - FAULT, width)],
          [
            { to: BASE, ...outwards(BASE + 2500, outside, -1) },
            { to: TOP, cells: Math.round((TOP - BASE) / within) },
            outwards(-500 - TOP, outside),
          ],
        ],
      },
      map: [`x + ${SLOPE}*(y + 1500)*min(x/${FAULT}, (2000 - x)/${2000 - FAULT})`, "y"],
      groups: {
        fault: { faces: `abs(${beyondFault}) < 1e-6` },
        reservoir: { cells: `y < ${TOP} && y > ${BASE}` },
        depleted: { cells: `y < ${TOP} && y > ${BASE} && ${beyondFault} < 0` },
      },
    },
    materials: [
      {
        young: `${burden} GPa`,
        poisson: 0.25,
        biot: BIOT,
        bodyForce: [0, BIOT * OIL - WEIGHT],
        plasticity: PLASTICITY,
      },
      { group: "reservoir", young: `${reservoir} GPa` },
      { group: "depleted", pressureChange: "-1e6*t" },
    ],
    initial: { stress: [0.7, 1, 0.7].map(effective) },
    faults: [{ group: "fault", friction: 0.5 }],
    boundaries: [
      { group: "xmin", displacement: { x: 0 } },
      { group: "ymin", displacement: { y: 0 } },
      { group: "xmax", normalTraction: effective(0.7) },
      { group: "ymax", normalTraction: effective(1) },
    ],
    time: { end: 16, step: [8, ...Array(32).fill(0.25)] },
  } as Model;
}

/** The depletions in MPa by which the rock has first yielded, to 0.25, and at which the fault first slips. */
export async function onsets(
  number: keyof typeof MODULI,
  corner: keyof typeof CORNERS,
): Promise<[number, number]> {
  const { frames, summary } = await run(section(number, CORNERS[corner]));
  const yielded = frames.find(({ values }) => values.plasticStrain.some((strain) => strain > 0));
  return [yielded?.time ?? Infinity, summary.faults!.fault.hypocentre?.time ?? Infinity];
}
