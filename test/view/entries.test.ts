import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";

/** The text of a built module, and of all that it loads at once. */
function loadedBy(entry) {
  const texts = new Map();
  const visit = (path) => {
    if (texts.has(path)) return;
    texts.set(path, readFileSync(path, "utf8"));
    for (const [, name] of texts.get(path).matchAll(/^import (?:.* from )?"(\.[^"]+)";$/gm))
      visit(resolve(dirname(path), name));
  };
  visit(resolve(entry));
  return [...texts.values()].join("\n");
}

it("keeps the viewer out of the solver and the command, and the kernels out of the viewer", () => {
  const holds = (entry) => ["WebGLRenderer", "WebAssembly"].filter((word) => loadedBy(entry).includes(word));
  expect(holds("dist/index.js")).toEqual(["WebAssembly"]);
  expect(holds("dist/node/command.cjs")).not.toContain("WebGLRenderer");
  expect(holds("dist/view.js")).toEqual(["WebGLRenderer"]);
  expect(holds("dist/report.js")).toEqual(["WebGLRenderer"]);
});

it("can be imported where there is no document", async () => {
  expect(Object.keys(await import(pathToFileURL("dist/view.js").href))).toEqual(["PorolithView"]);
});
