/** A model's text, in YAML or JSON, and the way back from a key to its line. */
import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
} from "yaml";
import { decodeText } from "../formats/text.js";
import { badInput, type KeyPath, pastLimit, PorolithError } from "../runtime/errors.js";
import { formatBytes } from "../runtime/wording.js";
import type { Model } from "./schema.js";
import {
  excessOfText,
  excessOfValues,
  LARGEST_MODEL_BYTES,
  MOST_USES_OF_AN_ANCHOR,
  tooDeep,
  tooManyUses,
} from "./yaml-limits.js";

/** A stretch of a model's text. Lines and columns count from 1, offsets from 0. */
export interface Place {
  readonly line: number;
  readonly column: number;
  readonly from: number;
  readonly to: number;
}

export interface ModelFile {
  /** Not yet checked against the schema: `run` and `check` do that. */
  readonly model: Model;
  readonly text: string;
  /** Where a key stands or, if it is missing, the nearest one above it. */
  locate(path: KeyPath): Place;
  /** The same error with the file, the line and the column in front of its message. Others pass unchanged. */
  explain(error: unknown): unknown;
}

function rangeOf(document: Document, path: KeyPath): readonly number[] {
  let node: unknown = document.contents;
  let range: readonly number[] = (isNode(node) && node.range) || [0, 0];
  for (const step of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === String(step))
      : undefined;
    const inner = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const first = pair ? pair.key : inner;
    if (!isNode(first) || !first.range) break;
    range = [first.range[0], (isScalar(inner) && inner.range ? inner.range : first.range)[1]];
    node = inner;
  }
  return range;
}

/** Characters that mean something to YAML as well as in expressions. */
const NEEDS_QUOTES = /^[^?]*\?.*:|[:,[-]\s+[!&*]/;

function repeatedKey(line: string, column: number): PorolithError {
  const [, key, colon] = /^["']?([^:,}"']*)["']?\s*(:?)/.exec(line.slice(column - 1))!;
  // The pieces of a value that YAML has cut become keys with no value, and two of them may be alike.
  return badInput(
    colon
      ? `the key "${key.trim()}" is given twice here. Keep one of them.`
      : `YAML cut a value at the comma before "${key.trim()}", as it does inside { } and [ ]. Put an expression in quotes, and write decimals with a point.`,
  );
}

type Problem = Pick<YAMLError, "code" | "message" | "pos">;

/** The parser's own search compares each key with all the others. */
function repeatedKeys(document: Document): Problem[] {
  const found: Problem[] = [];
  const nodes: unknown[] = [document.contents];
  for (const node of nodes) {
    if (isSeq(node)) for (const item of node.items) nodes.push(item);
    const seen = new Set<string>();
    for (const { key, value } of isMap(node) ? node.items : []) {
      nodes.push(value);
      if (!isScalar(key) || typeof key.value === "symbol") continue;
      const [name, [from, to]] = [String(key.value), key.range!];
      if (seen.has(name)) found.push({ code: "DUPLICATE_KEY", message: "", pos: [from, to] });
      seen.add(name);
    }
  }
  return found;
}

function syntaxError({ message, code }: Problem, line: string, column: number): PorolithError {
  if (code === "RESOURCE_EXHAUSTION") return tooDeep();
  if (code === "DUPLICATE_KEY") return repeatedKey(line, column);
  if (/^\s*(```|\/\/)/.test(line))
    return badInput(
      "this line is neither YAML nor JSON. Remove it, or begin it with # to make it a comment.",
    );
  const reason =
    code === "MULTIPLE_DOCS"
      ? "a model file holds one document"
      : message[0].toLowerCase() + message.slice(1);
  const hint = NEEDS_QUOTES.test(line)
    ? " Put an expression that has a colon, or begins with ! or *, in quotes."
    : "";
  return badInput(`${reason.replace(/\.$/, "")}.${hint}`);
}

/** Reads a model file's bytes or text. `name` is used in messages. */
export function parseModel(content: Uint8Array | string, name = "model"): ModelFile {
  if (content.length > LARGEST_MODEL_BYTES)
    throw pastLimit(`${name}: a model file may have ${formatBytes(LARGEST_MODEL_BYTES)} at most.`);
  const text = typeof content === "string" ? content : decodeText(content);
  const lines = new LineCounter();
  // Text pasted from a page or a word processor brings spaces that YAML would take for part of a word.
  const plain = text.replace(/[\u00a0\u2007\u202f]/g, " ");

  const placeOf = ([from, to]: readonly number[]): Place => ({
    line: lines.linePos(from).line || 1,
    column: lines.linePos(from).col,
    from,
    to,
  });
  const placed = (error: PorolithError, place?: Place): PorolithError => {
    const prefix = place ? `${name}:${place.line}:${place.column}` : name;
    return Object.assign(new PorolithError(error.status, `${prefix}: ${error.message}`, error.path), {
      summary: error.summary,
      result: error.result,
      place,
    });
  };

  const excess = excessOfText(plain);
  if (excess) throw placed(excess);
  const document = parseDocument(plain, {
    lineCounter: lines,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
  });

  // An unknown tag is what YAML makes of an expression that begins with !.
  const [problem] = [
    ...document.errors,
    ...repeatedKeys(document),
    ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED"),
  ];
  if (problem) {
    const place = placeOf(problem.pos);
    throw placed(syntaxError(problem, plain.split("\n")[place.line - 1] ?? "", place.column), place);
  }
  let model: Model;
  try {
    model = document.toJS({ maxAliasCount: MOST_USES_OF_AN_ANCHOR });
  } catch (error) {
    const { message } = error as Error;
    if (/excessive/i.test(message)) throw placed(tooManyUses());
    throw placed(/stack/i.test(message) ? tooDeep() : badInput(`${message}.`));
  }
  const expanded = excessOfValues(model);
  if (expanded) throw placed(expanded);

  const locate = (path: KeyPath): Place => placeOf(rangeOf(document, path));
  const explain = (error: unknown): unknown =>
    error instanceof PorolithError ? placed(error, error.path && locate(error.path)) : error;
  return { model, text, locate, explain };
}
