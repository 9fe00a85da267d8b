/**
 * Asks Linux to back a large memory with pages of 2 MiB, and to take back those that are done with. Most distributions
 * give them only on request, and a run then spends much less time on page faults and address translation. The requests
 * need the optional `koffi`.
 */
import { loadKoffi } from "./koffi.js";

const MADV_DONTNEED = 4;
const MADV_HUGEPAGE = 14;
const HUGE_PAGE_BYTES = 2n << 20n;
/** For less, loading `koffi` would take longer than it saves. */
const LEAST_FIRST_BYTES = 16e6;

/** Applies to the whole pages within some bytes. */
type Advise = (bytes: Uint8Array, advice: number) => void;

let advise: Advise | undefined;

function findAdvise(): Advise {
  // Deno has no koffi here, and so is never asked for the environment, which needs a permission.
  const koffi = process.platform === "linux" ? loadKoffi() : undefined;
  if (!koffi || process.env.POROLITH_HUGE_PAGES === "0") return () => {};
  const madvise = koffi.load(null).func("int madvise(uintptr_t start, size_t bytes, int advice)");
  const pageBelow = (address: bigint): bigint => address - (address % HUGE_PAGE_BYTES);
  return (bytes, advice) => {
    const address = koffi.address(bytes);
    const start = pageBelow(address + HUGE_PAGE_BYTES - 1n);
    const end = pageBelow(address + BigInt(bytes.length));
    if (end > start) madvise(start, end - start, advice);
  };
}

/** A hint only: results do not depend on it. */
export function useHugePages(buffer: ArrayBufferLike): void {
  if (buffer.byteLength >= LEAST_FIRST_BYTES) advise ??= findAdvise();
  if (buffer.byteLength > HUGE_PAGE_BYTES) advise?.(new Uint8Array(buffer), MADV_HUGEPAGE);
}

/** The bytes may hold anything afterwards. */
export function discardPages(bytes: Uint8Array): void {
  advise?.(bytes, MADV_DONTNEED);
}
