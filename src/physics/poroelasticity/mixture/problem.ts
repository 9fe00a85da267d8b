/** The static mixture element (Sangers 2014): a steady pressure at the nodes loads the solid, in one system with it. */
import { rangeCopier } from "../../../linalg/blocks/range.js";
import type { SolveReport } from "../../../linalg/solver.js";
import { Vectors } from "../../../linalg/vectors.js";
import type { Arena, F64 } from "../../../runtime/arena.js";
import { badInput, type KeyPath } from "../../../runtime/errors.js";
import { integrate, type Moment } from "../../../spaces/assembly.js";
import { recoverAtNodes } from "../../../spaces/recovery.js";
import { vonMises } from "../../elastic-solid.js";
import { groupTotals } from "../../group-totals.js";
import { HeldSystem } from "../../held-system.js";
import { flux } from "../../operator.js";
import type { Evolution, GroupTotals, NodalFields, Problem, SolveSettings } from "../../problem.js";
import { givenStress } from "../given-stress.js";
import { addIsotropic } from "../in-situ.js";
import type { FlowRegion } from "../region.js";
import { checkSkeleton, requireHeld, type Skeleton } from "../skeleton.js";
import { mixtureSystem, rangesOf } from "./system.js";
import { type NodalFlow, nodalFlowOf } from "./terms.js";

const AXES = 3;

/** Each pair has the solid's and the flow's. */
class Mixture implements Evolution {
  private readonly solutions: F64[];
  private readonly residuals: F64[];

  constructor(
    private readonly skeleton: Skeleton,
    private readonly flow: NodalFlow,
    private readonly settings: SolveSettings,
  ) {
    const { space } = skeleton;
    [this.solutions, this.residuals] = [0, 1].map(() =>
      rangesOf(space).map(({ nodes, size }) => space.arena.f64(nodes * size)),
    );
  }

  advance(): Promise<SolveReport> {
    const { skeleton, flow, settings, solutions, residuals } = this;
    const { space } = skeleton;
    return space.arena.scopeAsync(async (arena) => {
      await settings.monitor.enter("assemble");
      const { system, fixed, loads, scales } = await mixtureSystem(arena, skeleton, flow, {
        time: 0,
        monitor: settings.monitor,
      });
      const copiers = rangesOf(space).map((range) => rangeCopier(arena, range));
      const atNodes = new Vectors(arena, space.nodeCount);
      const join = (parts: readonly F64[], factor: number): F64 => {
        const whole = arena.f64(fixed.length);
        atNodes.scale(parts[1], factor, parts[1]);
        copiers.forEach((copier, side) => copier.scatter(parts[side], whole));
        return whole;
      };
      const split = (whole: F64, parts: F64[], factor: number): void => {
        copiers.forEach((copier, side) => copier.gather(whole, parts[side]));
        atNodes.scale(parts[1], factor, parts[1]);
      };
      await skeleton.constraints.impose(solutions[0], 0);
      await flow.constraints.impose(solutions[1], 0);
      const [rightSide, prescribed] = [join(loads, scales.flow), join(solutions, 1 / scales.pressure)];
      const [held, solution] = [new HeldSystem(arena, system, fixed, settings), arena.f64(fixed.length)];
      const report = await held.solve(rightSide, prescribed, solution);
      held.findResidual(rightSide, solution, prescribed);
      split(solution, solutions, scales.pressure);
      split(prescribed, residuals, 1 / scales.flow);
      return report;
    });
  }

  async fields(arena: Arena, moment: Moment): Promise<NodalFields> {
    const { space, problem } = this.skeleton;
    const { mobility, biot, drift } = this.flow;
    const [displacement, pressure] = this.solutions;
    const recovered = async (quantity: Parameters<typeof recoverAtNodes>[2]): Promise<F64> =>
      (await recoverAtNodes(arena, space, quantity, moment)).values;
    const { values: effectiveStress, integrals } = await recoverAtNodes(
      arena,
      space,
      problem.solid.stress(displacement),
      moment,
    );
    const [stress, pore] = [arena.clone(effectiveStress), await recovered(givenStress(biot, 1))];
    new Vectors(arena, pore.length).multiplyEntries(pore, pore, pressure);
    addIsotropic(stress, -1, pore);
    const velocity = await recovered(flux(space, mobility, pressure));
    if (drift) {
      const [{ dim }, driven] = [space.mesh, (await recovered(givenStress(drift, AXES))).view];
      velocity.view.set(
        velocity.view.map((value, i) => value + driven[AXES * Math.floor(i / dim) + (i % dim)]),
      );
    }
    return {
      values: {
        displacement,
        pressure,
        stress,
        effectiveStress,
        vonMises: vonMises(arena, stress),
        velocity,
      },
      integrals,
    };
  }

  finish(): void {}

  async groupTotals(moment: Moment): Promise<GroupTotals> {
    const { space, problem, constraints } = this.skeleton;
    const totals: GroupTotals = {};
    for (const [side, own] of [{ ...problem, constraints }, this.flow].entries()) {
      const balanced = { constraints: own.constraints, residual: this.residuals[side], softest: Infinity };
      const found = await groupTotals(space, own, balanced, [
        { ...moment, solution: this.solutions[side], weight: 1 },
      ]);
      for (const [group, entry] of Object.entries(found)) totals[group] = { ...totals[group], ...entry };
    }
    return totals;
  }
}

function refuseUnsupported({ inelastic, plates }: Skeleton, { whole, open }: FlowRegion): void {
  const refuse = (what: string, path: KeyPath): never => {
    throw badInput(
      `method.flow: fem solves for a steady pressure in linear rock, and ${what}. Leave that out, or take another flow.`,
      path,
    );
  };
  const keys = whole.options as Record<string, unknown>;
  for (const key of ["time", "initial", "coupling", "wells", "faults"])
    if (keys[key] !== undefined) refuse(`takes no ${key}`, [key]);
  if (whole.options.flow?.mesh) refuse("has the nodes of mesh", ["flow", "mesh"]);
  if (plates) refuse("takes no rigidPlate", ["boundaries"]);
  if (inelastic) refuse("takes no plasticity or finite strain", ["materials"]);
  if (whole.latestEntry("permeabilityLaw.type")) refuse("takes no permeabilityLaw", ["materials"]);
  if (open.length === 0)
    throw badInput("no cell has a permeability, so nothing flows. Use physics: elasticity.", ["materials"]);
}

export function mixtureProblem(skeleton: Skeleton, region: FlowRegion): Problem {
  const { space } = skeleton;
  refuseUnsupported(skeleton, region);
  return {
    unknowns: space.nodeCount * (space.mesh.dim + 1),
    facts: { flow: { type: "fem", order: space.order } },
    hasMemory: false,
    async pose(_initial, { monitor }) {
      for (const warning of region.warnings) monitor.warn(warning);
      requireHeld(skeleton);
      const flow = await nodalFlowOf(region);
      return {
        async checkValues(moment) {
          await checkSkeleton(skeleton, moment);
          await integrate(
            space,
            flow.loads.map(({ term }) => term),
            undefined,
            moment,
          );
          await space.arena.scopeAsync((scratch) => flow.constraints.impose(scratch.f64(space.nodeCount), 0));
        },
        start: async (settings) => new Mixture(skeleton, flow, settings),
      };
    },
  };
}
