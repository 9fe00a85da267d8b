/** Text to syntax tree, through jsep, with `^` as the power. */
import * as jsep from "jsep";
import { badInput, pastLimit, PorolithError } from "../runtime/errors.js";
import { formatCount } from "../runtime/wording.js";

export const LONGEST_EXPRESSION = 10_000;
export const DEEPEST_NESTING = 200;

export type Syntax =
  | { type: "Literal"; value: unknown; raw: string }
  | { type: "Identifier"; name: string }
  | { type: "UnaryExpression"; operator: string; argument: Syntax }
  | { type: "BinaryExpression"; operator: string; left: Syntax; right: Syntax }
  | { type: "ConditionalExpression"; test: Syntax; consequent: Syntax; alternate: Syntax }
  | { type: "CallExpression"; callee: Syntax; arguments: Syntax[] }
  | { type: "Compound" | "SequenceExpression" | "MemberExpression" | "ArrayExpression" | "ThisExpression" };

/** The part of jsep's parser class that we use; its typings leave the class out. */
interface BaseParser {
  readonly expr: string;
  index: number;
  parse(): Syntax;
  gobbleSpaces(): void;
  gobbleToken(): Syntax | false;
  gobbleExpression(): Syntax | false;
  throwError(message: string): never;
}

const Base = (jsep as unknown as { Jsep: new (text: string) => BaseParser }).Jsep;

/** Makes the power bind tighter than a sign, and to the right, without touching jsep's global tables. */
class Parser extends Base {
  private depth = 0;

  override gobbleExpression(): Syntax | false {
    return this.nested(() => super.gobbleExpression());
  }

  override gobbleToken(): Syntax | false {
    const sign = this.take("-", "+", "!");
    if (sign) return { type: "UnaryExpression", operator: sign, argument: this.operandOf(sign) };
    const left = super.gobbleToken();
    if (!left || !this.take("^", "**")) return left;
    return { type: "BinaryExpression", operator: "^", left, right: this.operandOf("^") };
  }

  private take(...symbols: string[]): string | undefined {
    this.gobbleSpaces();
    const symbol = symbols.find((candidate) => this.expr.startsWith(candidate, this.index));
    this.index += symbol?.length ?? 0;
    return symbol;
  }

  private operandOf(operator: string): Syntax {
    return this.nested(() => this.gobbleToken()) || this.throwError(`Expected a value after ${operator}`);
  }

  private nested<T>(parse: () => T): T {
    if (++this.depth > DEEPEST_NESTING)
      throw pastLimit(`an expression may be nested ${DEEPEST_NESTING} deep at most.`);
    const result = parse();
    this.depth--;
    return result;
  }
}

/** Reads the symbols that word processors put for minus and times, and any kind of space. */
export function plainSymbols(text: string): string {
  return text.replace(/[−–]/g, "-").replace(/[×·⋅]/g, "*").replace(/\s/g, " ").trim();
}

export function parseSyntax(text: string): Syntax {
  if (text.length > LONGEST_EXPRESSION)
    throw pastLimit(`an expression may have ${formatCount(LONGEST_EXPRESSION)} characters at most.`);
  try {
    return new Parser(plainSymbols(text)).parse();
  } catch (error) {
    if (error instanceof PorolithError) throw error;
    const { message } = error as Error;
    const hint = message.includes("cannot start with a number") ? " Write a product with *, as in 2*x." : "";
    throw badInput(`cannot read "${text}": ${message[0].toLowerCase()}${message.slice(1)}.${hint}`);
  }
}
