/** Takes a prepared model through its steps, and gathers the result. */
import { visibleSection } from "../mesh/hypercube.js";
import { pointCount } from "../mesh/mesh.js";
import type { Evolution, NodalFields } from "../physics/problem.js";
import type { Arena } from "../runtime/arena.js";
import { gatherData } from "../runtime/communicator.js";
import { notSolved, PorolithError, Status } from "../runtime/errors.js";
import type { Monitor } from "../runtime/monitor.js";
import { errorNorms } from "../spaces/norms.js";
import { fieldAtPoints } from "../spaces/virtual/on-triangles.js";
import { type Checkpoints, otherRelease, type RunState } from "./checkpoint/checkpoints.js";
import { holdsFields } from "./checkpoint/form.js";
import { lastValues } from "./deck/vectors.js";
import { faultRow } from "./faults.js";
import { digestOf, summariseFields, summariseUnits } from "./field-summary.js";
import type { SolveGiven } from "./given.js";
import type { Prepared } from "./prepare.js";
import { ownPiece, type Piece } from "./ranks.js";
import { type Frame, makeResult, type ResultData } from "./result.js";
import { type Failure, March } from "./steps/march.js";
import { RunRecord } from "./steps/record.js";
import { type Summary, SUMMARY_VERSION } from "./summary.js";

/** Called with each kept frame of a model with `time`, as the run goes. */
export type FrameListener = (frame: Frame, context: Pick<ResultData, "mesh" | "fields" | "probes">) => void;

/** How often an evolution forgets what it reuses. */
const STEPS_REMEMBERED = 10;

function start({ model, posed, timetable }: Prepared, monitor: Monitor): Promise<Evolution> {
  return posed.start({
    solver: model.solver,
    imposition: model.method,
    monitor,
    transient: Boolean(timetable),
  });
}

export class Simulation {
  private readonly record = new RunRecord();
  private readonly march: March;
  private piece?: Piece;
  private condition?: number;

  private constructor(
    private readonly prepared: Prepared,
    private readonly evolution: Evolution,
    private readonly monitor: Monitor,
    private readonly onFrame?: FrameListener,
    private readonly checkpoints?: Checkpoints,
  ) {
    const { communicator } = prepared.space.arena.runtime;
    this.march = new March(evolution, monitor, prepared.timetable, prepared.steps, communicator);
  }

  /** Made when it is first needed, which for a steady model is after the solver's memory is free. */
  private get shown(): Piece {
    const { mesh, halo } = this.prepared.space;
    return (this.piece ??= halo
      ? ownPiece(mesh, this.prepared.fields, halo.communicator.rank)
      : { mesh: visibleSection(mesh), restrict: (frame) => frame });
  }

  static async run(
    prepared: Prepared,
    monitor: Monitor,
    onFrame?: FrameListener,
    checkpoints?: Checkpoints,
  ): Promise<ResultData> {
    const resumed = checkpoints?.resumed(prepared);
    const evolution = await start(prepared, monitor);
    const simulation = new Simulation(prepared, evolution, monitor, onFrame, checkpoints);
    const failure = await simulation.takeSteps(resumed).catch(async (error: unknown) => {
      // Several ranks are not interrupted at the same step.
      const isInterrupted = error instanceof PorolithError && error.status === Status.interrupted;
      if (isInterrupted && !prepared.space.halo) await checkpoints?.write();
      throw error;
    });
    if (!failure) return simulation.conclude();
    const { error, isRestored } = failure;
    if (isRestored) error.result = makeResult(await simulation.conclude());
    throw Object.assign(error, { summary: error.result?.summary ?? simulation.summary() });
  }

  /** For a model that is given to another: with its fields as that one takes them, where they are not the nodal ones. */
  static async runGiven(prepared: Prepared, monitor: Monitor): ReturnType<SolveGiven> {
    const { space } = prepared;
    const evolution = await start(prepared, monitor);
    const simulation = new Simulation(prepared, evolution, monitor);
    const failure = await simulation.takeSteps();
    if (failure) throw Object.assign(failure.error, { summary: simulation.summary() });
    const result = await simulation.conclude();
    return {
      ...result,
      space,
      byCell: await evolution.cellFields?.({ time: simulation.march.time, monitor }),
    };
  }

  private async takeSteps(resumed?: RunState): Promise<Failure | undefined> {
    const { model, timetable } = this.prepared;
    const { evolution, march } = this;
    if (resumed) await this.resume(resumed);
    else if (timetable) await this.observe(true);
    for (;;) {
      const { landing, failure } = await march.advance();
      if (failure) return failure;
      if (timetable) this.recordHistories();
      if (march.isDone) return undefined;
      if (!timetable) continue;
      const isCandidate = !timetable.hasReports || landing?.isReported;
      await this.observe(Boolean(isCandidate) && ++this.record.candidates % model.output.every === 0);
      if (evolution.forget && march.clock.state.steps % STEPS_REMEMBERED !== 0) continue;
      evolution.forget?.();
      if (march.saved) await this.checkpoints?.offer(this.prepared, this.snapshot());
    }
  }

  private snapshot(): () => RunState {
    const [march, warnings] = [this.march.save(), [...this.monitor.warnings]];
    const record = this.record.snapshot(this.prepared.sampler.probeTable());
    return () => ({ march, record: record(), warnings });
  }

  private async resume({ march, record, warnings }: RunState): Promise<void> {
    if (!this.march.canRestore(march) || !holdsFields(record, this.prepared.fields, this.shown.mesh))
      throw otherRelease();
    await this.march.restore(march);
    this.prepared.sampler.restore(this.record.restore(record));
    for (const warning of warnings) this.monitor.warn(warning);
  }

  private recordHistories(): void {
    const { faults } = this.evolution;
    const { vectors } = this.prepared;
    const tables = {
      ...(vectors && { vectors: vectors.row(this.evolution.production!(this.march.time)) }),
      ...this.evolution.histories?.(),
      ...(faults && { faults: faultRow(faults.summaries()) }),
    };
    this.record.addRows(this.march.time, tables);
  }

  private async fieldsAt(arena: Arena, time: number): Promise<{ nodal: NodalFields; frame: Frame }> {
    const { space, fields } = this.prepared;
    await this.monitor.enter("output");
    const nodal = await this.evolution.fields(arena, { time, monitor: this.monitor });
    const values = fields.map(({ name, components }) => [
      name,
      nodal.cells?.[name]?.values ?? fieldAtPoints(space, nodal.values[name].view, components),
    ]);
    const { faults } = this.evolution;
    const frame = { time, values: Object.fromEntries(values), ...(faults && { onFaults: faults.values() }) };
    if (!this.prepared.cut?.beside) return { nodal, frame };
    const inFractures = Object.entries(nodal.cells!).map(([name, field]) => [name, field.inFractures]);
    return { nodal, frame: { ...frame, inFractures: Object.fromEntries(inFractures) } };
  }

  private keep(frame: Frame): void {
    const { fields, sampler, timetable } = this.prepared;
    this.record.keep(frame);
    if (timetable) this.onFrame?.(frame, { mesh: this.shown.mesh, fields, probes: sampler.probeTable() });
  }

  private async observe(keep: boolean): Promise<void> {
    const { space, sampler } = this.prepared;
    const { time } = this.march;
    if (!keep && !sampler.hasProbes) return sampler.record({ time, values: {} });
    await space.arena.scopeAsync(async (scratch) => {
      const { nodal, frame } = await this.fieldsAt(scratch, time);
      sampler.record(frame, nodal.cells);
      if (keep) this.keep(this.shown.restrict(frame));
    });
  }

  private async conclude(): Promise<ResultData> {
    const { model, space, cut, fields, sampler, exact, timetable } = this.prepared;
    const { time, isDone } = this.march;
    if (model.output.condition && isDone) this.condition = await this.evolution.conditionNumber?.();
    this.evolution.finish();
    space.arena.runtime.heap.discardFree();
    const { nodal, frame } = await this.fieldsAt(space.arena, time);
    const shown = this.shown.restrict(frame);
    const isSound = (value: number): boolean =>
      Number.isFinite(value) || (nodal.space !== undefined && Number.isNaN(value));
    if (Object.values(shown.values).some((values) => !values.every(isSound))) {
      throw notSolved(
        "the solution passes the range of double precision. Check the sizes of the values, or use other units.",
      );
    }
    // The last state of a run that failed has been observed already.
    if (isDone || !timetable) sampler.record(frame, nodal.cells);
    if (isDone || this.record.keptTimes.at(-1) !== time) this.keep(shown);

    const errors: Summary["errors"] = {};
    for (const [name, expressions] of exact) {
      const [path, moment] = [["exact", name], { time, monitor: this.monitor }];
      const field = nodal.discontinuous?.[name] ?? {
        space: nodal.space ?? space,
        values: nodal.values[name],
      };
      errors[name] = await (nodal.cells?.[name]?.errors(expressions, path, moment) ??
        errorNorms(field.space, field.values, expressions, path, moment));
    }
    const { faults } = this.evolution;
    const { vectors: recorded, ...histories } = this.record.histories;
    const vectors = recorded && this.prepared.vectors!.table(recorded);
    const findings = {
      fields: summariseFields(fields, nodal, space),
      ...summariseUnits(faults ? [...fields, ...this.prepared.faultFields] : fields),
      probes: sampler.probeValues(frame, nodal.cells),
      groups: await this.evolution.groupTotals({ time, monitor: this.monitor }),
      ...this.evolution.findings?.(),
      ...(vectors && { vectors: lastValues(vectors) }),
      ...(faults && { faults: faults.summaries() }),
      ...(exact.size > 0 && { errors }),
      digest: digestOf(
        this.prepared.unknownFields.map((name) => shown.values[name]),
        space.arena.runtime.communicator,
      ),
    };
    const lines = sampler.lineTables(frame, nodal.cells);
    await this.monitor.report({ fraction: 1 });
    const frames = this.record.series.endingWith(shown);
    return {
      summary: this.summary(findings),
      mesh: this.shown.mesh,
      inputPoints: space.halo ? pointCount(this.shown.mesh) : this.prepared.facts.mesh.points,
      ...(cut?.beside && { fractures: cut.beside, inputCells: cut.parents }),
      ...(faults && { faults: { mesh: faults.mesh, fields: this.prepared.faultFields } }),
      fields,
      frames,
      probes: sampler.probeTable(),
      lines,
      ...(Object.keys(histories).length > 0 && { histories }),
      ...(vectors && { vectors }),
    };
  }

  /** Without findings, the summary of a run that failed and has no state to show. */
  private summary(findings?: Pick<Summary, "fields" | "probes" | "groups" | "errors" | "digest">): Summary {
    const { facts, timetable, space } = this.prepared;
    const { report, counts, clock, time, isDone } = this.march;
    const { method, preconditioner, iterations, residual, details, nonlinear } = report!;
    return {
      version: SUMMARY_VERSION,
      converged: isDone,
      ...facts,
      solver: { method, preconditioner, iterations, residual, details },
      ...(nonlinear && { nonlinear }),
      ...(timetable && { time: { end: time, steps: clock.state.steps, ...counts } }),
      ...(!timetable && !isDone && findings && { load: clock.state.time }),
      ...(this.condition !== undefined && { condition: this.condition }),
      threads: space.arena.runtime.runningThreads,
      seconds: this.monitor.seconds(),
      ...(findings ?? { fields: {}, probes: {}, groups: {}, digest: "" }),
      warnings: [...new Set(gatherData(space.arena.runtime.communicator, this.monitor.warnings).flat())],
    };
  }
}
