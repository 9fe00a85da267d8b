/** The whole problems that are timed. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Model } from "../../src/index.js";
import { runProcess, scratchPath } from "./processes.js";

/** Bends the inside of the unit cube smoothly, so that no two cells are alike, and keeps its sides. */
const DISTORTION = [
  "x + 0.06*sin(pi*x)*sin(2*pi*y)*sin(pi*z)",
  "y + 0.06*sin(pi*x)*sin(pi*y)*sin(2*pi*z)",
  "z + 0.06*sin(2*pi*x)*sin(pi*y)*sin(pi*z)",
];

export function cube(cell: "hexahedron" | "tetrahedron", count: number): Model["mesh"] {
  return { box: { min: [0, 0, 0], max: [1, 1, 1], cells: [count, count, count], cell }, map: DISTORTION };
}

function bracket(size: number): Model["mesh"] {
  const file = scratchPath(`bracket-${size}.msh`);
  const geometry = join(import.meta.dirname, "..", "inputs", "bracket.geo");
  if (!existsSync(file)) runProcess("gmsh", ["-3", "-setnumber", "size", String(size), geometry, "-o", file]);
  return { file };
}

export function elastic(mesh: Model["mesh"]): Model {
  const materials = [{ young: 1, poisson: 0.3, bodyForce: [0, 0, -1] }];
  return { physics: "elasticity", mesh, materials, boundaries: [{ group: "xmin", displacement: [0, 0, 0] }] };
}

export function poisson(mesh: Model["mesh"], group: string): Model {
  return { physics: "diffusion", mesh, materials: [{ source: 1 }], boundaries: [{ group, value: 0 }] };
}

export interface Problem {
  readonly name: string;
  readonly needsGmsh?: boolean;
  model(): Model;
}

export const PROBLEMS: Problem[] = [
  { name: "elastic-cube-48", model: () => elastic(cube("hexahedron", 48)) },
  { name: "elastic-cube-69", model: () => elastic(cube("hexahedron", 69)) },
  { name: "elastic-bracket", needsGmsh: true, model: () => elastic(bracket(0.0238)) },
  { name: "poisson-cube-100", model: () => poisson(cube("tetrahedron", 100), "boundary") },
  { name: "poisson-bracket", needsGmsh: true, model: () => poisson(bracket(0.0162), "surface") },
];
