/** What a model says of its porous solid, before any matrix is made. */
import type { NonlinearOptions } from "../../linalg/nonlinear/options.js";
import { badInput, notOnRanks } from "../../runtime/errors.js";
import { integrate, type Moment } from "../../spaces/assembly.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { Constraints } from "../../spaces/constraints.js";
import { loadTerm } from "../../spaces/load.js";
import { Presence } from "../../spaces/presence.js";
import type { Block, Space } from "../../spaces/space.js";
import { requireConstant } from "../checks.js";
import { GRAVITY } from "../darcy/flow.js";
import { elasticProblem, type ElasticProblem } from "../elastic-solid.js";
import type { Faults } from "../faults/faults.js";
import { faultRestraints } from "../faults/restraints.js";
import type { Setting } from "../physics.js";
import { kinematicsOf } from "../solid/deformation.js";
import { rockOf } from "../solid/rock.js";
import { InelasticSolid } from "../solid/solid.js";
import { problemWithin, requireSupportedStages, type Stages } from "../solid/stages.js";
import { requireSupport } from "../support.js";
import { porousContact } from "./faults.js";
import { type InSitu, inSituLoads, inSituOf } from "./in-situ.js";
import { Plates } from "./plates.js";

export interface Skeleton {
  readonly space: Space;
  /** With the rock's weight among its loads. */
  readonly problem: ElasticProblem;
  readonly biot: Coefficient;
  readonly constraints: Constraints;
  readonly plates?: Plates;
  readonly inSitu: InSitu;
  readonly faults?: Faults;
  readonly stages?: Stages;
  /** The cells, if some of the space's are left out. */
  readonly blocks?: readonly Block[];
  /** For one that is not linear. */
  readonly inelastic?: InelasticSolid;
  readonly nonlinear?: NonlinearOptions;
}

export function skeletonOf(setting: Parameters<typeof elasticProblem>[0] & Setting<object>): Skeleton {
  const { space, material, option, prescriptions, stages } = setting;
  const elastic = elasticProblem(setting);
  const { size } = elastic;
  const biot = material("biot");
  requireConstant([biot, ...elastic.stiffness.flatMap(({ coefficients }) => coefficients)]);
  const gravity = option("gravity", GRAVITY);
  const weight = gravity
    ? [{ term: loadTerm(space.blocks, gravity, { size, factor: material("density") }) }]
    : [];
  const constraints = new Constraints(space, size, elastic.prescriptions);
  const plates = prescriptions("rigidPlate");
  const rock = rockOf(space, setting, elastic.moduli);
  const { stabilization } = setting.method;
  const kinematics = kinematicsOf(setting, elastic.moduli);
  if (space.halo && plates.length > 0) throw notOnRanks("a rigid plate", ["boundaries"]);
  const inSitu = inSituOf(setting);
  if (stages && inSitu.displacement)
    throw badInput("does not go with stages. Give a stress instead.", ["initial", "displacement"]);
  return {
    space,
    problem: { ...elastic, loads: [...elastic.loads, ...weight] },
    biot,
    constraints,
    plates: plates.length > 0 ? new Plates(space, plates, constraints.fixed) : undefined,
    inSitu,
    stages,
    faults: setting.faults,
    inelastic:
      rock.isPlastic || setting.faults || stages || !kinematics.isLinear
        ? new InelasticSolid(space, rock, { stabilization, kinematics, active: stages?.initial })
        : undefined,
    nonlinear: (setting.options as { nonlinear?: NonlinearOptions }).nonlinear,
  };
}

/** The elastic solid of the cells that are there before the first stage. */
export function beforeStages(skeleton: Skeleton): Skeleton {
  const { space, stages } = skeleton;
  if (!stages) return skeleton;
  const presence = new Presence(space, stages.initial);
  const problem = problemWithin(space.arena, presence, skeleton.problem);
  const stiffness = problem.stiffness.map((term) => ({
    ...term,
    blocks: presence.within(space.arena, term.blocks),
  }));
  return {
    ...skeleton,
    problem: { ...problem, stiffness },
    constraints: new Constraints(space, problem.size, problem.prescriptions),
    blocks: presence.within(space.arena, space.blocks),
  };
}

/** Throws with status 3 if it can move freely. */
export function requireHeld(skeleton: Skeleton): void {
  const { space, problem, constraints, plates, faults, stages } = skeleton;
  if (stages) {
    plates?.requireAmong(new Presence(space, stages.initial).nodes);
    return requireSupportedStages(space, problem, stages, skeleton);
  }
  const ties = problem.ties?.flatMap((tie) => tie.restraints(0)) ?? [];
  requireSupport(space, constraints.fixed, [
    ...ties,
    ...faultRestraints(space, faults),
    ...(plates?.restraints() ?? []),
  ]);
}

/** Evaluates every value that a step would. */
export async function checkSkeleton(skeleton: Skeleton, moment: Moment): Promise<void> {
  const { space, problem, biot, constraints, plates, inSitu, inelastic } = skeleton;
  const contact = await porousContact(skeleton, undefined, { ...moment, time: 0 });
  await contact?.readLaws(moment);
  return space.arena.scopeAsync(async (scratch) => {
    const atStart = { ...moment, time: 0 };
    await integrate(space, problem.stiffness, undefined, atStart);
    await inelastic?.checkRock(atStart);
    await integrate(space, inSituLoads(space, inSitu, { biot }), undefined, atStart);
    await integrate(
      space,
      problem.loads.map(({ term }) => term),
      undefined,
      moment,
    );
    const vector = scratch.f64(constraints.fixed.length);
    await constraints.impose(vector, moment.time);
    plates?.addForces(vector, moment.time);
  });
}
