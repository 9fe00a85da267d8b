/** Every program of the manual, against the built package. A comment after `console.log(…);` is what that prints. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { square } from "../support/models.js";
import { installedProject } from "../support/site.js";
import { looseSamples } from "./pages.js";

const scriptOf = (html) => /<script type="module">(.*)<\/script>/s.exec(html)[1];
const samples = looseSamples("js", "ts", "html").map(({ place, language, text }) => ({
  place,
  code: language === "html" ? scriptOf(text).replace("./porolith.js", "porolith/porolith.js") : text,
}));

/** One process runs them all. A sample may take a `model`, a mesh file and a page's `document` as given. */
const DRIVER = `
globalThis.model = ${JSON.stringify(square({ time: { end: 1, step: 0.25 } }))};
globalThis.meshFile = (await import("node:fs")).readFileSync("part.msh");
await import("porolith/view");
globalThis.document = { querySelector: () => ({}) };
const printed = [];
const { log } = console;
console.log = (...words) => printed.at(-1).push(words.join(" "));
for (let index = 0; index < ${samples.length}; index++) {
  printed.push([]);
  await import("./sample" + index + ".js").catch((error) => console.log(error));
}
log(JSON.stringify(printed));
`;

it("the manual's programs print what their comments say", () => {
  const cwd = installedProject({
    "main.js": DRIVER,
    "part.msh": readFileSync("examples/fichera-corner/fichera-corner.msh"),
    ...Object.fromEntries(samples.map(({ code }, index) => [`sample${index}.js`, code])),
  });
  const { stdout, stderr } = spawnSync(process.execPath, ["main.js"], { cwd, encoding: "utf8" });
  expect(stderr).toBe("");
  const printed = JSON.parse(stdout);
  samples.forEach(({ place, code }, index) => {
    const expected = [...code.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, text]) => text);
    expect.soft(printed[index], place).toEqual(expected);
  });
});
