/** The manual's pages, and the samples in them. */
import { readdirSync, readFileSync } from "node:fs";

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

export const PAGES = [
  "README.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const proseOf = (page) => readFileSync(page, "utf8").replace(FENCE, "");

/** A sample whose first line is a comment with a file's name alone is that file. */
export function samplesOf(page) {
  const whole = readFileSync(page, "utf8");
  return [...whole.matchAll(FENCE)].map(({ 1: language, 2: text, index }) => ({
    language,
    text,
    place: `${page}:${whole.slice(0, index).split("\n").length}`,
    file: /^(?:#|\/\/) (\w+\.\w+)\n/.exec(text)?.[1],
  }));
}

/** Those that no command of their page runs. */
export const looseSamples = (...languages) =>
  PAGES.flatMap(samplesOf).filter(({ language, file }) => languages.includes(language) && !file);
