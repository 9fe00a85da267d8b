/** Compiling and instantiating the kernels: the only file that knows where the binary comes from. */
import { instantiateSync } from "@assemblyscript/loader";
import { MEMORY_FLAGS_OFFSET, SIMD_BUILD_HEX } from "./generated/embedded.js";
import type { Kernels } from "./generated/kernels.js";
import { platform } from "./platform.js";

export type Build = "simd" | "threads";

const SHARED_MEMORY_FLAG = 0x02;
const modules: Partial<Record<Build, WebAssembly.Module>> = {};

/** Supplies the compiled SIMD build, for a host that refuses to compile Wasm from bytes. */
export function useKernelModule(module: WebAssembly.Module): void {
  modules.simd = module;
}

export function kernelModule(build: Build): WebAssembly.Module {
  return (modules[build] ??= new WebAssembly.Module(embeddedBinary(build)));
}

/** The value of a character 0–9 or a–f, from its code. */
const hexDigit = (code: number): number => (code < 0x61 ? code - 0x30 : code - 0x61 + 10);

function decodeHex(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length / 2);
  for (let i = 0; i < bytes.length; i++)
    bytes[i] = 16 * hexDigit(text.charCodeAt(2 * i)) + hexDigit(text.charCodeAt(2 * i + 1));
  return bytes;
}

/** Hexadecimal is longer than base64 but gzips smaller, since equal bytes are always written alike. */
function embeddedBinary(build: Build): Uint8Array<ArrayBuffer> {
  const bytes = (platform.decodeHex ?? decodeHex)(SIMD_BUILD_HEX);
  if (build === "threads") bytes[MEMORY_FLAGS_OFFSET] |= SHARED_MEMORY_FLAG;
  return bytes;
}

/** The functions that kernels call back; assembly/ declares them with `@external("host", …)`. */
export type Host = {
  parallel(task: number, count: number, grain: number, job: number): void;
  apply(operator: number, x: number, y: number): void;
  reduce(values: number, count: number): void;
};

export function instantiate(build: Build, memory: WebAssembly.Memory, host: Host): Kernels {
  const { instance } = instantiateSync(kernelModule(build), { env: { memory }, host });
  return instance.exports as unknown as Kernels;
}
