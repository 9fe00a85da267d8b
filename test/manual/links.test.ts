import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { PAGES, proseOf } from "./pages.js";

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = [...proseOf(page).matchAll(/^#+ (.*)$/gm)];
  return headings.map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

const anchors = new Map(PAGES.map((page) => [page, anchorsOf(page)]));

function linksOf(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "code");
  return [...prose.matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

it("every link leads to a file, and to a heading there", () => {
  const isSound = ({ target, anchor }) =>
    anchor ? anchors.get(target)?.includes(anchor) : existsSync(target);
  expect(PAGES.flatMap(linksOf).filter((link) => !isSound(link))).toEqual([]);
});

it("the README links to every page", () => {
  const linked = new Set(linksOf("README.md").map(({ target }) => target));
  expect(PAGES.slice(1).filter((page) => !linked.has(page))).toEqual([]);
});

it("every example, script, benchmark and source file that a page names is there", () => {
  const { scripts } = JSON.parse(readFileSync("package.json", "utf8"));
  const isExample = (name) => existsSync(`examples/${name}`);
  const names = [
    [/porolith init ([a-z][\w-]+)/g, isExample],
    [/[Ee]xamples?:? `([a-z][\w-]+)`/g, isExample],
    [/npm run (?:-s )?([\w:]+)/g, (name) => name in scripts],
    [/npm run bench -- ([a-z][\w-]+)/g, (name) => existsSync(`bench/${name}.ts`)],
    [/`((?:src|assembly|www|scripts|test|bench|examples)\/[a-z\d/.-]*)`/g, existsSync],
  ];
  const missing = PAGES.flatMap((page) =>
    names.flatMap(([pattern, isThere]) =>
      [...readFileSync(page, "utf8").matchAll(pattern)]
        .filter(([, name]) => !isThere(name))
        .map(([text]) => `${page}: ${text}`),
    ),
  );
  expect(missing).toEqual([]);
});
