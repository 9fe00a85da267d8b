/** Checking plain data against a schema, with messages that name the key and a way out. */
import * as z from "zod";
import { badInput, type KeyPath, pastLimit, type PorolithError } from "./errors.js";
import { formatCount, listNames, unknownName } from "./wording.js";

// workerd and pages with a strict content policy refuse the `new Function` that zod would try.
z.config({ jitless: true });

type Issue = z.core.$ZodIssue;

/** An object with exactly these keys; a misspelt one is answered with the nearest. */
export function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys" ? unknownName("key", issue.keys[0], Object.keys(shape)) : undefined,
  });
}

/** Marks a bound as a limit of this program, with status 4, where a larger value would still make sense. */
export const AS_LIMIT = { error: "past a limit" };

const TYPE_NAMES: Record<string, string> = {
  object: "a set of keys and values",
  record: "a set of keys and values",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a finite number",
  int: "a whole number",
  boolean: "true or false",
};

function describeValue(value: unknown): string {
  if (value === null || value === undefined) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object") return "a set of keys";
  return typeof value === "string" ? JSON.stringify(value.slice(0, 60)) : String(value).slice(0, 60);
}

function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, step) => (value as Record<PropertyKey, unknown> | undefined)?.[step], root);
}

/** Whether a union's branch failed because the value is of another type altogether. */
function isOtherType(branch: readonly Issue[]): boolean {
  const typeCodes = ["invalid_type", "custom"];
  return branch.some((issue) => issue.path.length === 0 && typeCodes.includes(issue.code));
}

/** The issue to report. A misspelt key comes first, since it also causes the missing ones. */
function mostTelling(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code !== "invalid_union") return issue;
  const candidates = issue.errors.filter((branch) => !isOtherType(branch)).map(mostTelling);
  if (candidates.length === 0) return issue;
  const rank = (found: Issue): number =>
    found.code === "unrecognized_keys" ? 1 / found.keys.length : found.path.length * 2;
  const inner = candidates.reduce((best, next) => (rank(next) > rank(best) ? next : best));
  return { ...inner, path: [...issue.path, ...inner.path] };
}

function expectedTypes(issue: Issue): string[] {
  if (issue.code === "invalid_union") return issue.errors.flatMap((branch) => expectedTypes(branch[0]));
  return issue.code === "invalid_type" ? [TYPE_NAMES[issue.expected] ?? issue.expected] : [];
}

function describeChoice(value: unknown, choices: readonly unknown[]): string {
  const names = choices.map(String);
  if (typeof value === "string") return unknownName("value", value, names);
  return `expected one of ${listNames(names)}; found ${describeValue(value)}.`;
}

function describeIssue(issue: Issue, value: unknown): string {
  const found = describeValue(value);
  if (issue.code === "invalid_value") return describeChoice(value, issue.values);
  if (issue.code === "invalid_union" && "options" in issue && issue.options) {
    return describeChoice(value, issue.options);
  }
  if (issue.code === "invalid_type" || issue.code === "invalid_union") {
    const expected = [...new Set(expectedTypes(issue))].join(" or ") || "another kind of value";
    return value === undefined
      ? `this key is required: give ${expected}.`
      : `expected ${expected}; found ${found}.`;
  }
  if (issue.code === "too_small" || issue.code === "too_big") {
    const [bound, closed, open] =
      issue.code === "too_small" ? [issue.minimum, "at least", "above"] : [issue.maximum, "at most", "below"];
    if (Array.isArray(value)) return `needs ${closed} ${bound} entries; found ${value.length}.`;
    if (typeof value === "string") return `needs ${closed} ${bound} characters; found ${value.length}.`;
    return `must be ${issue.inclusive ? closed : open} ${bound}; found ${found}.`;
  }
  return issue.message;
}

function toError(issue: Issue, root: unknown, prefix: KeyPath): PorolithError {
  const path = [...prefix, ...(issue.path as KeyPath)];
  if (issue.code === "unrecognized_keys") path.push(issue.keys[0]);
  const value = valueAt(root, issue.path);
  if (issue.code !== "too_big" || issue.message !== AS_LIMIT.error)
    return badInput(describeIssue(issue, value), path);
  const found = Array.isArray(value)
    ? `${formatCount(value.length)} entries are`
    : `${formatCount(Number(value))} is`;
  return pastLimit(`${found} more than the limit of ${formatCount(Number(issue.maximum))}.`, path);
}

/** Returns `value` with its defaults filled in, or throws bad input. `path` is where it stands in a model. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  path: KeyPath = [],
): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw toError(mostTelling(result.error.issues), value, path);
}
