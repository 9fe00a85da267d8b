/** The open model: checks it as it is edited, solves it, and shows what comes of either. */
import type { Limits } from "../../src/model/limits.js";
import type { ResultData } from "../../src/model/result.js";
import type { Checkup, RunOptions } from "../../src/model/run.js";
import { Status } from "../../src/runtime/errors.js";
import { Editor } from "./editor/editor.js";
import { findFile, perform } from "./solver/client.js";
import type { Inspection, Problem } from "./solver/tasks.js";
import { UNASKED } from "./solver/unasked.js";
import { Output } from "./ui/output.js";
import { byId } from "./ui/page.js";
import { StatusPanel } from "./ui/status.js";
import { type FileMap, filesOf, newId, type Work } from "./work/work.js";

const UNASKED_MILLISECONDS = 60_000;
const TYPING_MILLISECONDS = 300;

const isQuick = ({ bytes, steps }: Checkup): boolean =>
  bytes <= 200e6 && bytes * steps <= 2e9 && steps <= 1000;

export class Bench {
  work?: Work;
  readonly output = new Output();
  /** The files that the model has asked for, found or not. */
  readonly wanted = new Set<string>();
  private readonly panel = new StatusPanel();
  private readonly editor: Editor;
  private filesKey = "";
  private fileNames: string[] = [];
  /** What the result on show was solved from. */
  private solvedFrom?: Work;
  /** What last failed to solve. A check of the same has nothing to add. */
  private failedFrom?: Work;
  private checking?: AbortController;
  private solving?: AbortController;
  private typing?: ReturnType<typeof setTimeout>;

  /** `onChange` hears of the user's edits, and of a title found in the text. */
  constructor(private readonly onChange: (work: Work, isEdit: boolean) => void) {
    const names = (): Record<"group" | "file", string[]> => ({
      group: this.output.preview?.summary.groups ?? [],
      file: this.fileNames,
    });
    this.editor = new Editor(byId("editor"), names, (text) => this.change({ text }));
  }

  get isSolving(): boolean {
    return this.solving !== undefined;
  }

  /** With `solveIfQuick`, a small model is solved without being asked. */
  async open(work: Work, solveIfQuick: boolean): Promise<void> {
    this.close();
    this.work = { ...work, text: this.editor.load(work.text) };
    this.panel.say("busy", "Checking…");
    const checkup = await this.inspect(solveIfQuick);
    if (checkup && solveIfQuick && isQuick(checkup) && !this.solving) await this.solve(UNASKED);
  }

  /** A result that has no model. */
  openResult(result: ResultData): void {
    this.close();
    this.output.setSolved({ result });
  }

  setFiles(files: FileMap): void {
    this.filesKey = newId();
    this.change({ files });
  }

  cancel(): void {
    if (!this.solving) return;
    this.solving.abort();
    this.endRun();
    this.panel.say("quiet", "Cancelled");
  }

  async solve(limits?: Limits): Promise<void> {
    const { work, panel } = this;
    if (!work) return;
    this.solving?.abort();
    const { signal } = (this.solving = new AbortController());
    panel.running = true;
    panel.residuals.clear();
    panel.say("busy", "Solving…");
    try {
      const options = {
        files: await this.readerFor(work),
        signal,
        limits,
        onProgress: panel.follow.bind(panel),
      };
      const outcome = await perform("solve", work.text, options);
      this.failedFrom = "problem" in outcome ? work : undefined;
      if ("result" in outcome) this.showResult(outcome.result, work);
      else this.showProblem(outcome.problem, work, limits !== undefined);
    } catch (error) {
      if (!signal.aborted) panel.say("error", (error as Error).message);
    }
    if (!signal.aborted) this.endRun();
  }

  private endRun(): void {
    this.solving = undefined;
    this.panel.running = false;
    this.output.fill();
  }

  private close(): void {
    clearTimeout(this.typing);
    this.checking?.abort();
    this.output.clear();
    this.cancel();
    this.work = this.solvedFrom = this.failedFrom = undefined;
    this.filesKey = newId();
    this.wanted.clear();
    this.output.stale = false;
    this.panel.residuals.clear();
  }

  private change(parts: Partial<Work>): void {
    this.work = { ...this.work!, ...parts };
    this.failedFrom = undefined;
    this.onChange(this.work, true);
    this.output.stale = !this.isCurrent(this.solvedFrom);
    this.checking?.abort();
    clearTimeout(this.typing);
    this.typing = setTimeout(() => this.inspect(), TYPING_MILLISECONDS);
  }

  private isCurrent(work: Work | undefined): boolean {
    return work?.text === this.work?.text && work?.files === this.work?.files;
  }

  private async readerFor(work: Work): Promise<RunOptions["files"]> {
    const files = await filesOf(work);
    this.fileNames = [...files.keys()];
    return (name) => {
      this.wanted.add(name);
      return findFile(files, name);
    };
  }

  /** Gives the checkup of a sound model, unless another check has taken over. */
  private async inspect(maySolve = false): Promise<Checkup | undefined> {
    const work = this.work!;
    const overtaken = (this.checking = new AbortController()).signal;
    const timeout = AbortSignal.timeout(UNASKED_MILLISECONDS);
    const request = { text: work.text, filesKey: this.filesKey, shownKey: this.output.preview?.key };
    try {
      const signal = AbortSignal.any([overtaken, timeout]);
      const found = await perform("inspect", request, {
        files: await this.readerFor(work),
        signal,
        limits: UNASKED,
      });
      this.showInspection(found, work, maySolve);
      return found.checkup;
    } catch (error) {
      if (overtaken.aborted || this.solving) return undefined;
      if (timeout.aborted)
        this.panel.say("quiet", "Too slow to check as you type", "Solve checks it in full.");
      else this.panel.say("error", (error as Error).message);
      return undefined;
    }
  }

  private showInspection(
    { title, preview, checkup, problem }: Inspection,
    work: Work,
    maySolve: boolean,
  ): void {
    if (title && title !== work.title) this.onChange((this.work = { ...work, title }), false);
    const hasResult = this.isCurrent(this.solvedFrom);
    const isResultDue =
      hasResult || this.isSolving || (maySolve && checkup !== undefined && isQuick(checkup));
    if (preview?.mesh) this.output.setPreview({ ...preview, mesh: preview.mesh }, !isResultDue);
    if (this.isCurrent(this.failedFrom)) return;
    if (checkup) this.editor.mark();
    if (this.solving) return;
    if (hasResult) return this.panel.solved(this.output.solved!.result.summary);
    this.panel.residuals.clear();
    if (problem) this.showProblem(problem, work, true);
    else this.panel.ready(checkup!);
  }

  private showResult(result: ResultData, work: Work): void {
    this.solvedFrom = work;
    this.output.stale = !this.isCurrent(work);
    this.output.setSolved({ result, text: work.text });
    this.panel.solved(result.summary);
  }

  private showProblem(problem: Problem, work: Work, wasUnasked: boolean): void {
    if (wasUnasked && problem.status === Status.pastLimit) {
      this.editor.mark();
      return this.panel.say(
        "quiet",
        "Too large to check as you type",
        `${problem.message}\nSolve is not held to this.`,
      );
    }
    // In a text that has changed since, the place means nothing.
    const placed = this.isCurrent(work) ? problem : { ...problem, place: undefined };
    this.editor.mark(placed);
    this.panel.failed(placed, () => this.editor.goTo(placed));
  }
}
