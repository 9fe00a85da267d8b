/** The optional package through which Node calls the system's libraries. */
import { createRequire } from "node:module";

/** What we use of it. Its own types may be absent with it. */
export interface Koffi {
  load(
    path: string | null,
    options?: { global: boolean },
  ): {
    func(declaration: string): (...values: (number | bigint)[]) => number;
    symbol(name: string): unknown;
  };
  address(value: unknown): bigint;
}

export function loadKoffi(): Koffi | undefined {
  if (process.versions.bun || process.versions.deno) return undefined;
  try {
    return createRequire(import.meta.url)("koffi");
  } catch {
    return undefined;
  }
}
