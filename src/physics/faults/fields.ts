/** The faults as a mesh of their own, with fields at its points. */
import { CellSetBuilder, entityKind } from "../../mesh/cell-set.js";
import { flaggedIndices } from "../../mesh/groups.js";
import type { Mesh } from "../../mesh/mesh.js";
import { END_SHARE } from "./faces.js";
import type { FaultHistory } from "./history.js";
import type { ContactPoints } from "./points.js";

/** It has a group for each fault, whose place in `faults` is the cell array `fault`. */
export function faultMesh(points: ContactPoints): Mesh {
  const { dim, pairs, faces } = points;
  const builder = new CellSetBuilder();
  for (const face of faces.all)
    builder.add(face.block.polytopes ? entityKind(face.slots) : face.block.element, points.pointsOf(face));
  const cellsOf = (own: number): Int32Array =>
    flaggedIndices(Uint8Array.from(faces.all, ({ fault }) => Number(fault === own)));
  return {
    dim: dim - 1,
    spaceDim: dim,
    points: Float64Array.from(pairs.flatMap((_, point) => points.positionOf(point))),
    cells: builder.build(),
    groups: new Map(faces.faults.map(({ name }, fault) => [name, { cells: cellsOf(fault) }])),
    cellData: new Map([
      ["fault", { components: 1, values: Float64Array.from(faces.all, ({ fault }) => fault) }],
    ]),
    pointData: new Map(),
    warnings: [],
  };
}

/** Values at all points, from coefficients of the faces' basis. A tip has no jump, and the tractions beside it. */
function atNodes(points: ContactPoints, coefficients: Float64Array, vanishesAtTips: boolean): Float64Array {
  const { count, pairs, faces } = points;
  const width = coefficients.length / count;
  const extended = new Float64Array(width * pairs.length);
  extended.set(coefficients);
  for (let tip = count; tip < pairs.length && !vanishesAtTips; tip++) {
    let nearby = points.neighboursOf(tip);
    if (nearby.length === 0)
      nearby = points.facesAt[tip].flatMap((face) =>
        [...points.pointsOf(face)].flatMap((other) => points.neighboursOf(other)),
      );
    for (const point of nearby)
      for (let i = 0; i < width; i++)
        extended[width * tip + i] += coefficients[width * point + i] / nearby.length;
  }
  const values = extended.slice();
  for (const face of faces.all) {
    for (const places of face.middles) {
      const [middle, one, other] = places.map((place) => width * points.pointsOf(face)[place]);
      for (let i = 0; i < width; i++) {
        const ends = extended[one + i] + extended[other + i];
        values[middle + i] = (1 - 2 * END_SHARE) * extended[middle + i] + END_SHARE * ends;
      }
    }
  }
  return values;
}

export function faultValues(
  points: ContactPoints,
  { state }: FaultHistory,
  displacement: Float64Array,
): Record<string, Float64Array> {
  const { dim, pairs } = points;
  const meanOfSides = ([one, other]: [number, number]): number[] =>
    Array.from({ length: dim }, (_, i) => (displacement[dim * one + i] + displacement[dim * other + i]) / 2);
  return {
    slip: atNodes(points, state.slip, true),
    opening: atNodes(points, state.opening, true),
    normalTraction: atNodes(points, state.normal, false),
    shearTraction: atNodes(points, state.shear, false),
    faultPressure: atNodes(points, state.pressure, false),
    distanceToFailure: atNodes(points, state.margin, false),
    friction: atNodes(points, state.friction, false),
    displacement: Float64Array.from(pairs.flatMap(meanOfSides)),
  };
}
