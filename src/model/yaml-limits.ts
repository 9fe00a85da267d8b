/** The limits on a model's text, and on what its aliases expand to. */
import { CST, Lexer } from "yaml";
import { type KeyPath, pastLimit, type PorolithError } from "../runtime/errors.js";
import { formatCount } from "../runtime/wording.js";

export const LARGEST_MODEL_BYTES = 8e6;
/** The parser keeps several objects for each. */
const MOST_TOKENS = 1_000_000;
/** The parser looks for each one's anchor among all the others. */
const MOST_ALIASES = 2000;
export const MOST_USES_OF_AN_ANCHOR = 200;
export const DEEPEST_MODEL = 64;

export function tooDeep(path?: KeyPath): PorolithError {
  return pastLimit(`a model may be nested ${DEEPEST_MODEL} deep at most.`, path);
}

export function tooManyUses(): PorolithError {
  return pastLimit(
    `an anchor may be used ${MOST_USES_OF_AN_ANCHOR} times at most, counting uses through other aliases. Use parameters or groups.`,
  );
}

function tooManyTokens(): PorolithError {
  return pastLimit(
    `a model file may have ${formatCount(MOST_TOKENS)} keys, values and signs at most, with its aliases written out. Put long lists of fractures or of cell values in files of their own.`,
  );
}

/** What is wrong with a text that is too large to parse. This keeps nothing of it. */
export function excessOfText(text: string): PorolithError | undefined {
  let [tokens, aliases, brackets] = [0, 0, 0];
  for (const token of text.length > MOST_ALIASES ? new Lexer().lex(text) : []) {
    const type = CST.tokenType(token);
    if (type !== "space" && type !== "scalar" && ++tokens > MOST_TOKENS) return tooManyTokens();
    if (type === "flow-seq-end" || type === "flow-map-end") brackets--;
    if ((type === "flow-seq-start" || type === "flow-map-start") && ++brackets > DEEPEST_MODEL)
      return tooDeep();
    if (type === "alias" && ++aliases > MOST_ALIASES)
      return pastLimit(
        `a model file may have ${formatCount(MOST_ALIASES)} aliases at most. Use parameters or groups.`,
      );
  }
  return undefined;
}

/** The same for what was read, in which an alias counts in full each time that it is used. */
export function excessOfValues(model: unknown): PorolithError | undefined {
  const values = [model];
  for (const value of values) {
    if (typeof value !== "object" || value === null) continue;
    for (const inner of Object.values(value)) if (values.push(inner) > MOST_TOKENS) return tooManyTokens();
  }
  return undefined;
}
