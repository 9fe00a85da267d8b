import type { Communicator } from "../runtime/communicator.js";
import { dot } from "../runtime/lists.js";

/** A column this short, beside the longest, once the earlier ones are taken out of it, depends on them. */
const DEPENDENT = 1e-7;

/** Any number of homogeneous equations in a few unknowns, kept as a triangle by Givens rotations. */
export class Equations {
  private readonly triangle: Float64Array[];

  constructor(private readonly unknowns: number) {
    this.triangle = Array.from({ length: unknowns }, () => new Float64Array(unknowns));
  }

  /** Adds row·x = 0, and leaves zeros in `row`. */
  add(row: Float64Array): void {
    for (let k = 0; k < this.unknowns; k++) {
      if (row[k] === 0) continue;
      const kept = this.triangle[k];
      const radius = Math.sqrt(kept[k] * kept[k] + row[k] * row[k]);
      const [cosine, sine] = radius > 0 ? [kept[k] / radius, row[k] / radius] : [1, 0];
      for (let j = k; j < this.unknowns; j++) {
        const upper = kept[j];
        kept[j] = cosine * upper + sine * row[j];
        row[j] = cosine * row[j] - sine * upper;
      }
      row[k] = 0;
    }
  }

  /** Adds the equations that the other ranks have. */
  joinOverRanks(communicator: Communicator): void {
    const all = communicator.gather(this.triangle.flatMap((row) => [...row]));
    for (const row of this.triangle) row.fill(0);
    for (const rows of all)
      for (let first = 0; first < rows.length; first += this.unknowns)
        this.add(rows.subarray(first, first + this.unknowns));
  }

  /** A basis of the solutions. Each has a 1 at one unknown, given as `free`, and zeros after it. */
  solutions(): { free: number; weights: number[] }[] {
    const columns = this.triangle.map((_, j) => this.triangle.map((row) => row[j]));
    const longest = Math.sqrt(Math.max(...columns.map((column) => dot(column, column))));
    const independent: { column: number[]; weights: number[] }[] = [];
    return columns.flatMap((column, free) => {
      const weights = columns.map((_, j): number => (j === free ? 1 : 0));
      for (const earlier of independent) {
        const factor = dot(earlier.column, column) / dot(earlier.column, earlier.column);
        earlier.column.forEach((value, i) => (column[i] -= factor * value));
        earlier.weights.forEach((value, i) => (weights[i] -= factor * value));
      }
      if (Math.sqrt(dot(column, column)) <= DEPENDENT * longest) return [{ free, weights }];
      independent.push({ column, weights });
      return [];
    });
  }
}
