// The part of the module that `porolith/linalg` needs, which is compiled alone to keep that entry small.

export { clearLines, heapBase, runTask, setThreadIndex, touchPages } from "./runtime/thread";
export * from "./runtime/math";

export * from "./linalg/index";
