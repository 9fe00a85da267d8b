/** Elementary functions from the kernel: `Math.sin` and its kin differ between engines in the last bit. */
import { utilityRuntime } from "./runtime.js";

export const sin = (x: number): number => utilityRuntime().kernels.mathSin(x);
export const cos = (x: number): number => utilityRuntime().kernels.mathCos(x);
export const tan = (x: number): number => utilityRuntime().kernels.mathTan(x);
export const exp = (x: number): number => utilityRuntime().kernels.mathExp(x);
export const log = (x: number): number => utilityRuntime().kernels.mathLog(x);
export const cbrt = (x: number): number => utilityRuntime().kernels.mathCbrt(x);
export const atan2 = (y: number, x: number): number => utilityRuntime().kernels.mathAtan2(y, x);
export const pow = (base: number, exponent: number): number =>
  utilityRuntime().kernels.mathPow(base, exponent);
