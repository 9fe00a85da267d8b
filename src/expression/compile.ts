/** From what a model writes for a value (a number, a quantity or a formula) to an `Expression`. */
import { COORDINATES } from "../mesh/axes.js";
import { atKey, badInput, pastLimit } from "../runtime/errors.js";
import { formatCount, unknownName } from "../runtime/wording.js";
import { type Expression, uniformValue } from "./expression.js";
import { FUNCTIONS, OPERATIONS, VARIADIC } from "./operations.js";
import { DEEPEST_NESTING, parseSyntax, plainSymbols, type Syntax } from "./syntax.js";
import { parseQuantity, type Quantity, requireUnits } from "./units.js";

const RESERVED = ["x", "y", "z", "t", "pi"];
/** Parameters are written out where they are used, which could otherwise double the size at each level. */
const MOST_INSTRUCTIONS = 50_000;
/** Of all of a model's expressions, each of which may be that long. */
const MOST_INSTRUCTIONS_IN_ALL = 5_000_000;

const COMPARISONS = ["<", "<=", ">", ">="];
const OPERATORS = new Map<string, string>([
  ...["+", "-", "*", "/", "^", "==", "!=", "&&", "||", ...COMPARISONS].map((name): [string, string] => [
    name,
    name,
  ]),
  ["%", "mod"],
]);

/** Writes instructions, and keeps track of the stack and of what they depend on. */
export class Program {
  private readonly code: number[] = [];
  private height = 0;
  private depth = 0;
  private usesPosition = false;
  private usesTime = false;

  emit(name: string, operand = 0): void {
    const { code, operands } = OPERATIONS.get(name)!;
    this.code.push(code, operand);
    this.height += 1 - operands;
    this.depth = Math.max(this.depth, this.height);
    this.usesPosition ||= name === "coordinate";
    this.usesTime ||= name === "time";
  }

  include(expression: Expression): void {
    if (this.code.length + expression.code.length > 2 * MOST_INSTRUCTIONS) {
      throw pastLimit(
        `with its parameters written out, this expression has over ${formatCount(MOST_INSTRUCTIONS)} operations.`,
      );
    }
    for (const word of expression.code) this.code.push(word);
    this.depth = Math.max(this.depth, this.height++ + expression.depth);
    this.usesPosition ||= expression.usesPosition;
    this.usesTime ||= expression.usesTime;
  }

  finish(): Expression {
    const { depth, usesPosition, usesTime } = this;
    const expression = { code: new Float64Array(this.code), depth, usesPosition, usesTime };
    return usesPosition || usesTime || this.code.length === 2
      ? expression
      : constant(uniformValue(expression));
  }
}

export function constant(value: number): Expression {
  const program = new Program();
  program.emit("constant", value);
  return program.finish();
}

/** A model's parameters, and the compiler of values that may use them. */
export class Scope {
  private readonly definitions: Map<string, number | string>;
  private readonly compiled = new Map<string, Expression>();
  private readonly inProgress: string[] = [];
  private readonly byText = new Map<string, Expression>();
  private instructions = 0;

  constructor(
    parameters: Readonly<Record<string, number | string>> = {},
    /** Every quantity met so far: they tell whether a model is in SI. */
    readonly quantities: Quantity[] = [],
  ) {
    this.definitions = new Map(Object.entries(parameters));
    for (const name of this.definitions.keys()) {
      const path = ["parameters", name];
      if (RESERVED.includes(name))
        throw badInput(`"${name}" is built in; give the parameter another name.`, path);
      if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name)) {
        throw badInput(
          "a parameter's name is made of letters, digits and _, and begins with a letter.",
          path,
        );
      }
      this.parameter(name);
    }
  }

  /** A scope whose names stand for expressions that are compiled already. */
  static ofExpressions(named: Iterable<[string, Expression]>, quantities?: Quantity[]): Scope {
    const scope = new Scope({}, quantities);
    for (const [name, expression] of named) {
      scope.definitions.set(name, name);
      scope.compiled.set(name, expression);
    }
    return scope;
  }

  /** This scope with some more numbers, which hide parameters of the same name. */
  with(numbers: Readonly<Record<string, number>>): Scope {
    const added = Object.entries(numbers).map(([name, value]): [string, Expression] => [
      name,
      constant(value),
    ]);
    return Scope.ofExpressions([...this.compiled, ...added], this.quantities);
  }

  /** Compiles a value. A quantity must convert to one of `units`, where those are given. */
  compile(value: number | string, units?: readonly string[]): Expression {
    if (typeof value === "number") return constant(value);
    const isVariable = (name: string): boolean =>
      RESERVED.includes(name) || this.definitions.has(name) || FUNCTIONS.has(name);
    const quantity = parseQuantity(plainSymbols(value), isVariable);
    if (quantity) {
      if (units) requireUnits(quantity, value, units);
      this.quantities.push(quantity);
      return constant(quantity.value);
    }
    if (!this.byText.has(value)) this.byText.set(value, this.compileFormula(value));
    return this.byText.get(value)!;
  }

  private compileFormula(text: string): Expression {
    const program = new Program();
    this.emit(program, parseSyntax(text), text);
    const expression = program.finish();
    if ((this.instructions += expression.code.length / 2) <= MOST_INSTRUCTIONS_IN_ALL) return expression;
    throw pastLimit(
      `with their parameters written out, the model's expressions have over ${formatCount(MOST_INSTRUCTIONS_IN_ALL)} operations in all.`,
    );
  }

  /** Compiles a value that must be one finite number. */
  number(value: number | string, units?: readonly string[]): number {
    const expression = this.compile(value, units);
    if (expression.usesPosition || expression.usesTime)
      throw badInput(`"${value}" may not depend on x, y, z or t here.`);
    const result = uniformValue(expression);
    if (!Number.isFinite(result)) throw badInput(`"${value}" is ${result}, not a finite number.`);
    return result;
  }

  private parameter(name: string): Expression {
    if (!this.compiled.has(name)) {
      if (this.inProgress.includes(name)) {
        throw badInput(`these parameters depend on each other: ${[...this.inProgress, name].join(" → ")}.`);
      }
      if (this.inProgress.push(name) > DEEPEST_NESTING) {
        throw pastLimit(`parameters may refer to each other ${DEEPEST_NESTING} deep at most.`);
      }
      this.compiled.set(
        name,
        atKey(["parameters", name], () => this.compile(this.definitions.get(name)!)),
      );
      this.inProgress.pop();
    }
    return this.compiled.get(name)!;
  }

  private emit(program: Program, node: Syntax, text: string): void {
    switch (node.type) {
      case "Literal":
        if (typeof node.value !== "number" && typeof node.value !== "boolean") break;
        return program.emit("constant", Number(node.value));
      case "Identifier":
        return this.emitName(program, node.name);
      case "UnaryExpression":
        if (node.operator === "~") break;
        this.emit(program, node.argument, text);
        return node.operator === "+" ? undefined : program.emit(node.operator === "-" ? "negate" : "!");
      case "BinaryExpression":
        return this.emitChain(program, node, text);
      case "ConditionalExpression":
        for (const part of [node.test, node.consequent, node.alternate]) this.emit(program, part, text);
        return program.emit("select");
      case "CallExpression":
        if (node.callee.type !== "Identifier") break;
        return this.emitCall(program, node.callee.name, node.arguments, text);
    }
    const hint = /\d,\d/.test(text)
      ? "Write decimals with a point, and thousands without a separator."
      : "Join its terms with operators such as *; a unit may only follow a lone number, so put such a quantity in a parameter.";
    throw badInput(
      `"${text}" is not a number, a quantity or an expression. ${text.trim() ? hint : "It is empty."}`,
    );
  }

  /** A long sum is a tree that leans left, so this walks down it in a loop. */
  private emitChain(program: Program, root: Syntax, text: string): void {
    const chain = [];
    let node = root;
    for (; node.type === "BinaryExpression"; node = node.left) chain.push(node);
    this.emit(program, node, text);
    let previous = "";
    for (const { operator, right } of chain.reverse()) {
      const operation = OPERATORS.get(operator);
      if (!operation)
        throw badInput(
          `"${text}" uses ${operator}. The operators are ${[...OPERATORS.keys()].join(" ")} ! ?:`,
        );
      if (COMPARISONS.includes(operator) && COMPARISONS.includes(previous)) {
        throw badInput(`"${text}" chains comparisons. Write a < x < b as a < x && x < b.`);
      }
      previous = operator;
      this.emit(program, right, text);
      program.emit(operation);
    }
  }

  private emitName(program: Program, name: string): void {
    if (COORDINATES.includes(name) && !this.definitions.has(name))
      program.emit("coordinate", COORDINATES.indexOf(name));
    else if (name === "t") program.emit("time");
    else if (name === "pi") program.emit("constant", Math.PI);
    else if (this.definitions.has(name)) program.include(this.parameter(name));
    else throw badInput(unknownName("name", name, [...RESERVED, ...this.definitions.keys()]));
  }

  private emitCall(program: Program, name: string, operands: Syntax[], text: string): void {
    const operation = FUNCTIONS.get(name);
    if (!operation) throw badInput(unknownName("function", name, FUNCTIONS.keys()));
    const wanted = OPERATIONS.get(operation)!.operands;
    if (VARIADIC.includes(name) ? operands.length < wanted : operands.length !== wanted) {
      const count = `${wanted}${VARIADIC.includes(name) ? " or more" : ""} argument${wanted > 1 ? "s" : ""}`;
      throw badInput(`${name} takes ${count}, and "${text}" gives it ${operands.length}.`);
    }
    operands.forEach((operand, index) => {
      this.emit(program, operand, text);
      if (index + 1 >= wanted) program.emit(operation);
    });
  }
}
