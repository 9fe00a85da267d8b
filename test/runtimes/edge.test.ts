import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseModel, run } from "../../src/index.js";
import { startWorkerd, WORKERD } from "./support.js";

const SQUARE = {
  physics: "diffusion",
  mesh: { box: { min: [0, 0], max: [1, 1], cells: [8, 8] } },
  materials: [{ source: 1, capacity: 1 }],
  boundaries: [{ group: "boundary", value: 0 }],
};
const square = (cells) => ({ box: { ...SQUARE.mesh.box, cells: [cells, cells] } });

const REFUSED = [
  [{ title: "x".repeat(20_000) }, 413, /16000 bytes/],
  [{ mesh: square(3000) }, 413, /9,000,000 cells/],
  [{ mesh: square(120), method: { order: 2 } }, 413, /58,081 unknowns/],
  [{ method: { order: 9 } }, 413, /order 9/],
  [{ time: { end: 1, step: 1e-9 } }, 413, /100 steps/],
  [{ mesh: square(40), solver: { method: "jacobi", maxIterations: 1e9 } }, 413, /2,000 iterations/],
  [{ solver: { preconditioner: { type: "amg", sweeps: 1e9 } } }, 413, /by name only/],
  [
    { given: { a: { physics: "diffusion", solver: { preconditioner: { type: "amg", sweeps: 1e9 } } } } },
    413,
    /given.a.solver.preconditioner: .*by name only/,
  ],
  [{ given: { a: { physics: "diffusion", time: { end: 1, step: 1e-9 } } } }, 413, /100 steps/],
  [{ given: { a: { physics: "diffusion", given: {} } } }, 400, /Leave this key out/],
  [{ given: { a: null } }, 400, /given.a/],
  [{ given: "ab" }, 400, /given/],
  [{ physics: "system", unknowns: [..."abcdefghijklmnopq"] }, 413, /16/],
  [{ mesh: { file: "config.capnp" } }, 400, /there is no file/],
  [{ materials: [{ sauce: 1 }] }, 400, /^model:1:\d+: .*"source"/],
  [{ boundaries: [] }, 422, /./],
];

it.skipIf(!WORKERD)("the edge function solves a model, and refuses what is too large or wrong", async () => {
  const url = await startWorkerd();
  const post = (body) => fetch(url, { method: "POST", body });
  expect((await fetch(url)).status).toBe(405);
  expect((await post("")).status).toBe(400);
  for (const [change, status, message] of REFUSED) {
    const response = await post(JSON.stringify({ ...SQUARE, ...change }));
    expect([response.status, (await response.json()).error?.message]).toEqual([
      status,
      expect.stringMatching(message),
    ]);
  }
  const text = readFileSync("examples/quenched-bar/quenched-bar.yaml", "utf8");
  const { digest, probes } = (await run(parseModel(text).model)).summary;
  expect(await (await post(text)).json()).toMatchObject({ converged: true, digest, probes });
});
