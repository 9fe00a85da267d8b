/** The commands of the README and the tutorial, in order, in an empty folder. scripts/check-package.ts tries those of npm. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { porolith } from "../support/cli.js";
import { installedProject, startView } from "../support/site.js";
import { samplesOf } from "./pages.js";

const NUMBER = /-?\d+(?:\.\d+)?(?:e-?\d+)?/g;

/** A line's words, and its numbers to all but the last digit that a table shows. */
const contentOf = (line) => ({
  words: line.replace(NUMBER, "#").trim().split(/\s+/).join(" "),
  numbers: (line.match(NUMBER) ?? []).map(Number),
});
const nearly = ({ words, numbers }) => ({
  words,
  numbers: numbers.map((shown) =>
    expect.toSatisfy((found) => Math.abs(found - shown) <= 1e-4 * Math.abs(shown)),
  ),
});

async function perform(folder, command) {
  const [program, ...words] = command.replace(/^npx | +#.*/g, "").split(" ");
  if (program === "npm") return "";
  if (words[0] === "view") {
    expect((await fetch(await startView(join(folder, words[1])))).status).toBe(200);
    return "";
  }
  const outcome =
    program === "porolith"
      ? porolith(folder, ...words)
      : spawnSync(program, words, { cwd: folder, encoding: "utf8" });
  expect(outcome, command).toMatchObject({ status: 0, stderr: "" });
  return outcome.stdout;
}

it.each(["README.md", "docs/tutorial.md"])("the commands of %s print what it shows", async (page) => {
  const folder = installedProject({});
  let printed = "";
  for (const { language, text, file, place } of samplesOf(page)) {
    const lines = text.split("\n").filter(Boolean);
    if (file) writeFileSync(join(folder, file), text);
    if (language === "sh") for (const command of lines) printed = await perform(folder, command);
    if (language !== "text") continue;
    const found = printed.split("\n").map(contentOf);
    for (const line of lines) expect(found, `${place}: ${line}`).toContainEqual(nearly(contentOf(line)));
  }
});
