import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "./browser.js";

function refuseWebGl() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind === "webgl2" ? null : getContext.call(this, kind, ...rest);
  };
}

/**
 * Call within `describe`. Gives a function that opens a page in a fresh profile; an uncaught error there fails the test.
 * Drawing in software is most of a page's cost, so it has WebGL only with `draws`.
 */
export function usePages() {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());
  return async (url, { draws = false, ...options } = {}) => {
    const context = await browser.newContext({ viewport: { width: 1200, height: 640 }, ...options });
    if (!draws) await context.addInitScript(refuseWebGl);
    const errors = [];
    context.setDefaultTimeout(60_000);
    context.on("weberror", (event) => errors.push(event.error()));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}
