/** Chromium for the tests in test/browser/: `describe.skipIf(!hasChromium)`, then `await launchChromium()`. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const SOFTWARE_WEBGL = [
  "--disable-gpu",
  "--disable-gpu-compositing",
  "--disable-gpu-rasterization",
  "--enable-unsafe-swiftshader",
];

/** Chromium heeds one list only, so this repeats what matters of Playwright's. */
const UNWANTED_FEATURES = [
  ...[
    "HttpsUpgrades",
    "MediaRouter",
    "NetworkTimeServiceQuerying",
    "OptimizationHints",
    "PaintHolding",
    "Translate",
  ],
  // These load pages of their own for each window, which doubles the cost of a test.
  ...[
    "PreloadTopChromeWebUI",
    "SpareRendererForSitePerProcess",
    "WebUIOmniboxAimPopup",
    "WebUIOmniboxFullPopup",
    "WebUIOmniboxPopup",
  ],
];

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = process.env.POROLITH_CHROMIUM || onPath.find((path) => existsSync(path));

export const hasChromium = executablePath !== undefined;
if (!hasChromium) console.warn("Skipping browser tests: put chromium on PATH, or set POROLITH_CHROMIUM.");

export function launchChromium(extraFlags: string[] = []): Promise<Browser> {
  return chromium.launch({
    executablePath,
    args: [...QUIET, ...SOFTWARE_WEBGL, `--disable-features=${UNWANTED_FEATURES}`, ...extraFlags],
  });
}
