/**
 * Asks Linux to back a large memory with pages of 2 MiB. Most distributions do that only on request, and a run
 * then spends much less time on page faults and address translation. The request needs the optional `koffi`.
 */
import { createRequire } from "node:module";

const MADV_HUGEPAGE = 14;

type Advise = (start: Uint8Array, bytes: number, advice: number) => number;

/** Null once it is known to be absent. */
let advise: Advise | null | undefined;

function findAdvise(): Advise | null {
  const isNode = !process.versions.bun && !process.versions.deno;
  if (process.platform !== "linux" || !isNode || process.env.POROLITH_HUGE_PAGES === "0") return null;
  try {
    const koffi = createRequire(import.meta.url)("koffi");
    return koffi.load(null).func("int madvise(void *start, size_t bytes, int advice)");
  } catch {
    return null;
  }
}

/** A hint only: results do not depend on it. */
export function useHugePages(memory: WebAssembly.Memory): void {
  if (advise === undefined) advise = findAdvise();
  const whole = new Uint8Array(memory.buffer);
  advise?.(whole, whole.length, MADV_HUGEPAGE);
}
