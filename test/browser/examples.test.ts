import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { build, createServer } from "vite";
import { describe, expect, it, onTestFinished } from "vitest";
import { hasChromium } from "../support/browser.js";
import { scratchFolder } from "../support/cli.js";
import { usePages } from "../support/pages.js";
import { installedProject, serveFolder } from "../support/site.js";

const WEBPACK = "examples/webpack/node_modules/webpack/bin/webpack.js";
if (!existsSync(WEBPACK)) console.warn("Skipping the webpack example: run npm ci --prefix examples/webpack.");

describe.skipIf(!hasChromium)("the embedding examples", () => {
  const open = usePages();

  /** The last number that the page prints after `words`. A worker must have solved for it. */
  async function printed(page, words) {
    const text = await page.locator("output", { hasText: words }).textContent();
    expect(page.workers().length).toBeGreaterThan(0);
    return Number(text.match(/\d+\.\d+/g).at(-1));
  }

  it("a plain page follows its slider, and finds Kirsch's factor of 3 for a small hole", async () => {
    const page = await open(`${(await serveFolder(".")).url}/examples/page/`, { draws: true });
    expect(await printed(page, "of 15 mm")).toBeGreaterThan(3.3);
    for (const radius of ["30", "10", "2"]) await page.fill("input[max='40']", radius);
    expect(await printed(page, "of 2 mm")).toBeCloseTo(3, 1);
  });

  // Saint-Venant's series gives 0.1406 for a unit square.
  it("Vite builds one", async () => {
    const root = installedProject("examples/vite");
    await build({ root, logLevel: "error", build: { reportCompressedSize: false } });
    expect(await printed(await open((await serveFolder(join(root, "dist"))).url), "constant")).toBe(0.1406);
  });

  it("Vite serves one while it is developed", async () => {
    const root = installedProject("examples/vite");
    const server = await createServer({ root, logLevel: "error", server: { host: "127.0.0.1", port: 0 } });
    onTestFinished(() => server.close());
    await server.listen();
    expect(await printed(await open(server.resolvedUrls.local[0]), "constant")).toBe(0.1406);
  });

  it.skipIf(!existsSync(WEBPACK))("webpack compiles a coefficient from AssemblyScript", async () => {
    const site = scratchFolder();
    cpSync("examples/webpack/index.html", join(site, "index.html"));
    execFileSync(process.execPath, [join("../..", WEBPACK), "--output-path", join(site, "dist")], {
      cwd: "examples/webpack",
      encoding: "utf8",
    });
    const page = await open((await serveFolder(site)).url);
    expect(await printed(page, "heat flow")).toBeCloseTo(1 / (1 - 1 / Math.E), 4);
  });
});
