/** Compiling and instantiating the kernels: the only file that knows where the binary comes from. */
import { instantiateSync } from "@assemblyscript/loader";
import { MEMORY_FLAGS_OFFSET, simdBuild } from "./generated/embedded.js";
import type { Kernels } from "./generated/kernels.js";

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

function embeddedBinary(build: Build): Uint8Array<ArrayBuffer> {
  const bytes = simdBuild();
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
