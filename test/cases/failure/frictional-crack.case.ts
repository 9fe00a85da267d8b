import { run } from "../../../src/index.js";
import { crackedPlane, faultRows } from "../../support/faults.js";
import { atMost, defineCase, near } from "../case.js";

const [BULK, SHEAR, LOAD] = [16.67e9, 10e9, 100e6];
const YOUNG = (9 * BULK * SHEAR) / (3 * BULK + SHEAR);
const POISSON = YOUNG / (2 * SHEAR) - 1;
const [sin, cos] = [Math.sin, Math.cos].map((of) => of(Math.PI / 9));
const FRICTION = Math.tan(Math.PI / 6);

const slipAt = (s) =>
  ((4 * (1 - POISSON ** 2) * LOAD * sin * (cos - sin * FRICTION)) / YOUNG) * Math.sqrt(1 - s * s);

/** The plane is turned so that the crack lies at 20° to the load, which acts along x on its outer boundary. */
function model(cells, method) {
  const { box } = crackedPlane(cells);
  const [along, across] = [`(${cos}*x + ${sin}*y)`, `(${cos}*y - ${sin}*x)`];
  const corner = (x, y) => ({ points: `abs(${along} - ${x}) + abs(${across} - ${y}) < 1e-6` });
  const pushed = (group, normalX) => ({ group, traction: [-LOAD * normalX, 0] });
  return {
    physics: "elasticity",
    method,
    mesh: {
      box,
      map: [`${cos}*x - ${sin}*y`, `${sin}*x + ${cos}*y`],
      groups: {
        crack: { faces: `abs(${across}) < 1e-9 && abs(${along}) < 1 + 1e-9` },
        pin: corner(-40, -40),
        roller: corner(40, -40),
      },
    },
    materials: [{ young: YOUNG, poisson: POISSON }],
    faults: [{ group: "crack", friction: FRICTION }],
    boundaries: [
      ...[pushed("xmin", -cos), pushed("xmax", cos), pushed("ymin", sin), pushed("ymax", -sin)],
      { group: "pin", displacement: [0, 0] },
      { group: "roller", displacement: { y: 0 } },
    ],
  };
}

export default defineCase({
  id: "frictional-crack",
  title: "A crack that slides under a remote compression",
  source: "Closed form",
  note: "The plane is a square 40 cracks wide, on a graded grid.",
  async run({ size }) {
    const methods = {
      "order 1": [128, { order: 1 }],
      "order 2": [size === "small" ? 16 : 64, { order: 2 }],
      "virtual elements": [128, { type: "vem" }],
    };
    const checks = [];
    for (const [name, [cells, method]] of Object.entries(methods).filter(
      ([own]) => size !== "small" || own === "order 2",
    )) {
      const result = await run(model(cells, method));
      const place = ({ at }) => cos * at[0] + sin * at[1];
      const centre = (field) => faultRows(result, field).find((row) => Math.abs(place(row)) < 1e-9).value;
      const errors = faultRows(result, "slip")
        .filter((row) => Math.abs(place(row)) < 0.8)
        .map((row) => Math.abs(Math.hypot(...row.value) - slipAt(place(row))) / slipAt(0));
      checks.push(
        near(`${name}: slip at the centre, mm`, 1e3 * Math.hypot(...centre("slip")), 1e3 * slipAt(0), {
          relative: 0.03,
        }),
        near(
          `${name}: normal traction there, MPa`,
          centre("normalTraction")[0] / 1e6,
          (-LOAD * sin * sin) / 1e6,
          { relative: 0.03 },
        ),
        atMost(
          `${name}: largest error of the slip within 0.8 m, over that at the centre`,
          Math.max(...errors),
          0.03,
        ),
      );
    }
    return checks;
  },
});
