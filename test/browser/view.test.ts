import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { bundleScript } from "../../scripts/report-script.js";
import { box, withGroup } from "../../src/mesh/index.js";
import { renderReport } from "../../src/view/report.js";
import { pack } from "../../src/view/report/embedded.js";
import { hasChromium, launchChromium } from "../support/browser.js";
import { scratchFolder } from "../support/cli.js";
import { mapped, resultOf } from "../view/support.js";

const SQUARE = box({ min: [0, 0], max: [1, 1], cells: [3, 3] });
const CUBE = box({ min: [0, 0, 0], max: [1, 1, 1], cells: [3, 3, 3] });
/** Viridis at a quarter, a half and three quarters. */
const VIRIDIS = { 0.25: [59, 82, 139], 0.5: [33, 145, 140], 0.75: [94, 201, 98] };

let browser, script;

async function newPage(options = {}) {
  const page = await browser.newPage({ viewport: { width: 640, height: 480 }, ...options });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  onTestFinished(async () => {
    await page.close();
    expect(problems).toEqual([]);
  });
  return page;
}

const show = (page, result, as = "result") =>
  page.evaluate(
    ([text, as]) => {
      const result = porolith.unpack(text);
      view[as] = as === "mesh" ? result.mesh : result;
      return new Promise(requestAnimationFrame);
    },
    [pack(result), as],
  );

async function viewOf(result, { as, before, ...options } = {}) {
  const page = await newPage(options);
  await page.setContent(
    `<body style="margin: 0"><porolith-view id="view" style="height: 100vh"></porolith-view>`,
  );
  if (before) await page.evaluate(before);
  await page.addScriptTag({ content: script });
  if (result) await show(page, result, as);
  return page;
}

const press = (page, name) => page.getByRole("button", { name, exact: typeof name === "string" }).click();
const picture = (page) => page.getByRole("application");

/** Colours in the saved picture, at offsets in pixels from where a fitted mesh is centred. */
const colours = (page, ...offsets) =>
  page.evaluate(async (offsets) => {
    const image = await createImageBitmap(await document.querySelector("porolith-view").toPng());
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const at = ([x, y]) => [
      image.width / 2 + 2 * x,
      y === "bar" ? image.height - 72 : image.height / 2 + 2 * (y - 15),
    ];
    return offsets.map((offset) => [...context.getImageData(...at(offset), 1, 1).data].slice(0, 3));
  }, offsets);

/** The label changes with the next drawing. */
const expectLabel = (page, label) =>
  expect.poll(() => picture(page).getAttribute("aria-label"), { timeout: 20_000 }).toBe(label);

async function expectColour(page, offset, expected) {
  const [found] = await colours(page, offset);
  expect(Math.max(...found.map((channel, i) => Math.abs(channel - expected[i]))), `${found}`).toBeLessThan(6);
}

/** The picked place and its first value. */
async function probed(page) {
  const numbers = async (selector) =>
    (await page.locator(selector).first().innerText())
      .replaceAll("−", "-")
      .match(/-?[\d.]+/g)
      .map(Number);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  return [...(await numbers(".card caption")), ...(await numbers(".card td"))];
}

async function probeCentre(page) {
  await picture(page).press("Enter");
  return probed(page);
}

describe.skipIf(!hasChromium)("in Chromium", () => {
  beforeAll(async () => {
    [browser, script] = await Promise.all([launchChromium(), bundleScript("test/browser/view-page.ts")]);
  });
  afterAll(() => browser?.close());

  it("shades an edge with no jump that would pass for a contour", async () => {
    const page = await viewOf(resultOf(box({ min: [0, 0], max: [1, 1], cells: [1, 2] }), { u: (_, x) => x }));
    const offsets = Array.from({ length: 120 }, (_, i) => [i - 140, 0]);
    const greens = (await colours(page, ...offsets)).map(([, green]) => green);
    const [[, beside]] = await colours(page, [-21, 20]);
    expect(greens.at(-1)).toBeLessThan(beside - 10);
    expect(Math.max(...greens.slice(1).map((green, i) => Math.abs(green - greens[i])))).toBeLessThan(8);
  });

  it("colours a field as its bar does, at map coordinates too, and follows the theme", async () => {
    const far = mapped(SQUARE, (x, y) => [1e7 + 0.01 * x, 1e7 + 0.01 * y]);
    const page = await viewOf(resultOf(far, { p: (_, x) => 2e8 * (x - 1e7) }, { unit: "Pa" }));
    await expectLabel(page, "Picture of p from 0 Pa to 2 MPa");
    const side = (await picture(page).boundingBox()).height - 118;
    for (const [at, colour] of Object.entries(VIRIDIS))
      await expectColour(page, [(at - 0.5) * side, 0], colour);
    await expectColour(page, [105, "bar"], VIRIDIS[0.75]);
    await expectColour(page, [300, 0], [255, 255, 255]);
    await page.evaluate(() => (document.documentElement.style.colorScheme = "dark"));
    await expectColour(page, [300, 0], [20, 24, 31]);
    await page.evaluate(() => view.style.setProperty("--porolith-background", "rgb(200, 0, 0)"));
    await expectColour(page, [300, 0], [200, 0, 0]);
  });

  it("shows and probes the field on a cut, by keyboard, and keeps the view for a new solution", async () => {
    const page = await viewOf(resultOf(CUBE, { u: (_, x, y) => y, v: (_, x) => [0, 0, -x] }));
    await picture(page).press("y");
    await press(page, "Cut");
    await page.getByLabel("Position of the cut").fill("0.75");
    await expectColour(page, [0, 0], VIRIDIS[0.75]);
    expect(await probeCentre(page)).toEqual([0.5, 0.75, 0.5, 0.75]);
    await show(page, resultOf(CUBE, { u: (_, x, y) => 4 * y, v: (_, x) => [0, 0, -x] }));
    expect(await probeCentre(page)).toEqual([0.5, 0.75, 0.5, 3]);
    await press(page, "Flip");
    await page.getByLabel("Field", { exact: true }).selectOption("v");
    await page.getByLabel("Component").selectOption("z");
    await expectLabel(page, "Picture of v z from −1 to 0");
    expect((await probeCentre(page))[1]).toBe(0);
  });

  it("deforms by the scale, and draws arrows", async () => {
    const page = await viewOf(resultOf(SQUARE, { displacement: (_, x) => [0.001 * x * x, 0] }));
    await press(page, "Options");
    await page.getByLabel("Scale of the deformation").fill("450");
    await page.keyboard.press("Enter");
    // The nodes at 1/3, 2/3 and 1 move to 0.3833, 0.8667 and 1.45, whose half is 0.7069 of the way between the first two.
    expect((await probeCentre(page))[0]).toBeCloseTo((1 + 0.7069) / 3, 3);
    const block = Array.from({ length: 600 }, (_, i) => [100 + 5 * (i % 10), Math.floor(i / 10)]);
    const whites = async () =>
      (await colours(page, ...block)).filter((colour) => Math.min(...colour) > 230).length;
    expect(await whites()).toBe(0);
    await press(page, "Vectors");
    expect(await whites()).toBeGreaterThan(0);
  });

  it("plays a series, and plots probes, lines and a picked line", async () => {
    const probes = {
      header: ["time", "a.u", "b.u"],
      rows: [
        [0, 0, 0],
        [2, 10, 20],
      ],
    };
    const lines = {
      rim: {
        header: ["distance", "x", "y", "u"],
        rows: [
          [0, 0, 0, 7],
          [1, 1, 0, 7],
        ],
      },
    };
    const options = { times: [0, 1, 2], probes, lines, summary: { probes: { a: {}, b: {} } } };
    const page = await viewOf(resultOf(SQUARE, { u: (t, x, y) => t * y }, options));
    await page.getByRole("slider", { name: "Time" }).fill("1");
    await expectColour(page, [0, 0], VIRIDIS[0.25]);
    await press(page, "Play");
    await page.getByText("t = 2").waitFor();

    const readPlot = async () => {
      await page.locator(".u-over").hover({ position: { x: 450, y: 20 } });
      await expect.poll(() => page.locator(".key b").first().innerText()).not.toBe("");
      return page.locator(".key b").allInnerTexts();
    };
    await page.getByLabel("Plot").selectOption("Probes over time");
    expect(await readPlot()).toEqual(["10 at 2", "20 at 2"]);
    await page.getByLabel("Plot").selectOption("Along rim, at the final time");
    expect(await readPlot()).toEqual(["7 at 1"]);

    await press(page, "Line");
    const { y, height } = await picture(page).boundingBox();
    for (const x of [300, 340]) await page.mouse.click(x, y + height / 2 - 15);
    await page.getByRole("img", { name: "u against distance" }).waitFor();
    expect(parseFloat((await readPlot())[0])).toBeCloseTo(1, 1);
  });

  it("shows a mesh's groups, hidden ones through the body, and its arrays", async () => {
    const core = withGroup(CUBE, "core", { cells: Int32Array.of(13) });
    const cellData = new Map([["zone", { components: 1, values: new Float64Array(27).map((_, i) => i) }]]);
    const page = await viewOf(resultOf({ ...core, cellData }, {}), { as: "mesh" });
    await picture(page).press("y");
    await expectColour(page, [0, 0], [0x2f, 0xa8, 0x66]);
    await press(page, /^core 1 cell/);
    const [middle, side] = await colours(page, [0, 0], [80, 0]);
    expect(side).toEqual([0xcd, 0xd3, 0xdc]);
    expect(middle[1]).toBeLessThan(side[1] - 30);
    await page.getByLabel("Field", { exact: true }).selectOption("zone");
    expect(await probeCentre(page)).toEqual([0.5, 0, 0.5, 10]);
  });

  it("opens on the fluid within a burden, whose values alone set the colours", async () => {
    const cells = Int32Array.from({ length: 27 }, (_, cell) => cell);
    const around = withGroup(CUBE, "burden", { cells: cells.filter((cell) => cell !== 13) });
    const mesh = withGroup(around, "reservoir", { cells: Int32Array.of(13) });
    const page = await viewOf(resultOf(mesh, { pressure: (_, x, y) => 3 * y }));
    await picture(page).press("y");
    await expectLabel(page, "Picture of pressure from 1 to 2");
    expect((await probeCentre(page))[3]).toBe(1);
    await press(page, "Burden");
    expect((await probeCentre(page))[3]).toBe(0);
    await expectLabel(page, "Picture of pressure from 0 to 3");
  });

  it("is tapped, dragged and pinched on a narrow screen", async () => {
    const page = await viewOf(resultOf(SQUARE, { u: (_, x) => x }), {
      viewport: { width: 320, height: 560 },
      hasTouch: true,
    });
    expect(await page.locator(".frame").evaluate((frame) => frame.scrollWidth)).toBe(320);
    const session = await page.context().newCDPSession(page);
    const swipe = async (from, to) => {
      for (const [type, xs] of [
        ["touchStart", from],
        ["touchMove", to],
        ["touchEnd", []],
      ])
        await session.send("Input.dispatchTouchEvent", {
          type,
          touchPoints: xs.map((x, id) => ({ x, y: 380, id })),
        });
    };
    const SIDE = 292;
    await page.touchscreen.tap(160 + SIDE / 4, 380);
    expect((await probed(page))[0]).toBeCloseTo(0.75, 2);
    await swipe([100], [100 + SIDE / 4]);
    expect((await probeCentre(page))[0]).toBeCloseTo(0.25, 2);
    await swipe([120, 200], [80, 240]);
    await swipe([260], [260 - SIDE / 2]);
    expect((await probeCentre(page))[0]).toBeCloseTo(0.5, 2);
  });

  it("draws only on demand, and frees the GPU", async () => {
    const before = () => {
      window.calls = {};
      for (const name of ["createBuffer", "deleteBuffer", "drawElements"]) {
        const original = WebGL2RenderingContext.prototype[name];
        WebGL2RenderingContext.prototype[name] = function (...args) {
          window.gl = this;
          calls[name] = (calls[name] ?? 0) + 1;
          return original.apply(this, args);
        };
      }
    };
    const result = resultOf(CUBE, { u: (_, x, y) => y });
    const page = await viewOf(result, { before });
    const settled = () =>
      page.evaluate(async () => {
        for (let i = 0; i < 6; i++) await new Promise(requestAnimationFrame);
        return { live: calls.createBuffer - (calls.deleteBuffer ?? 0), draws: calls.drawElements };
      });
    const first = await settled();
    expect(await settled()).toEqual(first);
    for (let i = 0; i < 3; i++) await show(page, result);
    expect((await settled()).live).toBe(first.live);
    await page.evaluate(() => (window.taken = view).remove());
    expect((await settled()).live).toBe(0);
    expect(await page.evaluate(() => gl.isContextLost())).toBe(true);
    await page.evaluate(() => document.body.append(taken));
    await picture(page).press("x");
    await expectColour(page, [0, 0], VIRIDIS[0.5]);
  });

  it("puts the picture on a canvas that prints, on white", async () => {
    const page = await viewOf(resultOf(SQUARE, { u: (_, x) => x }), { colorScheme: "dark" });
    const printed = await picture(page).evaluate((canvas) => {
      document.documentElement.style.colorScheme = "dark";
      dispatchEvent(new Event("beforeprint"));
      return [canvas.width / 2, 4].map((x) => [
        ...canvas.getContext("2d").getImageData(x, canvas.height / 2, 1, 1).data,
      ]);
    });
    expect(printed).toEqual([
      [...VIRIDIS[0.5], 255].map((channel) => expect.closeTo(channel, -1)),
      [255, 255, 255, 255],
    ]);
  });

  it("says so where there is no WebGL, or nothing to save", async () => {
    const before = () => (HTMLCanvasElement.prototype.getContext = () => null);
    const page = await viewOf(undefined, { before });
    await expect(page.evaluate(() => view.toPng())).rejects.toThrow(/until `result` or `mesh` is set/);
    await show(page, resultOf(SQUARE, { u: () => 1 }));
    await page.getByText("needs WebGL 2").waitFor();
    await expect(page.evaluate(() => view.toPng())).rejects.toThrow(/needs WebGL 2/);
  });

  it("opens a report offline, in which no name becomes markup and the policy forbids loading", async () => {
    const name = `</script></title></pre><!--<img src=x onerror="window.ran=1">'"&amp;\u2028$&`;
    const mesh = withGroup(SQUARE, name, { cells: Int32Array.of(0) });
    const values = { [name]: { [name]: 1 }, ["__proto__"]: { constructor: 2 } };
    const result = resultOf(
      mesh,
      { [name]: (t, x) => x, ["__proto__"]: () => 0 },
      {
        times: [0, 1],
        unit: name,
        probes: {
          header: ["time", `${name}.${name}`],
          rows: [
            [0, 1],
            [1, 1],
          ],
        },
        lines: {
          [name]: {
            header: [name, name],
            rows: [
              [0, 1],
              [1, 1],
            ],
          },
        },
        summary: { physics: name, digest: name, warnings: [name], probes: values, groups: values },
      },
    );
    const path = join(scratchFolder(), "report.html");
    writeFileSync(
      path,
      renderReport(result, {
        title: name,
        modelText: JSON.stringify({ [name]: { [name]: name } }),
        overrides: [name],
      }),
    );

    const page = await newPage({ offline: true });
    const requests = [];
    page.on("request", (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(path).href);
    await expectColour(page, [0, 0], VIRIDIS[0.5]);
    await probeCentre(page);
    for (const index of [2, 3]) {
      await page.getByLabel("Plot").selectOption({ index });
      await expect.poll(() => page.locator(".key").textContent()).toContain(name);
    }
    expect(await page.locator(".card th").first().textContent()).toBe(name);
    await page.getByLabel("Field", { exact: true }).selectOption("Mesh and groups");
    expect(await page.locator(".legend button span").last().textContent()).toBe(name);
    expect(await page.locator("h1").textContent()).toBe(name);
    expect([
      await page.locator("img").count(),
      await page.evaluate(() => window.ran),
      requests.length,
    ]).toEqual([0, undefined, 1]);

    page.removeAllListeners("console");
    expect(
      await page.evaluate(() =>
        fetch("data:,").then(
          () => "loaded",
          () => "refused",
        ),
      ),
    ).toBe("refused");
  });
});
