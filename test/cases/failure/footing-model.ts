/** Half of a smooth, rigid strip of width 2, pressed into weightless soil of cohesion 1. */
import type { Model } from "../../../src/index.js";

export interface Footing {
  /** Under the half strip. */
  readonly cells: number;
  readonly cell?: "quadrilateral" | "triangle";
  readonly method?: Model["method"];
  readonly plasticity?: Record<string, unknown>;
}

/** Cells shrink towards the strip's edge, where the slip lines fan out. */
export function footingModel({ cells, cell = "quadrilateral", method = {}, plasticity }: Footing): Model {
  const across = [
    { to: 1, cells, grading: 1 / 20 },
    { cells: 2 * cells, grading: 120 },
  ];
  return {
    physics: "elasticity",
    mesh: {
      box: { min: [0, -5], max: [8, 0], cells: [across, [{ cells: 2 * cells, grading: 1 / 80 }]], cell },
      groups: { strip: { faces: "y > -1e-9 && x < 1 + 1e-9" } },
    },
    method,
    materials: [
      {
        young: 1000,
        poisson: 0.3,
        plasticity: { model: "mohr-coulomb", cohesion: 1, frictionAngle: 0, ...plasticity },
      },
    ],
    boundaries: [
      { group: ["xmin", "xmax"], displacement: { x: 0 } },
      { group: "ymin", displacement: 0 },
      { group: "strip", displacement: { y: "-t" } },
    ],
  } as Model;
}
