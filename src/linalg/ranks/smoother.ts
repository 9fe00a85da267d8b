/** Gauss–Seidel within each rank and Jacobi between them, kept convergent as by Baker and others (2011). */
import type { Arena, Pointer } from "../../runtime/arena.js";
import type { Arithmetic, Smoother } from "../multigrid/smoother.js";
import { allocateReals } from "../vectors.js";
import { diagonalFinder, type SharedMatrix } from "./shared-matrix.js";

/** Sweeps converge if every row's entries in ghost columns sum to less than its diagonal, all scaled to a unit one. */
const SAFE_SUM = 0.9;

/** What the sweeps add to a diagonal entry. */
interface Raise {
  readonly unknown: number;
  /** Among the values that the matrix has stored. */
  readonly place: number;
  readonly amount: number;
}

function findRaises(arena: Arena, matrix: SharedMatrix): Raise[] {
  const { height, border, borderProduct, stored } = matrix;
  return arena.scope((scratch) => {
    const [weights, sums] = [scratch.f64(matrix.size), scratch.f64(borderProduct.matrix.size)];
    const [values, atGhosts, diagonalAt] = [stored.values.view, weights.view, diagonalFinder(stored)];
    const placeOf = (unknown: number): number =>
      diagonalAt(Math.floor(unknown / height)) * height * height + (unknown % height) * (height + 1);
    const rootAt = (unknown: number): number => Math.sqrt(Math.abs(values[placeOf(unknown)]));
    for (const ghost of matrix.halo.ghosts)
      for (let unknown = ghost * height; unknown < (ghost + 1) * height; unknown++)
        atGhosts[unknown] = 1 / rootAt(unknown);
    borderProduct.matrix.magnitudes(sums, weights, sums);

    const raises: Raise[] = [];
    sums.view.forEach((weighted, k) => {
      const unknown = border.rows[Math.floor(k / height)] * height + (k % height);
      const excess = weighted / rootAt(unknown) - SAFE_SUM;
      if (!(excess > 0)) return;
      const place = placeOf(unknown);
      raises.push({ unknown, place, amount: (values[place] * excess) / 2 });
    });
    return raises;
  });
}

/** `create` makes the sweeps over this rank's rows, from a copy of the matrix's values. */
export function smootherOnRanks(
  arena: Arena,
  matrix: SharedMatrix,
  { precision, scale }: Arithmetic,
  create: () => Smoother,
): Smoother {
  const raises = findRaises(arena, matrix);
  const values = matrix.stored.values.view;
  const saved = raises.map(({ place }) => values[place]);
  for (const { place, amount } of raises) values[place] += amount;
  const local = create();
  const restored = matrix.stored.values.view;
  raises.forEach(({ place }, k) => (restored[place] = saved[k]));

  const border = matrix.borderProduct.converted(arena, precision, scale);
  const { channel } = border;
  const rest = allocateReals(arena, precision, matrix.size);
  /** y −= (the matrix less that of the sweeps)·x, once `meanwhile` has set y. */
  const subtractRemainder = (x: Pointer, y: Pointer, meanwhile?: () => void): void => {
    const subtractBorder = border.begin(x);
    meanwhile?.();
    const [from, to] = [channel.view(x), channel.view(y)];
    for (const { unknown, amount } of raises) to[unknown] += scale * amount * from[unknown];
    subtractBorder(-1, y);
  };
  return {
    before(b, x, residual) {
      local.before(b, x, residual);
      subtractRemainder(x, residual);
    },
    after(b, x) {
      subtractRemainder(x, rest, () => rest.view.set(channel.view(b)));
      local.after(rest, x);
      channel.clear(x);
    },
  };
}
