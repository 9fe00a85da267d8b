import { expect } from "vitest";

/** Numbers by their paths. JSON has made null of NaN. */
function numbersIn(value, path = "") {
  if (typeof value !== "object" || value === null) return [[path, value ?? NaN]];
  return Object.entries(value).flatMap(([key, inner]) => numbersIn(inner, `${path}/${key}`));
}

/** Each part of the two results agrees to a part of its largest number. */
export function expectSameAnswer(shared, whole, tolerance = 1e-6) {
  const { mesh, unknowns, method, warnings, time } = whole.summary;
  expect(shared.summary).toMatchObject({
    mesh: { ...mesh, measure: expect.closeTo(mesh.measure, 9 - Math.log10(Math.max(1, mesh.measure))) },
    unknowns,
    method,
    warnings,
  });
  expect(shared.summary.time?.steps).toBe(time?.steps);
  const parts = ({
    summary: { fields, probes, groups, errors = {}, fluid = {}, wells = {}, components, vectors },
    lines,
  }) => ({
    ...fields,
    ...components,
    ...vectors,
    probes,
    groups,
    errors,
    fluid,
    wells,
    lines: Object.values(lines).map(({ rows }) => rows),
  });
  for (const [name, wanted] of Object.entries(parts(whole))) {
    const [expected, found] = [numbersIn(wanted, name), new Map(numbersIn(parts(shared)[name], name))];
    const scale = Math.max(...expected.map(([, value]) => Math.abs(value) || 0));
    expect([...found.keys()]).toEqual(expected.map(([path]) => path));
    for (const [path, value] of expected) {
      if (typeof value === "string") expect(found.get(path), path).toBe(value);
      else if (Number.isNaN(value)) expect(found.get(path), path).toBeNaN();
      else expect(Math.abs(found.get(path) - value), path).toBeLessThanOrEqual(tolerance * scale);
    }
  }
}
