/** The nonlinear driver of a solid with faults. Its callers see the displacement alone. */
import {
  type DriverSettings,
  NonlinearDriver,
  type NonlinearReport,
  type NonlinearStep,
} from "../../linalg/nonlinear/driver.js";
import type { NonlinearProblem } from "../../linalg/nonlinear/problem.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Moment } from "../../spaces/assembly.js";
import type { SavedState, SolveSettings } from "../problem.js";
import type { Contact } from "./contact.js";
import type { FaultObserver } from "./faults.js";
import { faultMesh, faultValues } from "./fields.js";
import { FaultHistory } from "./history.js";
import { ContactProblem } from "./problem.js";
import { Law, Outcome } from "./records.js";
import { followRupture } from "./rupture.js";
import { warnOfAngle, warnOfOverload } from "./warnings.js";

/** The welded solution only ranks the points that fail. */
const ONSET_TOLERANCE = 1e-7;

const SLIDING =
  "A fault is giving way, and nothing else may hold the rock on it. To follow the slip, prescribe a displacement in place of the force.";

export class FaultDriver {
  readonly driver: NonlinearDriver;
  readonly observer: FaultObserver;
  private readonly problem: ContactProblem;
  private readonly history: FaultHistory;
  private readonly isTransient: boolean;
  /** The displacement and the multipliers: those at hand, and the accepted ones. */
  private readonly unknowns: F64;
  private readonly accepted: F64;
  /** When the step at hand begins and ends; in a model without time, as shares of the load. */
  private span: [number, number] = [0, 0];
  private share = 1;
  /** The displacement from which the results count. */
  private origin?: Float64Array;
  private hasBegun = false;
  /** For the next solve: by how much the pore pressure of a cell of the mesh has changed. */
  pressureChange?: (cell: number) => number;
  /** Set while the solid finds its initial equilibrium, in which no fault gives way. */
  isSettling = false;

  constructor(
    private readonly arena: Arena,
    solid: NonlinearProblem,
    readonly contact: Contact,
    settings: DriverSettings & Pick<SolveSettings, "transient">,
  ) {
    this.isTransient = settings.transient ?? false;
    this.problem = new ContactProblem(arena, solid, contact);
    this.driver = new NonlinearDriver(arena, this.problem, settings);
    this.history = new FaultHistory(contact);
    // The results are read after the solver's arena is gone.
    const lasting = contact.points.faces.space.arena;
    [this.unknowns, this.accepted] = [arena.f64(this.problem.size), lasting.f64(this.problem.size)];
    this.observer = {
      mesh: faultMesh(contact.points),
      values: () =>
        faultValues(
          contact.points,
          this.history,
          this.accepted.view.map((value, i) => value - (this.origin?.[i] ?? 0)),
        ),
      summaries: () => this.history.summaries(),
    };
  }

  /** Takes the state before any load as the accepted one. */
  async start(moment: Moment): Promise<void> {
    const { contact, history } = this;
    await contact.readLaws(moment);
    warnOfAngle(contact, moment.monitor);
    contact.setPressures(this.pressureChange, this.isTransient ? 1 : 0);
    contact.setLaw(Law.welded, () => 1);
    this.evaluate();
    history.commit(this.unknowns.view);
  }

  /** Adds what the initial tractions ask of the displacement's rows. The contact's residual counts from those. */
  addInitialForces(forces: F64, factor = 1): void {
    this.contact.addForces(this.contact.initial, factor, forces.view);
  }

  /** Takes the solid's supports as they now are, and the faces between the cells that are there. */
  keep(present: Uint8Array): void {
    this.problem.takeSupports();
    this.contact.keep(present);
    this.history.measure();
  }

  /**
   * After `keep` and `begin`, accepts a displacement. Points that bore nothing `before` start with no effective traction.
   * Adds the contact's forces to the solid's residual.
   */
  restart(before: Float64Array, displacement: F64, residual: F64): void {
    const { contact, unknowns } = this;
    const { bearing, initial, stiffnesses, points } = contact;
    contact.setPressures(this.pressureChange);
    const fluids = contact.law(Law.fluid);
    const renewed = [...bearing.keys()].filter((point) => before[point] > 0 !== bearing[point] > 0);
    const values = unknowns.view;
    values.set(displacement.view);
    for (const point of renewed) {
      for (let k = points.dim * point; k < points.dim * (point + 1); k++) {
        const effective = initial[k] + fluids[point] * points.normals[k];
        values[displacement.length + k] = bearing[point] > 0 ? -effective / stiffnesses[point] : 0;
      }
    }
    this.accepted.view.set(values);
    this.evaluate();
    this.history.renew(renewed);
    this.evaluate();
    this.addForces(residual);
  }

  /** Goes back to the accepted state, and takes the faults' values of a step. */
  async begin(moment: Moment, share?: number): Promise<void> {
    this.unknowns.view.set(this.accepted.view);
    this.contact.setLaw(Law.welded, () => Number(this.isSettling));
    if (!this.isSettling && !this.hasBegun)
      warnOfOverload(this.contact.points, this.history.state, moment.monitor);
    this.hasBegun = !this.isSettling;
    this.span[1] = share ?? moment.time;
    this.share = share ?? 1;
    await this.contact.readLaws(moment);
  }

  /** As `NonlinearDriver.solve`. */
  solve(displacement: F64, step: NonlinearStep): Promise<NonlinearReport> {
    const { unknowns, problem, contact, driver } = this;
    contact.setPressures(this.pressureChange, this.share);
    problem.hasSlid = false;
    unknowns.view.set(displacement.view);
    return this.arena.scopeAsync(async (scratch) => {
      const prescribed = step.prescribed && scratch.f64(problem.size);
      prescribed?.view.set(step.prescribed!.view);
      const start = scratch.clone(unknowns);
      const solve = (): Promise<NonlinearReport> => driver.solve(unknowns, { ...step, prescribed });
      const report = await followRupture(contact, problem, solve);
      if (report.converged) displacement.view.set(unknowns.view.subarray(0, displacement.length));
      else unknowns.view.set(start.view);
      return report.converged || !problem.hasSlid
        ? report
        : { ...report, failure: `${report.failure} ${SLIDING}` };
    });
  }

  /** Ends a step at the last solve. Call it before the solid commits. The solid's last residual gains the contact forces. */
  async accept(residual: F64): Promise<void> {
    const { history, unknowns } = this;
    const failed = history.newlyFailed();
    if (failed.length > 0) {
      const margins = await this.weldedMargins(failed);
      for (const fault of failed) history.noteOnset(fault, margins, this.span);
    }
    history.commit(unknowns.view);
    this.addForces(residual);
    this.accepted.view.set(unknowns.view);
    this.driver.accept(unknowns);
    if (this.isSettling) this.origin = unknowns.toArray();
    else this.span[0] = this.span[1];
  }

  save(): SavedState {
    return {
      ...this.driver.save(),
      ...this.history.save(),
      "faults.unknowns": this.accepted.toArray(),
      "faults.clock": Float64Array.of(this.span[0]),
    };
  }

  restore(saved: SavedState): void {
    this.driver.restore(saved);
    this.history.restore(saved);
    for (const vector of [this.unknowns, this.accepted]) vector.view.set(saved["faults.unknowns"]);
    this.span[0] = saved["faults.clock"][0];
  }

  /** Those of the contact's last evaluation, less the initial ones. */
  private addForces(residual: F64): void {
    this.contact.addForces(this.contact.tractions.view, 1, residual.view);
    this.addInitialForces(residual, -1);
  }

  /** Brings the contact's outcomes to the unknowns at hand. */
  private evaluate(): void {
    this.arena.scope((scratch) => this.contact.addResidual(this.unknowns, scratch.f64(this.problem.size)));
  }

  /** The distances to failure at the step's end, had some faults held. */
  private weldedMargins(faults: readonly number[]): Promise<Float64Array> {
    const { contact, history, problem, unknowns } = this;
    const held = new Set(faults.flatMap((fault) => history.pointsOf(fault)));
    const paths = contact.law(Law.path);
    const advances = contact.outcome(Outcome.advance);
    return this.arena.scopeAsync(async (scratch) => {
      contact.setLaw(Law.welded, (point) => Number(held.has(point)));
      contact.setLaw(Law.frozenPath, (point) => paths[point] + (held.has(point) ? 0 : advances[point]));
      const { converged } = await this.driver.solve(scratch.clone(unknowns), { tolerance: ONSET_TOLERANCE });
      const margins = converged ? history.margins() : new Float64Array(paths.length);
      contact.setLaw(Law.welded, () => 0);
      contact.setLaw(Law.frozenPath, () => -1);
      await problem.residual(unknowns, scratch.f64(problem.size));
      return margins;
    });
  }
}
