/** FEniCSx on the mesh of one of our models. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Scope } from "../../src/expression/compile.js";
import type { Model, Summary } from "../../src/index.js";
import { kindOf } from "../../src/mesh/kinds.js";
import { buildMesh } from "../../src/model/mesh/index.js";
import { checkModel } from "../../src/model/schema.js";
import { readFile } from "../../src/node/files.js";
import { onRanks, PYTHON, runForJson, scratchPath } from "./processes.js";

export const AGREEMENT = 1e-6;

export interface PeerRun {
  unknowns: number;
  seconds: Record<"assemble" | "setup" | "solve", number>;
  iterations: number;
  extreme: number;
  integral: number;
  peakBytes: number;
}

export function runPeer(model: Model, ranks = 1): PeerRun {
  const { points, cells } = buildMesh(checkModel(model).mesh, { scope: new Scope(), readFile });
  const files = [scratchPath("peer-points.bin"), scratchPath("peer-cells.bin")];
  writeFileSync(files[0], points);
  writeFileSync(files[1], cells.nodes);
  const words = [
    join(import.meta.dirname, "..", "peers", "fenicsx.py"),
    model.physics,
    kindOf(cells.kinds[0]).shape,
    ...files,
  ];
  return ranks > 1 ? runForJson(...onRanks(ranks, PYTHON, words)) : runForJson(PYTHON, words);
}

/** The larger relative difference in the extreme value and in the integral of u, or of u_z. */
export function disagreement({ fields: { u, displacement } }: Summary, peer: PeerRun): number {
  const last = (value: number | number[]): number => [value].flat().at(-1)!;
  const [extreme, integral] = u ? [u.max, u.integral] : [displacement.min, displacement.integral];
  return Math.max(Math.abs(last(extreme) / peer.extreme - 1), Math.abs(last(integral) / peer.integral - 1));
}

export function describeTimes({ assemble, setup, solve }: PeerRun["seconds"], iterations: number): string {
  return `${[assemble, setup, solve].map((seconds) => seconds.toFixed(2)).join(" + ")} (${iterations})`;
}
