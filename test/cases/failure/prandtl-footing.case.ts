import { type Model, run } from "../../../src/index.js";
import { atMost, between, defineCase, equals, near } from "../case.js";
import { type Footing, footingModel } from "./footing-model.js";

const LIMIT = 2 + Math.PI;

/** The mean pressure under the strip, once it has sunk by `end`. */
async function pressureAt(footing: Footing, end: number, step = 0.02): Promise<number> {
  const { summary } = await run({ ...footingModel(footing), time: { end, step } });
  return -(summary.groups.strip.reaction as number[])[1];
}

/** The same strip, flexible and under more than it can bear. */
async function collapse(footing: Footing): Promise<{ status: number; pressure: number }> {
  const model = footingModel(footing);
  const boundaries = [...model.boundaries!.slice(0, -1), { group: "strip", normalTraction: -7 }];
  return run({ ...model, boundaries } as Model).then(
    () => ({ status: 0, pressure: 7 }),
    ({ status, summary }) => ({ status, pressure: 7 * summary.load }),
  );
}

export default defineCase({
  id: "prandtl-footing",
  title: "The limit pressure of a smooth strip on weightless soil",
  source: "Prandtl 1920",
  note:
    "With friction and no dilation the limit is not unique. It lies between Prandtl's for the friction angle φ and his for " +
    "the reduced strength of Davis (1968), tan φ* = sin φ and c* = c cos φ.",
  async run({ size }) {
    const cells = size === "small" ? 8 : 12;
    const elements: Record<string, Footing> = {
      quadrilaterals: { cells },
      "virtual elements": { cells, method: { type: "vem" } },
      triangles: { cells: cells / 2, cell: "triangle" },
      ...(size === "published" && {
        "quadrilaterals of order 2": { cells: cells / 2, method: { order: 2 } },
        "Drucker–Prager": { cells, plasticity: { model: "drucker-prager", cone: "plane-strain" } },
      }),
    };
    const checks = [];
    for (const [name, footing] of Object.entries(elements)) {
      const pressure = await pressureAt(footing, 0.08);
      checks.push(near(`${name}: limit pressure over c`, pressure, LIMIT, { relative: 0.04 }));
      if (size === "small" && name !== "quadrilaterals") continue;
      const rise = (await pressureAt(footing, 0.16)) / pressure - 1;
      checks.push(atMost(`${name}: its change over as much settlement again`, Math.abs(rise), 0.005));
    }
    if (size === "small") return checks;

    for (const name of ["quadrilaterals", "virtual elements"]) {
      const { status, pressure } = await collapse(elements[name]);
      checks.push(
        equals(`${name}: status under a pressure of 7c`, status, 3),
        near(`${name}: the last pressure that converged`, pressure, LIMIT, { relative: 0.04 }),
      );
    }
    const bearing = (tangent: number): number =>
      (Math.exp(Math.PI * tangent) * (tangent + Math.hypot(1, tangent)) ** 2 - 1) / tangent;
    const angle = Math.PI / 9;
    const [upper, lower] = [bearing(Math.tan(angle)), Math.cos(angle) * bearing(Math.sin(angle))];
    const plasticity = { frictionAngle: 20, dilationAngle: 20 };
    const associated = await pressureAt({ cells: 6, method: { order: 2 }, plasticity }, 0.24);
    const isochoric = await pressureAt({ cells: 8, plasticity: { frictionAngle: 20 } }, 0.24);
    return [
      ...checks,
      near("φ = ψ = 20°: limit pressure over c", associated, upper, { relative: 0.04 }),
      between("φ = 20°, ψ = 0: limit pressure over c", isochoric, lower, 1.04 * upper),
    ];
  },
});
