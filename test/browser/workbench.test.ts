import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { readMesh } from "../../src/formats/index.js";
import { parseModel, run } from "../../src/index.js";
import { writeLink } from "../../www/src/work/link.js";
import { hasChromium } from "../support/browser.js";
import { smallDeck } from "../support/decks.js";
import { porolith, scratchFolder } from "../support/cli.js";
import { usePages } from "../support/pages.js";
import { serveFolder, startView } from "../support/site.js";

const SQUARE = `title: Square
physics: diffusion
mesh: { box: { min: [0, 0], max: [1, 1], cells: [8, 8] } }
boundaries: [{ group: boundary, value: 0 }]
output: { probes: { middle: [0.5, 0.5] } }
materials:
  - source: 1`;
const TRIANGLE = "OFF\n4 3 0\n0 0 0\n1 0 0\n0 1 0\n0.3 0.3 0\n3 0 1 3\n3 1 2 3\n3 2 0 3\n";

const linkTo = (text, name = "square.yaml") => writeLink({ name, text });
const digestOf = async (text) => (await run(parseModel(text).model)).summary.digest;

const reaches = (page, tone) => page.waitForSelector(`#status[data-tone=${tone}]`);
const editorText = async (page) => (await page.locator(".cm-line").allTextContents()).join("\n");
const shownDigest = (page) =>
  page.evaluate(() => document.querySelector("porolith-view").result.summary.digest);

async function typeAtEnd(page, text) {
  await page.focus(".cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText(text);
}

async function drop(page, files) {
  await page.evaluate((files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    document
      .querySelector(".cm-content")
      .dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  }, files);
}

/** In a page: fills the browser's stores as the workbench of that version did. */
async function plantWork({ database, version, models, files, localStorage: settings }) {
  const request = indexedDB.open(database, version);
  request.onupgradeneeded = () => {
    const [modelStore, fileStore] = ["models", "files"].map((name) => request.result.createObjectStore(name));
    for (const [id, model] of Object.entries(models)) {
      const named = Object.entries(files[id]).map(([name, text]) => [name, new TextEncoder().encode(text)]);
      modelStore.put(model, id);
      fileStore.put(new Map(named), id);
    }
  };
  await new Promise((resolve) => (request.onsuccess = resolve));
  request.result.close();
  Object.assign(localStorage, settings);
}

async function download(page, label) {
  await page.click("#download");
  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    page.click(`#downloads button:has-text("${label}")`),
  ]);
  return readFileSync(await saved.path());
}

describe.skipIf(!hasChromium)("the workbench", () => {
  const open = usePages();
  /** From a plain static host, under a path, with no headers of ours. */
  async function openSite(fragment = "", options = {}) {
    const { url, stop } = await serveFolder("dist");
    return { page: await open(`${url}/www/${fragment}`, { serviceWorkers: "block", ...options }), stop };
  }

  it("opens on a solved example, and does so again offline, now with threads", async () => {
    const { page, stop } = await openSite("", { serviceWorkers: "allow", draws: true });
    await reaches(page, "solved");
    const digest = await shownDigest(page);
    expect(await page.locator("[aria-label=Examples] .card").allTextContents()).toContainEqual(
      expect.stringContaining("Quenched steel bar"),
    );
    const { y, height } = await page.locator(".card[aria-current=true]").boundingBox();
    expect(y + height).toBeLessThan(page.viewportSize().height);
    expect(await page.evaluate(() => document.querySelector("#gallery").scrollTop)).toBe(0);
    await page.waitForSelector("#residuals polyline");
    const { installabilityErrors } = await (
      await page.context().newCDPSession(page)
    ).send("Page.getInstallabilityErrors");
    expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);

    await page.waitForFunction(() => navigator.serviceWorker.controller);
    stop();
    await page.context().setOffline(true);
    await page.reload();
    await reaches(page, "solved");
    expect(await shownDigest(page)).toBe(digest);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    expect(String(await download(page, "Report"))).toContain(digest);
    expect(String((await download(page, "PNG")).subarray(1, 4))).toBe("PNG");
  });

  it("helps with an edit, solves it, downloads it, and keeps it", async () => {
    const { page } = await openSite(linkTo(SQUARE));
    await reaches(page, "solved");
    await page.hover(".cm-line >> text=/^boundaries$/");
    expect(await page.textContent(".help")).toMatch(/Loads add up/);

    await typeAtEnd(page, "\n    difusivity: 2");
    expect(await page.textContent(".cm-lintRange-error")).toMatch(/^difusivity/);
    expect(await page.textContent("#status")).toMatch(/Did you mean "diffusivity"/);
    await page.click("text=Go to line 8");
    await page.keyboard.type("diffu");
    await page.click("[role=option]:has-text('diffusivity')");
    await page.keyboard.type("4");
    await reaches(page, "ready");
    expect(await page.isVisible("#stale")).toBe(true);
    await page.keyboard.press("Control+Enter");
    await reaches(page, "solved");
    const edited = `${SQUARE}\n    diffusivity: 4`;
    expect(await shownDigest(page)).toBe(await digestOf(edited));

    const { values } = (await run(parseModel(edited).model)).field("u");
    expect(readMesh(await download(page, "VTU"), "square.vtu").pointData.get("u").values).toEqual(values);
    expect(String(await download(page, "Probes"))).toContain(`0,${values[40]}`.slice(0, 12));

    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.click("#theme");
    await page.reload();
    await reaches(page, "solved");
    expect(await editorText(page)).toBe(edited);
    expect(await background()).not.toBe(light);
    // Neither a link nor a deletion that is undone costs the user's work.
    await page.evaluate((link) => (location.hash = link), linkTo(SQUARE.replace("Square", "Other")));
    await page.waitForSelector("h1:text('Other')");
    await page.click("[aria-label='Delete Square']");
    await page.click("text=Undo");
    await page.click("[aria-label='Your models'] .card");
    await page.waitForSelector("h1:text('Square')");
    expect(await editorText(page)).toBe(edited);

    // Nor does another tab that edits the same model.
    const other = await page.context().newPage();
    await other.goto(page.url());
    await reaches(other, "solved");
    await typeAtEnd(other, "1");
    await reaches(other, "ready");
    await typeAtEnd(page, "2");
    await page.locator("[aria-label='Your models'] .card").nth(1).click();
    await page.waitForSelector(".cm-line:has-text('diffusivity: 41')");
  });

  it("takes a dropped mesh, and shares its model without it", async () => {
    const { page } = await openSite(linkTo(SQUARE));
    await reaches(page, "solved");
    await drop(page, { "notes.txt": "nothing" });
    expect(await page.textContent(".notice")).toMatch(/notes.txt: this is not a mesh/);
    await drop(page, { "wedge.off": TRIANGLE });
    await reaches(page, "ready");
    expect(await page.textContent("#caption")).toBe("2D · 3 cells · 4 points");
    await page.reload();
    await reaches(page, "solved");
    await page.click("#share");
    expect(await page.textContent("#link-note")).toMatch(/not in the link: send wedge.off/);

    const colleague = await open(await page.inputValue("#link"), {
      serviceWorkers: "block",
      viewport: { width: 360, height: 700 },
    });
    await reaches(colleague, "error");
    await drop(colleague, { "wedge.off": TRIANGLE });
    await colleague.waitForSelector("#files li");
    await colleague.click("#solve");
    await reaches(colleague, "solved");
    expect(await shownDigest(colleague)).toBe(await shownDigest(page));
    expect(await colleague.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  });

  it("opens the work that the first release saved", async () => {
    const { url } = await serveFolder("dist", { pages: { "/blank.html": "" } });
    const page = await open(`${url}/blank.html`, { serviceWorkers: "block" });
    await page.evaluate(
      plantWork,
      JSON.parse(readFileSync("test/fixtures/version-1/saved-work.json", "utf8")),
    );
    await page.goto(`${url}/www/`);
    await reaches(page, "solved");
    expect(await page.textContent("h1")).toBe("Kept wedge");
    expect(await page.textContent("#files")).toContain("wedge.off");
  });

  it("leaves alone the work that a later release saved, and says so", async () => {
    const { url } = await serveFolder("dist", { pages: { "/blank.html": "" } });
    const page = await open(`${url}/blank.html`, { serviceWorkers: "block" });
    const saved = JSON.parse(readFileSync("test/fixtures/version-1/saved-work.json", "utf8"));
    await page.evaluate(plantWork, { ...saved, version: 2 });
    await page.goto(`${url}/www/${linkTo(SQUARE)}`);
    await reaches(page, "solved");
    await typeAtEnd(page, "0");
    await page.waitForSelector("#notices:has-text('A newer workbench')");
    expect(await page.evaluate(() => indexedDB.databases())).toEqual([{ name: saved.database, version: 2 }]);
  });

  it("runs a dropped deck with its includes, and plots its vectors", async () => {
    const { page } = await openSite(linkTo(SQUARE));
    await reaches(page, "solved");
    await drop(page, {
      "STEPS.DATA": "TSTEP\n 3*10 /",
      "FLOOD.DATA": smallDeck({ schedule: "INCLUDE\n 'in/STEPS.DATA' /" }),
    });
    await page.waitForSelector("#tables:has-text('FOPT')");
    expect(await page.textContent("#tables")).toMatch(/FOPT90000stb/);
    await page.getByLabel("Plot", { exact: true }).selectOption({ label: "WBHP: well bottom-hole pressure" });
    await page.getByRole("img", { name: "WBHP (psia) against time (days)" }).waitFor();
    expect(String(await download(page, "Names of the vectors"))).toContain("KEYWORDS");
  });

  it("keeps a link's text as text, leaves a large model unsolved, and cancels a long run", async () => {
    const markup = "<img src=x id=planted>";
    const text = SQUARE.replace("Square", markup).replace("middle", markup);
    const { page } = await openSite(linkTo(text, markup));
    await reaches(page, "solved");
    expect(await page.textContent("h1")).toBe(markup);
    expect(await page.textContent("#tables")).toContain(markup);
    expect(await page.locator("#planted").count()).toBe(0);

    await page.evaluate((link) => (location.hash = link), linkTo(SQUARE.replace("8, 8", "5000, 5000")));
    await page.waitForSelector("#status:has-text('Too large')");

    const long = `${SQUARE}\n    capacity: 1\ntime: { end: 1, step: 2e-5 }`.replace("8, 8", "60, 60");
    await page.evaluate((link) => (location.hash = link), linkTo(long));
    await reaches(page, "ready");
    await page.click("#solve");
    await page.waitForSelector("#detail:has-text('of 50,000')");
    await page.click("#solve:text('Cancel')");
    expect(await page.textContent("#status")).toBe("Cancelled");
  });

  it("shows a box of four dimensions in section, and a mesh that it cannot solve on", async () => {
    const on = (mesh) => linkTo(SQUARE.replace(/mesh: .*/, `mesh: ${mesh}`).replace(/output.*/, ""));
    const shownMesh = () => {
      const { dim, cells } = document.querySelector("porolith-view").mesh;
      return [dim, cells.start.length - 1];
    };
    const { page } = await openSite(
      on("{ box: { min: [0, 0, 0, 0], max: [1, 1, 1, 1], cells: [2, 2, 2, 2] } }"),
      { draws: true },
    );
    await reaches(page, "solved");
    await page.click("#show-mesh");
    expect(await page.evaluate(shownMesh)).toEqual([3, 48]);
    expect(await page.textContent("#caption")).toBe("4D, in section · 384 cells · 81 points");

    await page.evaluate(
      (link) => (location.hash = link),
      on("{ voronoi: { min: [0, 0], max: [1, 1], cells: 20 } }\nmethod: { type: fem }"),
    );
    await page.waitForSelector("#status:has-text('need standard cells')");
    expect(await page.evaluate(shownMesh)).toEqual([2, 20]);
  });

  it("opens a model with its mesh, and a result with its series, from porolith view", async () => {
    const text = `${SQUARE}\n    capacity: 1\ntime: { end: 1, step: 0.25 }`.replace(
      /mesh: .*/,
      "mesh: { file: ./wedge.off }",
    );
    const folder = scratchFolder({ "model.yaml": text, "wedge.off": TRIANGLE });
    const { digest } = JSON.parse(porolith(folder, "run", "model.yaml", "--json").stdout);
    const shown = () => {
      const { frames, probes, summary } = document.querySelector("porolith-view").result ?? {};
      return (
        summary &&
        JSON.stringify([summary.digest, frames.map(({ time, values }) => [time, [...values.u]]), probes])
      );
    };
    const page = await open(await startView(join(folder, "model.yaml")), { serviceWorkers: "block" });
    await reaches(page, "solved");
    const solved = await page.evaluate(shown);
    expect(solved).toContain(digest);
    const series = unzipSync(await download(page, "every time"));
    const steps = [...String(Buffer.from(series["result.pvd"])).matchAll(/timestep="(.*?)".*file="(.*?)"/g)];
    expect(
      steps.map(([, time, file]) => [
        Number(time),
        [...readMesh(series[file], file).pointData.get("u").values],
      ]),
    ).toEqual(JSON.parse(solved)[1]);
    await page.goto(await startView(join(folder, "model.out")));
    await page.waitForSelector("#tables table");
    expect(await page.evaluate(shown)).toBe(solved);
  });
});
