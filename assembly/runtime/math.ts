// Elementary functions that round the same way in every engine.

export function mathSin(x: f64): f64 {
  return Math.sin(x);
}

export function mathCos(x: f64): f64 {
  return Math.cos(x);
}

export function mathTan(x: f64): f64 {
  return Math.tan(x);
}

export function mathExp(x: f64): f64 {
  return Math.exp(x);
}

export function mathLog(x: f64): f64 {
  return Math.log(x);
}

export function mathCbrt(x: f64): f64 {
  return Math.cbrt(x);
}

export function mathAtan2(y: f64, x: f64): f64 {
  return Math.atan2(y, x);
}

export function mathPow(base: f64, exponent: f64): f64 {
  return Math.pow(base, exponent);
}
