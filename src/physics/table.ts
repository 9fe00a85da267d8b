/** Every physics. Adding one is a new file and a line here. */
import { darcy } from "./darcy/darcy.js";
import { diffusion } from "./diffusion.js";
import { elasticity } from "./elasticity.js";
import { multiphase } from "./multiphase/mechanics/physics.js";
import type { Physics } from "./physics.js";
import { poroelasticity } from "./poroelasticity/poroelasticity.js";
import { stokes } from "./stokes/stokes.js";
import { system } from "./system.js";

export const PHYSICS: readonly Physics[] = [
  diffusion,
  elasticity,
  stokes,
  darcy,
  poroelasticity,
  multiphase,
  system,
];
