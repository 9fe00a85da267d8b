/** Values over a plane, on a raster, and the outlines of where they pass a level. */

/** x, y, a height that decides which of two surfaces is seen, and the value. */
export type Vertex = readonly number[];

/** What round-off may put a point of the raster outside a triangle by. */
const SLACK = 1e-9;

export class Raster {
  /** By rows; NaN where no triangle is. */
  private readonly values: Float64Array;
  private readonly heights: Float64Array;

  /** It has `cells + 1` points along each axis, from `min` to `max`. */
  constructor(
    private readonly min: readonly number[],
    private readonly max: readonly number[],
    private readonly cells: number,
  ) {
    this.values = new Float64Array((cells + 1) ** 2).fill(NaN);
    this.heights = new Float64Array(this.values.length).fill(-Infinity);
  }

  paint(triangle: readonly Vertex[]): void {
    const { min, max, cells, values, heights } = this;
    const [xs, ys] = [0, 1].map((axis) =>
      triangle.map((vertex) => (cells * (vertex[axis] - min[axis])) / (max[axis] - min[axis])),
    );
    const area = (xs[1] - xs[0]) * (ys[2] - ys[0]) - (xs[2] - xs[0]) * (ys[1] - ys[0]);
    if (Math.abs(area) < SLACK) return;
    const [[left, right], [low, high]] = [xs, ys].map((along) => [
      Math.max(0, Math.ceil(Math.min(...along) - SLACK)),
      Math.min(cells, Math.floor(Math.max(...along) + SLACK)),
    ]);
    for (let j = low; j <= high; j++) {
      for (let i = left; i <= right; i++) {
        const weights = [1, 2, 0].map((a) => {
          const b = (a + 1) % 3;
          return ((xs[a] - i) * (ys[b] - j) - (xs[b] - i) * (ys[a] - j)) / area;
        });
        const mix = (part: number): number =>
          weights.reduce((sum, weight, k) => sum + weight * triangle[k][part], 0);
        const point = j * (cells + 1) + i;
        if (Math.min(...weights) < -SLACK || mix(2) < heights[point]) continue;
        [heights[point], values[point]] = [mix(2), mix(3)];
      }
    }
  }

  /** Polygons that cover where the value is at least `level`, by marching squares. Whole squares in a row are joined. */
  above(level: number): number[][][] {
    const { min, max, cells, values } = this;
    const polygons: number[][][] = [];
    const square = (from: number, to: number, j: number): number[][] => [
      [from, j],
      [to, j],
      [to, j + 1],
      [from, j + 1],
    ];
    for (let j = 0; j < cells; j++) {
      for (let i = 0, run = 0; i <= cells; i++) {
        const corners = square(i, i + 1, j);
        const excess = corners.map(([x, y]) => (i < cells ? values[y * (cells + 1) + x] - level : NaN));
        if (excess.every((value) => value >= 0)) continue;
        if (i > run) polygons.push(square(run, i, j));
        run = i + 1;
        if (excess.some(Number.isNaN) || excess.every((value) => value < 0)) continue;
        polygons.push(
          corners.flatMap((corner, k) => {
            const next = (k + 1) % 4;
            const share = excess[k] / (excess[k] - excess[next]);
            const crossing = corner.map((value, axis) => value + share * (corners[next][axis] - value));
            return [
              ...(excess[k] >= 0 ? [corner] : []),
              ...(excess[k] >= 0 !== excess[next] >= 0 ? [crossing] : []),
            ];
          }),
        );
      }
    }
    const inPlane = (point: number[]): number[] =>
      point.map((value, axis) => min[axis] + (value * (max[axis] - min[axis])) / cells);
    return polygons.map((polygon) => polygon.map(inPlane));
  }
}
