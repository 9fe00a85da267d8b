import type { Arena, Pointer } from "../../runtime/arena.js";
import { definePreconditioner } from "../catalogue.js";
import type { Preconditioner } from "../system.js";
import { Vectors } from "../vectors.js";

export function identity(arena: Arena, size: number): Preconditioner {
  const vectors = new Vectors(arena, size);
  const apply = (x: Pointer, y: Pointer): void => vectors.copy(y, x);
  return { size, symmetric: true, apply, applyTransposed: apply };
}

export const none = definePreconditioner({
  name: "none",
  spansRanks: true,
  description: "No preconditioning.",
  options: {},
  create: (arena, { matrix }) => identity(arena, matrix.size),
});
