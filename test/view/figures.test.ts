import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { Raster } from "../../src/view/figures/contours.js";
import { figuresOf } from "../../src/view/figures/index.js";
import { invariantsOf } from "../../src/view/figures/stress-paths.js";
import { pack, unpack } from "../../src/view/report/embedded.js";
import { historyPlots } from "../../src/view/state/history-plots.js";
import { block } from "../support/models.js";

const depleted = (box, probe) => ({
  physics: "poroelasticity",
  mesh: { box, burden: { over: { layers: 2 }, side: { width: 3, layers: 1 } } },
  flow: { group: "reservoir" },
  materials: [{ young: 100, poisson: 0.25, permeability: 1 }],
  boundaries: [{ group: "bottom", displacement: probe.map(() => 0) }],
  wells: { "a.1": { at: probe.slice(0, 2), radius: 0.001, rate: -0.01 } },
  time: { end: 2, step: 1 },
  output: { probes: { "<in>": probe } },
});

const areaOf = (polygon) =>
  polygon.reduce((sum, [x, y], i) => sum + (polygon.at(i - 1)[0] * y - x * polygon.at(i - 1)[1]) / 2, 0);

describe("the figures of a field study", () => {
  it("outline where a value passes a level, on the higher of two surfaces", () => {
    const raster = new Raster([0, 0], [2, 1], 7);
    for (const height of [1, 0]) {
      const [a, b, c, d] = [
        [0, 0],
        [2, 0],
        [2, 1],
        [0, 1],
      ].map(([x, y]) => [x, y, height, height * (x + y)]);
      raster.paint([a, b, c]);
      raster.paint([a, c, d]);
    }
    const areas = [-1, 0.5, 2.5].map((level) =>
      raster.above(level).reduce((sum, one) => sum + areaOf(one), 0),
    );
    expect(areas).toEqual([2, 1.875, 0.125].map((area) => expect.closeTo(area, 12)));
  });

  it("take compression as positive", () => {
    expect(invariantsOf([-1, -1, -4, 0, 0, 0])).toEqual([2, 3]);
    expect(invariantsOf([0, 0, 0, 0, 1, 0])[1]).toBeCloseTo(Math.sqrt(3), 14);
  });

  it.each([
    [{ min: [0, 0, -3], max: [3, 3, -2], cells: [3, 3, 1] }, [1.5, 1.5, -2.5]],
    [{ min: [0, -3], max: [3, -2], cells: [3, 1] }, [1.5, -2.5]],
  ])("name the deepest subsidence, and plot the probes and wells, for %j", async (box, probe) => {
    const result = await run(depleted(box, probe));
    const [map, paths] = figuresOf(result).map(({ text }) => text);
    const { values, components } = result.field("displacement");
    const sunk = Array.from(
      result.mesh.groups.get("top").faces.nodes,
      (node) => -values[components * (node + 1) - 1],
    );
    expect(Number(/sinks most .* by (\S+)\./.exec(map)[1]) / Math.max(...sunk)).toBeCloseTo(1, 4);
    expect(paths).toContain("&#60;in&#62;");
    expect(map + paths).not.toMatch(/NaN|Infinity|undefined/);

    const { wells } = unpack(pack(result)).histories;
    const [rate] = historyPlots("wells", wells, (x) => ({ x, xLabel: "time" }), false);
    expect(rate.data()).toMatchObject({ x: [1, 2], curves: [{ label: "a.1", y: [-0.01, -0.01] }] });
  });

  it("are left out of other results", async () => expect(figuresOf(await run(block()))).toEqual([]));
});
