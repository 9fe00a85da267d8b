/** Gauss–Seidel within each rank and Jacobi between them, kept convergent as by Baker and others (2011). */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { diagonalOf } from "../direct/scaling.js";
import type { Arithmetic, Smoother } from "../multigrid/smoother.js";
import { allocateReals } from "../vectors.js";
import { BorderProduct, type SharedMatrix } from "./shared-matrix.js";

/** Sweeps converge if every row's entries in ghost columns sum to less than its diagonal, all scaled to a unit one. */
const SAFE_SUM = 0.9;

/** What the sweeps add to a diagonal entry. */
interface Raise {
  readonly unknown: number;
  /** Among the matrix's values. */
  readonly place: number;
  readonly amount: number;
}

function findRaises(arena: Arena, matrix: SharedMatrix): Raise[] {
  const { height, border } = matrix;
  const diagonal = arena.scope((scratch) => diagonalOf(scratch, matrix).toArray());
  const [start, index, values] = [matrix.start.view, matrix.index.view, matrix.values.view];
  const raises: Raise[] = [];
  border.rows.forEach((row, k) => {
    for (let i = 0, unknown = row * height; i < height; i++, unknown++) {
      let sum = 0;
      for (let place = border.start[k]; place < border.start[k + 1]; place++) {
        const entry = border.entries[place];
        for (let j = 0; j < height; j++) {
          const scale = Math.sqrt(Math.abs(diagonal[unknown] * diagonal[index[entry] * height + j]));
          sum += Math.abs(values[(entry * height + j) * height + i]) / scale;
        }
      }
      if (!(sum > SAFE_SUM)) continue;
      const place = (index.indexOf(row, start[row]) * height + i) * height + i;
      raises.push({ unknown, place, amount: (diagonal[unknown] * (sum - SAFE_SUM)) / 2 });
    }
  });
  return raises;
}

/** `create` makes the sweeps over this rank's rows, from a copy of the matrix's values. */
export function smootherOnRanks(
  arena: Arena,
  matrix: SharedMatrix,
  { precision, scale }: Arithmetic,
  create: () => Smoother,
): Smoother {
  const raises = findRaises(arena, matrix);
  const values = matrix.values.view;
  const saved = raises.map(({ place }) => values[place]);
  for (const { place, amount } of raises) values[place] += amount;
  const local = create();
  const restored = matrix.values.view;
  raises.forEach(({ place }, k) => (restored[place] = saved[k]));

  const border = new BorderProduct(arena, matrix, matrix.halo, matrix.border, precision, scale);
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
