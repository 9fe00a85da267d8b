/** A flow as a run sees it. It has no storage, so each step of a model with `time` is a steady flow. */
import type { SolveReport } from "../../linalg/solver.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import { measuresOf } from "../../spaces/cells/complex.js";
import { type CellFlow, emptyFlow } from "../../spaces/cells/flow-fields.js";
import type { CellPolynomials } from "../../spaces/cells/polynomials.js";
import type { FractureFlow } from "../fractures.js";
import type {
  CellField,
  Evolution,
  GroupTotals,
  NodalFields,
  Problem,
  SolveSettings,
  Step,
} from "../problem.js";
import { SinglePhaseWells } from "../wells/single-phase.js";
import type { WellSummary } from "../wells/well.js";
import { wellStops } from "../wells/well.js";
import { type Balance, balanceFlow } from "./balance.js";
import { warnOfCompartments } from "./compartments.js";
import { type FaceData, faceDataOf } from "./conditions.js";
import { fractureFlows } from "./exchange.js";
import { FloatingParts } from "./floating.js";
import type { Flow } from "./flow.js";
import type { FlowSolver } from "./scheme.js";
import { wellCellsOf } from "./wells.js";

/** The error's leading term has one degree more than the field, and is squared. */
const EXTRA_ERROR_DEGREE = 4;
const SWITCHES_PER_WELL = 4;

/** `sampled` is what probes read, and what the gradient's error is taken of. */
export function cellField(flow: Flow, means: F64, own: CellPolynomials, sampled: CellPolynomials): CellField {
  const { complex, media } = flow;
  const { components } = own;
  const values = means.part(0, complex.meshCells * components).toArray();
  const degree = 2 * own.degree + EXTRA_ERROR_DEGREE;
  const cells = flow.ghosts ? media[0].cells.filter((cell) => !flow.ghosts!.cells[cell]) : media[0].cells;
  return {
    values,
    inFractures: means.view.slice(values.length),
    measures: measuresOf(complex.cellFrames).subarray(0, complex.meshCells),
    at: (cell, position) => sampled.at(cell, position),
    async errors(exact, path, moment) {
      const norms = await own.errors(cells, exact, path, degree, moment);
      if (sampled === own) return norms;
      return { ...norms, h1: (await sampled.errors(cells, exact, path, degree, moment)).h1 };
    },
  };
}

export class FlowEvolution implements Evolution {
  /** After `fields`: what was found, with one flow through each face. It lives in the arena that `fields` was given. */
  found?: CellFlow;
  private totals?: { groups: GroupTotals; balance: Balance };
  private data?: FaceData;
  /** The wells' `matrixKey` for which `floating` was found. */
  private controls?: string;

  constructor(
    readonly flow: Flow,
    private readonly solver: FlowSolver,
    private floating: FloatingParts,
    private readonly settings: SolveSettings,
  ) {}

  async advance(step: Step): Promise<SolveReport> {
    const { flow, solver, settings } = this;
    const moment = { time: step.time, monitor: settings.monitor };
    await moment.monitor.enter("assemble");
    this.data = await faceDataOf(flow, solver.faceDegree, step.time);
    const { wells } = this.floating;
    if (!wells) return solver.solve(this.data, this.floating, step.time, settings);

    wells.begin(step);
    for (let switches = 0, iterations = 0; ; switches++) {
      if (this.controls !== wells.matrixKey) this.floating = await FloatingParts.of(flow, moment, wells);
      this.controls = wells.matrixKey;
      const solved = await solver.solve(this.data, this.floating, step.time, settings);
      const report = { ...solved, iterations: (iterations += solved.iterations) };
      if (!report.converged) return report;
      const pressures = await flow.complex.arena.scopeAsync(async (scratch) => {
        const found = await solver.recover(scratch, moment);
        this.floating.normalise(found);
        return found.meanPressure.toArray();
      });
      if (!wells.review((cell) => pressures[cell])) {
        wells.accept((cell) => pressures[cell], step.length);
        return report;
      }
      if (switches > SWITCHES_PER_WELL * wells.count)
        return {
          ...report,
          converged: false,
          failure: "the wells keep changing between their rates and their limits.",
        };
    }
  }

  histories(): Record<string, Record<string, number>> {
    return this.floating.wells?.histories() ?? {};
  }

  async fields(arena: Arena, moment: Moment): Promise<NodalFields> {
    const { flow, data } = this;
    const atRest = (): CellFlow =>
      emptyFlow(arena, flow.complex, { pressure: 0, reconstruction: 0, velocity: 0 });
    const found = (this.found = data ? await this.solver.recover(arena, moment) : atRest());
    this.floating.normalise(found);
    const [pressures, supply] = [found.meanPressure.view, found.supply.view];
    if (data)
      this.floating.wells?.forEachFlow(
        (cell) => pressures[cell],
        (cell, rate) => (supply[cell] += rate),
      );
    this.totals = data && balanceFlow(flow, found, data);
    const cells = {
      pressure: cellField(flow, found.meanPressure, found.pressure, found.reconstruction),
      velocity: cellField(flow, found.meanVelocity, found.velocity, found.velocity),
    };
    return { values: {}, integrals: arena.f64(0), cells };
  }

  conditionNumber(): Promise<number> {
    return this.solver.conditionNumber();
  }

  finish(): void {
    this.solver.finish();
  }

  async groupTotals(): Promise<GroupTotals> {
    return this.totals!.groups;
  }

  findings(): {
    balance: Balance;
    fractures?: Record<string, FractureFlow>;
    wells?: Record<string, WellSummary>;
  } {
    const fractures = fractureFlows(this.flow, this.found!, this.data!);
    const wells = this.floating.wells?.summary(Boolean(this.settings.transient));
    return { balance: this.totals!.balance, ...(fractures && { fractures }), ...(wells && { wells }) };
  }
}

export function flowProblem(flow: Flow, solver: FlowSolver): Problem {
  const { wells: given = [] } = flow;
  return {
    unknowns: solver.unknowns + given.length,
    stops: wellStops(given),
    facts: solver.facts,
    measure: flow.complex.rules && measuresOf(flow.complex.cellFrames).reduce((sum, part) => sum + part),
    hasMemory: false,
    async pose(_initial, first) {
      for (const name of flow.unreached)
        first.monitor.warn(`no fracture reaches "${name}", so nothing flows through it.`);
      const cells = given.length > 0 && {
        ...(await wellCellsOf(given, flow)),
        unknown: (cell: number) => cell,
      };
      const wells = cells ? new SinglePhaseWells(given, cells, solver.unknowns, false) : undefined;
      wells?.begin({ time: 0, length: 0 });
      const floating = await FloatingParts.of(flow, first, wells);
      await warnOfCompartments(flow, first);
      return {
        async checkValues(moment, judge) {
          const data = await faceDataOf(flow, solver.faceDegree, moment.time);
          await solver.check(data, judge ? floating : undefined, moment);
        },
        start: async (settings) => new FlowEvolution(flow, solver, floating, settings),
      };
    },
  };
}
