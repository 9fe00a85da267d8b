/** Slips that YAML reads without complaint, but not as their writer meant. */
import { badInput, type KeyPath } from "../runtime/errors.js";
import { DEEPEST_MODEL, tooDeep } from "./yaml-limits.js";

/** No expression is looked for among more pieces, which keeps the search of a long list linear. */
const MOST_PIECES = 100;

/** Opening brackets less closing ones. */
function unclosed(text: unknown): number {
  return typeof text === "string" ? text.split("(").length - text.split(")").length : 0;
}

/** The expression that begins with `first`, if that goes on in the pieces from `next` on. */
function cutExpression(first: unknown, pieces: readonly unknown[], next = 0): string | undefined {
  let open = unclosed(first);
  if (open <= 0) return undefined;
  const following = pieces.slice(next, next + MOST_PIECES);
  const last = following.findIndex((piece) => (open += unclosed(piece)) <= 0);
  return open === 0 ? [first, ...following.slice(0, last + 1)].join(", ") : undefined;
}

function refuseCut(whole: string, path: KeyPath): never {
  throw badInput(
    `YAML cut this expression at a comma, as it does inside { } and [ ]. Put it in quotes: "${whole}".`,
    path,
  );
}

function checkMapping(mapping: Record<string, unknown>, path: KeyPath): void {
  // What follows the comma becomes a key with no value.
  const strays = Object.keys(mapping).filter((key) => mapping[key] === null);
  const inOrder = [
    ...strays.filter((key) => unclosed(key) >= 0),
    ...strays.filter((key) => unclosed(key) < 0),
  ];
  for (const [key, value] of Object.entries(mapping)) {
    const whole = cutExpression(value, inOrder);
    if (whole) refuseCut(whole, [...path, key]);
    // JavaScript would drop this name without a word.
    if (key === "__proto__") throw badInput("this name is reserved. Choose another.", [...path, key]);
    if (/\?\s*\S/.test(key) && path.length > 0 && path[0] !== "output") {
      throw badInput(
        `YAML cut this expression at its colon. Put it in quotes: "${key}: ${String(value)}".`,
        path,
      );
    }
  }
  const digits = strays.find((key) => /^\d+(\s|$|e)/i.test(key));
  if (digits !== undefined) {
    throw badInput(
      `YAML cut a number at the comma before "${digits}". Write decimals with a point, and thousands without a separator.`,
      path,
    );
  }
}

export function refuseYamlAccidents(value: unknown, path: KeyPath = []): void {
  if (path.length > DEEPEST_MODEL) throw tooDeep(path.slice(0, 3));
  if (Array.isArray(value)) {
    value.forEach((item, index) => {
      const whole = cutExpression(item, value, index + 1);
      if (whole) refuseCut(whole, [...path, index]);
      refuseYamlAccidents(item, [...path, index]);
    });
  } else if (
    value !== null &&
    typeof value === "object" &&
    Object.getPrototypeOf(value) === Object.prototype
  ) {
    checkMapping(value as Record<string, unknown>, path);
    for (const [key, item] of Object.entries(value)) refuseYamlAccidents(item, [...path, key]);
  }
}
