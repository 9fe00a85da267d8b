/** Models with faults, for tests. */
export const on = (expression, value = 0) => `abs(${expression} - ${value}) < 1e-9`;

/** A fault's field at the end, as rows of a position and the values there. */
export function faultRows(result, name) {
  const { points, spaceDim } = result.faults.mesh;
  const values = result.frames.at(-1).onFaults[name];
  const width = (values.length * spaceDim) / points.length;
  return Array.from({ length: points.length / spaceDim }, (_, point) => ({
    at: [...points.subarray(spaceDim * point, spaceDim * (point + 1))],
    value: [...values.subarray(width * point, width * (point + 1))],
  }));
}

/** From −reach to reach: `inner` even cells between −1 and 1, and cells that grow outside. */
export function gradedAxis(inner, outer, reach) {
  // The first outer cell is as long as the inner ones.
  let ratio = 1.5;
  for (let i = 0; i < 200; i++) ratio = (1 + ((reach - 1) * (ratio - 1) * inner) / 2) ** (1 / outer);
  const grading = ratio ** (outer - 1);
  return [
    { to: -1, cells: outer, grading: 1 / grading },
    { to: 1, cells: inner },
    { cells: outer, grading },
  ];
}

/** A wide plane with the group `crack` from (−1, 0) to (1, 0). */
export function crackedPlane(cells, reach = 40) {
  const outer = Math.ceil(cells / 2);
  const [{ grading }] = gradedAxis(cells, outer, reach + 1);
  return {
    box: {
      min: [-reach, -reach],
      max: [reach, reach],
      cells: [
        gradedAxis(cells, outer, reach),
        [
          { to: 0, cells: outer, grading },
          { cells: outer, grading: 1 / grading },
        ],
      ],
    },
    groups: { crack: { faces: `${on("y")} && abs(x) < 1 + 1e-9` } },
  };
}
