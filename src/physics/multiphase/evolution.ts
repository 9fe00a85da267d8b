/** A reservoir in rigid rock, as a run sees it. */
import type { Arena, F64 } from "../../runtime/arena.js";
import { largestOverRanks } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import type {
  Evolution,
  GroupTotals,
  NodalFields,
  Problem,
  SavedState,
  SolveSettings,
  Step,
  StepReport,
} from "../problem.js";
import type { Production } from "../production.js";
import { wellStops } from "../wells/well.js";
import type { MultiphaseSetting } from "./build.js";
import { Newton } from "./newton.js";
import { productionOf } from "./production.js";
import type { Reservoir } from "./reservoir.js";
import { cellFields, findingsOf, historiesOf } from "./results.js";

/** The change of a saturation that an adaptive step aims at. */
const SATURATION_CHANGE = 0.2;

/** The largest change of a saturation since an earlier state, over that which a step should make. */
export function changeSince({ state, rock }: Reservoir, earlier: Float64Array): number {
  const now = state.saturations();
  let largest = 0;
  for (let i = 0; i < now.length; i++) largest = Math.max(largest, Math.abs(now[i] - earlier[i]));
  return largestOverRanks(rock.communicator, largest) / SATURATION_CHANGE;
}

/** Over the step that was last accepted. An unknown for gas that has changed its meaning has none. */
function findTrend(reservoir: Reservoir, start: SavedState, trend: Float64Array): void {
  const { length, state, phases } = reservoir;
  const end = reservoir.save();
  for (let i = 0; i < trend.length; i++) trend[i] = (end.unknowns[i] - start.unknowns[i]) / length;
  for (let row = 0; row < state.cells; row++)
    if (end.isUndersaturated[row] !== start.isUndersaturated[row]) trend[row * state.size + phases.gas] = 0;
}

export class MultiphaseEvolution implements Evolution {
  private readonly newton: Newton;
  private readonly stops: readonly number[];
  /** The rates at which the last step changed the unknowns. The next one starts as if they went on. */
  private readonly trend: F64;

  constructor(
    readonly reservoir: Reservoir,
    { options, wells }: MultiphaseSetting,
    private readonly settings: SolveSettings,
  ) {
    this.newton = new Newton(reservoir, options.nonlinear, settings.solver, settings.monitor);
    this.stops = wellStops(wells);
    this.trend = reservoir.parts.arena.f64(reservoir.state.cells * reservoir.state.size);
  }

  async advance(step: Step): Promise<StepReport> {
    const { reservoir } = this;
    await this.settings.monitor.enter("assemble");
    await reservoir.begin(step);
    const earlier = reservoir.state.saturations();
    const start = reservoir.save();
    const isSmooth = this.stops.every((stop) => Math.abs(stop - (step.time - step.length)) > step.length / 2);
    if (isSmooth) reservoir.move(this.trend, step.length);
    const report = await this.newton.solve();
    if (!report.converged) return report;
    reservoir.accept();
    findTrend(reservoir, start, this.trend.view);
    return { ...report, change: changeSince(reservoir, earlier) };
  }

  save(): SavedState {
    return { ...this.reservoir.save(), trend: this.trend.toArray() };
  }

  restore({ trend, ...state }: SavedState): void {
    this.trend.view.set(trend);
    this.reservoir.restore(state);
  }

  histories(): Record<string, Record<string, number>> {
    return historiesOf(this.reservoir);
  }

  production(time: number): Production {
    return productionOf(this.reservoir, time);
  }

  async fields(arena: Arena): Promise<NodalFields> {
    return { values: {}, integrals: arena.f64(0), cells: cellFields(this.reservoir) };
  }

  async conditionNumber(): Promise<number> {
    throw badInput("is not estimated for multiphase flow, whose unknowns have different units.", [
      "output",
      "condition",
    ]);
  }

  forget(): void {
    this.newton.forget();
  }

  finish(): void {
    this.newton.forget();
  }

  async groupTotals({ time }: { time: number }): Promise<GroupTotals> {
    return this.reservoir.groupTotals(time);
  }

  findings(): object {
    return findingsOf(this.reservoir);
  }
}

export function multiphaseProblem(setting: MultiphaseSetting, reservoir: Reservoir): Problem {
  return {
    unknowns: (reservoir.parts.halo?.ownCount ?? reservoir.jacobian.rows) * reservoir.state.size,
    hasMemory: true,
    stops: wellStops(setting.wells),
    keepsPace: true,
    async pose(_initial, { monitor }) {
      for (const warning of reservoir.parts.warnings) monitor.warn(warning);
      return {
        async checkValues({ time }) {
          await reservoir.begin({ time, length: 0 });
          reservoir.restore(reservoir.save());
        },
        start: async (settings) => new MultiphaseEvolution(reservoir, setting, settings),
      };
    },
  };
}
