/** `run` and `check` on a page's main thread, from the single file. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { run } from "../../src/index.js";
import { ISOLATION_HEADERS } from "../../src/view/site-headers.js";
import { hasChromium } from "../support/browser.js";
import { usePages } from "../support/pages.js";
import { serveFolder } from "../support/site.js";

const SQUARE = {
  physics: "diffusion",
  mesh: { box: { min: [0, 0], max: [1, 1], cells: [8, 8] } },
  materials: [{ source: 1, capacity: 1 }],
  boundaries: [{ group: "boundary", value: 0 }],
};
const MESH = "examples/plate-with-hole/plate-with-hole.msh";

describe.skipIf(!hasChromium)("run in a page", () => {
  const open = usePages();

  /** A page with `porolith` and `square` as globals, and a count of the workers that it has started. */
  async function openPage(headers = {}, origin = "") {
    const pages = {
      "/index.html": '<!doctype html><script type="module" src="main.js"></script>',
      "/main.js": `import * as porolith from "${origin}/dist/porolith.js";
        Object.assign(window, { porolith, square: ${JSON.stringify(SQUARE)}, started: 0 });
        window.Worker = class extends Worker { constructor(...given) { super(...given); started++; } };`,
    };
    return open((await serveFolder(".", { headers, pages })).url);
  }

  it("hands out checkpoints, and resumes from one to the result of Node", async () => {
    const model = { ...SQUARE, time: { end: 1, step: 0.25 } };
    const page = await openPage();
    const found = await page.evaluate(async (model) => {
      const [checkpoints, times] = [[], []];
      await porolith.run(model, { checkpointSeconds: 0, onCheckpoint: (bytes) => checkpoints.push(bytes) });
      const onFrame = ({ time }) => times.push(time);
      const { summary } = await porolith.run(model, { resume: checkpoints[1], onFrame });
      return { times, digest: summary.digest, bytes: [...checkpoints[0]] };
    }, model);
    const { summary } = await run(model, { resume: Uint8Array.from(found.bytes) });
    expect(found).toMatchObject({ times: [0.75, 1], digest: summary.digest });
  });

  it("reports progress and frames, and gives the result of Node", async () => {
    const model = { ...SQUARE, time: { end: 1, step: 0.25 }, output: { probes: { middle: [0.5, 0.5] } } };
    const page = await openPage();
    const found = await page.evaluate(async (model) => {
      const [stages, frames] = [new Set(), []];
      const result = await porolith.run(model, {
        onProgress: ({ stage }) => stages.add(stage),
        onFrame: ({ time }, { probes, mesh }) => frames.push([time, probes.rows.length, mesh.groups.size]),
      });
      const { unknowns } = await porolith.check(model);
      return { stages: [...stages].sort(), frames, u: [...result.field("u").values], unknowns, started };
    }, model);
    const frames = [];
    const inNode = await run(model, {
      onFrame: ({ time }, { probes, mesh }) => frames.push([time, probes.rows.length, mesh.groups.size]),
    });
    const stages = ["assemble", "mesh", "output", "setup", "solve"];
    // One worker did both.
    expect(found).toEqual({ stages, frames, u: [...inNode.field("u").values], unknowns: 81, started: 1 });
  });

  it("brings errors back whole", async () => {
    const page = await openPage();
    const [misspelt, unsolved, thrown, cyclic] = await page.evaluate(() => {
      const cycle = { ...square };
      cycle.parameters = { cycle };
      const broken = () => {
        throw new RangeError("no data here");
      };
      const models = [
        { ...square, materials: [{ sauce: 1 }] },
        { ...square, solver: { method: "cg", preconditioner: "none", maxIterations: 1 } },
        { ...square, materials: [{ source: broken }] },
        cycle,
      ];
      const describe = (error) => ({
        ...error,
        isOurs: error instanceof porolith.PorolithError,
        cause: error.cause?.name,
      });
      return Promise.all(models.map((model) => porolith.run(model).catch(describe)));
    });
    expect(misspelt).toMatchObject({ isOurs: true, status: 2, path: ["materials", 0, "sauce"] });
    expect(unsolved).toMatchObject({ isOurs: true, status: 3, summary: { converged: false } });
    expect(thrown).toMatchObject({
      isOurs: true,
      status: 2,
      path: ["materials", 0, "source"],
      cause: "RangeError",
    });
    expect(cyclic.isOurs).toBe(true);
  });

  it("calls functions back on the page's thread", async () => {
    const page = await openPage();
    const model = { ...SQUARE, mesh: { file: "plate.msh" } };
    const found = await page.evaluate(
      async ([model, text]) => {
        const asked = [];
        document.title = "1";
        const source = (points) => new Float64Array(points.length / 3).fill(Number(document.title));
        const files = (name) => (asked.push(name), text);
        const { summary } = await porolith.run(new Proxy({ ...model, materials: [{ source }] }, {}), {
          files,
        });
        return { asked, integral: summary.fields.u.integral, workers: started };
      },
      [model, readFileSync(MESH, "utf8")],
    );
    const { summary } = await run({ ...model, mesh: { file: MESH } });
    expect(found).toMatchObject({ asked: ["plate.msh"], workers: 1 });
    expect(found.integral / summary.fields.u.integral).toBeCloseTo(1, 7);
  });

  it("cancels a run that never reaches a checkpoint, and leaves its neighbours alone", async () => {
    const page = await openPage(ISOLATION_HEADERS);
    const found = await page.evaluate(async () => {
      const endless = {
        ...square,
        mesh: { voronoi: { min: [0, 0], max: [1, 1], cells: 50_000, lloyd: 10_000 } },
      };
      const controller = new AbortController();
      const cancelled = porolith.run(endless, {
        signal: controller.signal,
        onProgress: () => controller.abort(),
      });
      const sources = [1, 2, 3, 4, 5, 6];
      const others = sources.map((source) => porolith.run({ ...square, materials: [{ source }] }));
      const { status } = await cancelled.catch((error) => error);
      const peaks = (await Promise.all(others)).map(({ summary }) => summary.fields.u.max);
      return { status, ratios: peaks.map((peak) => Number((peak / peaks[0]).toFixed(6))) };
    });
    expect(found).toEqual({ status: 130, ratios: [1, 2, 3, 4, 5, 6] });
  });

  const solveSquare = async () => {
    const { summary } = await porolith.run(square, { threads: 2 });
    return { digest: summary.digest, threads: summary.threads };
  };

  it("has a worker and threads when it comes from another origin", async () => {
    const library = await serveFolder(".", { headers: { "Access-Control-Allow-Origin": "*" } });
    const page = await openPage(ISOLATION_HEADERS, library.url);
    expect(await page.evaluate(solveSquare)).toEqual({
      digest: (await run(SQUARE)).summary.digest,
      threads: 2,
    });
  });

  it("solves on the page's thread where a content policy forbids workers", async () => {
    const policy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'none'";
    const page = await openPage({ ...ISOLATION_HEADERS, "Content-Security-Policy": policy });
    expect(await page.evaluate(solveSquare)).toEqual({
      digest: (await run(SQUARE)).summary.digest,
      threads: 1,
    });
  });
});
