import { existsSync, readFileSync } from "node:fs";
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { useHugePages } from "../../src/node/huge-pages.js";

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
