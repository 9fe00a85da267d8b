/** Running our side and the peers as processes, so that each has its own peak of memory. */
import { spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";

/** Debian's Python, which sees the python3-* packages. */
export const PYTHON = process.env.POROLITH_PYTHON ?? "/usr/bin/python3";

export const ONE_THREAD = { OMP_NUM_THREADS: "1", OMP_THREAD_LIMIT: "1", OPENBLAS_NUM_THREADS: "1" };

/** A path under build/bench/, where generated inputs are kept between runs. */
export function scratchPath(name: string): string {
  const folder = join(import.meta.dirname, "..", "..", "build", "bench");
  mkdirSync(folder, { recursive: true });
  return join(folder, name);
}

/** Runs a command to its end, with native libraries held to one thread. Throws if it fails. */
export function runProcess(command: string, words: readonly string[]): { output: string; seconds: number } {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, words, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    env: { ...process.env, ...ONE_THREAD },
  });
  if (status !== 0) throw new Error(`${command} ${words.join(" ")} failed: ${error?.message ?? stderr}`);
  return { output: stdout, seconds: (performance.now() - started) / 1000 };
}

/** The same command under Open MPI's launcher, on this machine alone. */
export function onRanks(ranks: number, command: string, words: readonly string[]): [string, string[]] {
  const flags = ["--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"];
  const asRoot = process.getuid?.() === 0 ? ["--allow-run-as-root"] : [];
  return ["mpirun", [...asRoot, ...flags, "-n", String(ranks), command, ...words]];
}

/** Runs a command whose last line of output is JSON, and returns that. */
export function runForJson<T>(command: string, words: readonly string[]): T {
  return JSON.parse(runProcess(command, words).output.trim().split("\n").pop()!);
}

/** Whether Python can import a module. If not, says which Debian package brings it. */
export function hasPythonModule(name: string, debianPackage: string): boolean {
  if (spawnSync(PYTHON, ["-c", `import ${name}`]).status === 0) return true;
  console.log(
    `${name} is not installed, so it is left out. On Debian: sudo apt-get install ${debianPackage}\n`,
  );
  return false;
}

/** The most memory that this process has held. */
export function peakBytes(): number {
  return process.resourceUsage().maxRSS * 1024;
}
