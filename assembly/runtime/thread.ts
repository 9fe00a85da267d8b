/** Globals belong to an instance, and every thread has its own instance. */
let threadIndex: usize = 0;

export function setThreadIndex(index: i32): void {
  threadIndex = index;
}

/** The first address after the module's constants. */
export function heapBase(): usize {
  return __heap_base;
}

/**
 * This thread's part of memory from `Arena.perThread`. Its first word holds the distance between parts,
 * and the first part begins one cache line later.
 */
@inline
export function threadScratch(scratch: usize): usize {
  return scratch + 64 + threadIndex * load<usize>(scratch);
}

/** Spreads the function at table index `task` over the pool, in chunks of `grain` out of `count` items. */
@external("host", "parallel")
export declare function parallel(task: u32, count: i32, grain: i32, job: usize): void;

/** The entry through which every thread runs its chunks of `parallel`. */
export function runTask(begin: i32, end: i32, task: u32, job: usize): void {
  call_indirect<void>(task, begin, end, job);
}

/** Writes zeros to a range of the cache lines that follow an address. */
export function clearLines(begin: i32, end: i32, address: usize): void {
  memory.fill(address + 64 * <usize>begin, 0, 64 * <usize>(end - begin));
}

/** Writes a zero to each page of an array. */
export function touchPages(begin: i32, end: i32, array: usize, pageBytes: i32): void {
  for (let page = begin; page < end; page++) store<u8>(array + <usize>page * <usize>pageBytes, 0);
}
