import { existsSync, readFileSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { useHugePages } from "../../src/node/huge-pages.js";
import { withArena } from "../../src/runtime/runtime.js";

it("starts the command from a code cache that this Node accepts", () => {
  const program = `import { startCommand } from "./src/node/compiled-command.ts";
    process.argv = [process.execPath, "--version"];
    const script = startCommand(process.cwd() + "/dist/node");
    console.log(script.cachedDataRejected);`;
  const flags = ["--import", "tsx", "--input-type=module", "--eval", program];
  expect(execFileSync(process.execPath, flags, { encoding: "utf8" })).toMatch(/^false$/m);
});

it.skipIf(!existsSync("/sys/kernel/mm/transparent_hugepage"))("marks a memory for huge pages", () => {
  const marked = () => readFileSync("/proc/self/smaps", "utf8").match(/^VmFlags:.* hg/gm)?.length ?? 0;
  const before = marked();
  const memory = new WebAssembly.Memory({ initial: 400 });
  useHugePages(memory.buffer);
  expect(marked()).toBe(before + 1);
  expect(memory.buffer.byteLength).toBe(400 * 65536);
});

it("gives free pages back, and keeps what lies beside them", () => {
  withArena((arena) => {
    const [before, large, after] = [1e5, 2e7, 1e5].map((length) => arena.f64(length));
    for (const array of [before, large, after]) array.view.fill(1);
    large.free();
    arena.runtime.heap.discardFree();
    for (const { view } of [before, after]) expect(view.every((value) => value === 1)).toBe(true);
    expect(arena.f64(2e7).view.includes(1)).toBe(false);
  });
});
