// A stack machine for expressions. Each instruction runs over a row of points, so decoding costs little.

import { at, get, set } from "../runtime/array";
import { pair, setPair } from "../runtime/simd";
import { threadScratch } from "../runtime/thread";

/** In the order of OPERATIONS in src/expression/operations.ts: by the number of operands. */
enum Operation {
  Constant,
  Coordinate,
  Time,
  Negate,
  Not,
  Abs,
  Sqrt,
  Floor,
  Ceil,
  Round,
  Sign,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Exp,
  Log,
  Log10,
  Log2,
  Cbrt,
  Add,
  Subtract,
  Multiply,
  Divide,
  Min,
  Max,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Equal,
  NotEqual,
  And,
  Or,
  Power,
  Modulo,
  Atan2,
  Hypot,
  Select,
}

/** Points in one row of the stack. */
const ROW: i32 = 256;
const ROW_BYTES: usize = ROW * 8;

function scalarUnary(operation: i32, x: f64): f64 {
  switch (operation) {
    case Operation.Round:
      return copysign(floor(abs(x) + 0.5), x);
    case Operation.Sign:
      return Math.sign(x);
    case Operation.Sin:
      return Math.sin(x);
    case Operation.Cos:
      return Math.cos(x);
    case Operation.Tan:
      return Math.tan(x);
    case Operation.Asin:
      return Math.asin(x);
    case Operation.Acos:
      return Math.acos(x);
    case Operation.Atan:
      return Math.atan(x);
    case Operation.Sinh:
      return Math.sinh(x);
    case Operation.Cosh:
      return Math.cosh(x);
    case Operation.Tanh:
      return Math.tanh(x);
    case Operation.Asinh:
      return Math.asinh(x);
    case Operation.Acosh:
      return Math.acosh(x);
    case Operation.Atanh:
      return Math.atanh(x);
    case Operation.Exp:
      return Math.exp(x);
    case Operation.Log:
      return Math.log(x);
    case Operation.Log10:
      return Math.log10(x);
    case Operation.Log2:
      return Math.log2(x);
    default:
      return Math.cbrt(x);
  }
}

function scalarBinary(operation: i32, a: f64, b: f64): f64 {
  switch (operation) {
    case Operation.Power:
      return b == 2 ? a * a : Math.pow(a, b);
    case Operation.Modulo:
      return a - b * floor(a / b);
    case Operation.Atan2:
      return Math.atan2(a, b);
    default:
      return Math.hypot(a, b);
  }
}

/** Turns a comparison's mask into 1 or 0. */
@inline
function truth(mask: v128): v128 {
  return v128.and(mask, f64x2.splat(1));
}


@inline
function isTrue(value: v128): v128 {
  return f64x2.ne(value, f64x2.splat(0));
}


@inline
function vectorUnary(operation: i32, x: v128): v128 {
  switch (operation) {
    case Operation.Negate:
      return f64x2.neg(x);
    case Operation.Not:
      return truth(v128.not(isTrue(x)));
    case Operation.Abs:
      return f64x2.abs(x);
    case Operation.Sqrt:
      return f64x2.sqrt(x);
    case Operation.Floor:
      return f64x2.floor(x);
    default:
      return f64x2.ceil(x);
  }
}


@inline
function vectorBinary(operation: i32, a: v128, b: v128): v128 {
  switch (operation) {
    case Operation.Add:
      return f64x2.add(a, b);
    case Operation.Subtract:
      return f64x2.sub(a, b);
    case Operation.Multiply:
      return f64x2.mul(a, b);
    case Operation.Divide:
      return f64x2.div(a, b);
    case Operation.Min:
      return f64x2.min(a, b);
    case Operation.Max:
      return f64x2.max(a, b);
    case Operation.Less:
      return truth(f64x2.lt(a, b));
    case Operation.LessEqual:
      return truth(f64x2.le(a, b));
    case Operation.Greater:
      return truth(f64x2.gt(a, b));
    case Operation.GreaterEqual:
      return truth(f64x2.ge(a, b));
    case Operation.Equal:
      return truth(f64x2.eq(a, b));
    case Operation.NotEqual:
      return truth(f64x2.ne(a, b));
    case Operation.And:
      return truth(v128.and(isTrue(a), isTrue(b)));
    default:
      return truth(v128.or(isTrue(a), isTrue(b)));
  }
}


@inline
function combineRows(operation: i32, below: usize, top: usize, count: i32): void {
  for (let i = 0; i < count; i += 2) setPair(below, i, vectorBinary(operation, pair(below, i), pair(top, i)));
}

/** Whether a row holds nothing but the exponent 2. */
function isAllTwo(row: usize, count: i32): bool {
  let all = i64x2.splat(-1);
  for (let i = 0; i + 1 < count; i += 2) all = v128.and(all, f64x2.eq(pair(row, i), f64x2.splat(2)));
  return i64x2.all_true(all) && get<f64>(row, count - 1) == 2;
}

/** Replaces an operation's operands at the top of the stack by its result, and returns the new top. */
function applyOperation(operation: i32, top: usize, count: i32): usize {
  if (operation < Operation.Round) {
    for (let i = 0; i < count; i += 2) setPair(top, i, vectorUnary(operation, pair(top, i)));
    return top;
  }
  if (operation < Operation.Add) {
    for (let i = 0; i < count; i++) set<f64>(top, i, scalarUnary(operation, get<f64>(top, i)));
    return top;
  }
  const below = top - ROW_BYTES;
  if (operation < Operation.Power) {
    // The commonest get loops of their own, with no choice to make within.
    if (operation == Operation.Add) combineRows(Operation.Add, below, top, count);
    else if (operation == Operation.Subtract) combineRows(Operation.Subtract, below, top, count);
    else if (operation == Operation.Multiply) combineRows(Operation.Multiply, below, top, count);
    else combineRows(operation, below, top, count);
    return below;
  }
  if (operation == Operation.Power && isAllTwo(top, count)) {
    combineRows(Operation.Multiply, below, below, count);
    return below;
  }
  if (operation < Operation.Select) {
    for (let i = 0; i < count; i++)
      set<f64>(below, i, scalarBinary(operation, get<f64>(below, i), get<f64>(top, i)));
    return below;
  }
  const condition = below - ROW_BYTES;
  for (let i = 0; i < count; i += 2) {
    setPair(condition, i, v128.bitselect(pair(below, i), pair(top, i), isTrue(pair(condition, i))));
  }
  return condition;
}

/** Bytes of per-thread scratch for a stack of this depth. */
export function expressionScratchBytes(depth: i32): i32 {
  return depth * <i32>ROW_BYTES;
}

/**
 * Runs `code`, pairs of operation and operand as doubles, at points with `dim` coordinates each, and
 * writes `values[point * stride]`. Coordinates that the points lack are zero.
 */
export function evaluateExpression(
  begin: i32,
  end: i32,
  code: usize,
  instructions: i32,
  points: usize,
  dim: i32,
  time: f64,
  values: usize,
  stride: i32,
  scratch: usize,
): void {
  const stack = threadScratch(scratch);
  for (let first = begin; first < end; first += ROW) {
    const count = min(ROW, end - first);
    let top = stack - ROW_BYTES;
    for (let instruction = 0; instruction < instructions; instruction++) {
      const operation = <i32>get<f64>(code, 2 * instruction);
      const operand = get<f64>(code, 2 * instruction + 1);
      if (operation > Operation.Time) {
        top = applyOperation(operation, top, count);
        continue;
      }
      top += ROW_BYTES;
      if (operation == Operation.Coordinate && <i32>operand < dim) {
        const coordinates = at<f64>(points, first * dim + <i32>operand);
        for (let i = 0; i < count; i++) set<f64>(top, i, get<f64>(coordinates, i * dim));
      } else {
        const value = operation == Operation.Constant ? operand : operation == Operation.Time ? time : 0;
        for (let i = 0; i < count; i += 2) setPair(top, i, f64x2.splat(value));
      }
    }
    for (let i = 0; i < count; i++) set<f64>(values, (first + i) * stride, get<f64>(stack, i));
  }
}
