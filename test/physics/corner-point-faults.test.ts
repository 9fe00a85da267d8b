import { expect, test } from "vitest";
import { run } from "../../src/index.js";
import { faultRows } from "../support/faults.js";

/** Coulomb's conditions at every node, for slip that began in one step. */
function expectAdmissible(result, friction, scale) {
  const [slips, shears, normals, openings] = ["slip", "shearTraction", "normalTraction", "opening"].map(
    (name) => faultRows(result, name),
  );
  let moving = 0;
  slips.forEach(({ value: slip }, point) => {
    const [shear, [normal], [opening]] = [shears, normals, openings].map((rows) => rows[point].value);
    const margin = (-friction * normal - Math.hypot(...shear)) / scale;
    expect(normal / scale).toBeLessThan(1e-7);
    expect(margin).toBeGreaterThan(-1e-7);
    if (opening > 0) expect(normal).toBe(0);
    if (Math.hypot(...slip) === 0) return;
    expect(margin).toBeLessThan(1e-7);
    const along = slip.reduce((sum, part, i) => sum + part * shear[i], 0) / Math.hypot(...slip);
    moving += Number(along > 0.999 * Math.hypot(...shear));
  });
  return moving;
}

test("depletion moves the fault of a corner-point grid, whose layers do not match across it", async () => {
  const stress = (ratio) => `${ratio}*(12000*z - 1e6)`;
  const result = await run({
    physics: "elasticity",
    mesh: { file: "examples/faulted-reservoir/field.grdecl" },
    materials: [
      { young: "10 GPa", poisson: 0.25, bodyForce: [0, 0, -12000] },
      { group: "FIPNUM=2", pressureChange: "-25 MPa" },
    ],
    initial: { stress: [stress(0.6), stress(0.6), stress(1)] },
    faults: [{ group: "faults", friction: 0.5 }],
    boundaries: [
      { group: "top", normalTraction: stress(1) },
      { group: "bottom", displacement: [0, 0, 0] },
      { group: ["imin", "imax"], displacement: { x: 0 } },
      { group: ["jmin", "jmax"], displacement: { y: 0 } },
    ],
  });
  expect(result.summary.faults.faults.hypocentre.time).toBeLessThan(0.5);
  expect(expectAdmissible(result, 0.5, 1e7)).toBeGreaterThan(10);
});
