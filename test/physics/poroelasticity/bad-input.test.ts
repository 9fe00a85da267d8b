import { describe, expect, it } from "vitest";
import { check, run } from "../../../src/index.js";
import { failureOf } from "../../support/assertions.js";
import { column, ROCK, rollers } from "../../support/biot.js";
import { bentBox, unitBox } from "../../support/models.js";

const time = { end: 1, step: 1 };
const SQUARE = unitBox("quadrilateral", 3);
const model = (changes) => column(SQUARE, { time, ...changes });
const rock = (more) => ({ materials: [{ ...ROCK, ...more }] });
const onTop = (entry) => ({ boundaries: [...rollers(2), { group: "ymax", ...entry }] });
const shifted = (by) => ({ box: { min: [by, 0], max: [1 + by, 1], cells: [3, 3] } });

describe("poroelasticity", () => {
  it.each([
    [{ boundaries: [{ group: "ymax", pressure: 0 }] }, /can still move freely/],
    [{ boundaries: [rollers(2)[0], { group: "ymax", rigidPlate: { y: -1 } }] }, /translation along y/],
    [onTop({ displacement: { y: 0 } }), /the fluid is sealed in, has no storage, and cannot move the rock/],
    [{ ...onTop({ normalTraction: -1 }), ...rock({ biot: 0 }) }, /cannot move the rock/],
    [{ ...onTop({ displacement: { y: 0 } }), ...rock({ permeability: 0 }) }, /is sealed in/],
    [
      { ...onTop({ normalTraction: -1 }), time: undefined },
      /cut off from every pressure condition.*add time/,
    ],
    [
      { ...rock({ permeability: "abs(y - 0.5) > 0.2" }), time: undefined },
      /the fluid at \(0.1\d*, 0.1\d*\) is cut off/,
    ],
    [{ ...onTop({ normalTraction: -1 }), initial: { pressure: "steady" } }, /another initial pressure/],
    [{ ...onTop({ normalTraction: -1 }), time: undefined, method: { flow: "fem" } }, /cut off/],
  ])("names what is ill-posed in %j", async (changes, message) => {
    const error = await failureOf(() => check(model(changes)));
    expect([error.status, error.message]).toEqual([3, expect.stringMatching(message)]);
  });

  it.each([
    [rock({ biot: 1.2 }), /materials\[0\].biot: must be from 0 to 1/],
    [rock({ storage: -1 }), /storage: must be zero or positive/],
    [rock({ storage: "1 MPa" }), /storage/],
    [rock({ permeability: -1 }), /permeability: must be zero or positive/],
    [rock({ permeability: [0, 1] }), /permeability: must be positive definite/],
    [rock({ permeability: undefined }), /no entry gives permeability/],
    [rock({ young: "1 + t" }), /young: cannot change with time/],
    [rock({ permeabilityLaw: { sensitivity: 1 } }), /permeabilityLaw: needs a type/],
    [rock({ permeabilityLaw: { type: "linear" } }), /no entry gives permeabilityLaw.sensitivity/],
    [rock({ permeabilityLaw: { type: "power", porosity: 0.2 }, biot: 0 }), /biot is 0 there/],
    [rock({ permeability: 0, reaction: 1 }), /materials\[0\].reaction: the cell at .* has no permeability/],
    [{ plane: "stress" }, /plane strain/],
    [{ mesh: unitBox("line", 3), boundaries: [] }, /2D or a 3D mesh/],
    [{ time: { ...time, theta: 0.3 } }, /time.theta: must be at least 0.5/],
    [{ method: { flow: { type: "tpfa", order: 1 } } }, /method.flow.order: applies to type: mixed only/],
    [{ method: { flow: "fem" } }, /time: method.flow: fem solves for a steady pressure/],
    [{ gravity: [0, -1] }, /fluidDensity/],
    [{ initial: { pressure: { hydrostatic: 0 } } }, /needs gravity/],
    [
      { gravity: [0, -1], ...rock({ fluidDensity: "1 + y" }), initial: { pressure: { hydrostatic: 0 } } },
      /one fluidDensity/,
    ],
    [{ initial: { stress: -1, effectiveStress: -1 } }, /either stress or effectiveStress/],
    [{ initial: { stress: [1, 2] } }, /initial.stress: needs 1 or 3 or 4 or 6 numbers/],
    [{ initial: { stress: "sqrt(-y)" } }, /initial.stress: must be a finite number/],
    [
      { initial: { displacement: ["x", 0], equilibrium: true } },
      /initial.displacement: sets the initial stress/,
    ],
    [{ initial: { stressRatio: 1, stress: 0 } }, /initial.stressRatio: sets the initial stress/],
    [onTop({ rigidPlate: { x: 1 }, pressure: 0 }), /a displacement already sets the motion along x/],
    [onTop({ rigidPlate: { y: "x" }, pressure: 0 }), /one force on the whole plate/],
    [{ flow: { group: "xmin" } }, /flow.group: "xmin" has no cells/],
    [{ flow: { mesh: shifted(0.5) } }, /flow.mesh: its cell at .* lies outside mesh/],
    [{ flow: { mesh: unitBox("hexahedron", 1) } }, /flow.mesh: has 3D cells/],
    [{ flow: { mesh: { file: "absent.msh" } } }, /^flow.mesh.file: /],
  ])("refuses %j", async (changes, message) => {
    const error = await failureOf(() => check(model(changes)));
    expect([error.status, error.message]).toEqual([2, expect.stringMatching(message)]);
  });

  it("warns of a flow mesh that sticks out, and of inconsistent fluxes", async () => {
    expect((await check(model({ flow: { mesh: shifted(0.1) } }))).warnings.join()).toMatch(
      /10% of flow.mesh lies outside/,
    );
    expect(
      (await check(model({ mesh: bentBox("quadrilateral", 3), method: { flow: "tpfa" } }))).warnings.join(),
    ).toMatch(/Use method: { flow: mpfa }/);
  });

  it("warns of an equilibrium under gravity that lacks the rock's weight", async () => {
    const weightless = model({
      gravity: [0, -1],
      ...rock({ fluidDensity: 1 }),
      initial: { equilibrium: true },
    });
    expect((await check(weightless)).warnings.join()).toMatch(/the rock has no density/);
  });

  it("gives the same bits on any number of threads", async () => {
    const large = column(bentBox("triangle", 24), { time, flow: { mesh: unitBox("quadrilateral", 33) } });
    const [one, two] = [await run(large, { threads: 1 }), await run(large, { threads: 2 })];
    expect(two.summary.digest).toBe(one.summary.digest);
  });
});
