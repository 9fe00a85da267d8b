/** From a model to a problem that is ready to be solved: all that `run` and `check` share. */
import { Scope } from "../expression/compile.js";
import type { Expression } from "../expression/expression.js";
import type { ReservoirDeck } from "../formats/eclipse/read-deck.js";
import type { FileReader } from "../formats/files.js";
import { withBudget, withMostCells } from "../mesh/capacity.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";
import { refine } from "../mesh/refine/refine.js";
import { FAULT_FIELDS } from "../physics/faults/faults.js";
import { nodalProblem } from "../physics/nodal-problem.js";
import type { Entries, LinearProblem } from "../physics/physics.js";
import type { PosedProblem, Problem, Step } from "../physics/problem.js";
import { PHYSICS } from "../physics/table.js";
import type { Arena } from "../runtime/arena.js";
import { totalOverRanks } from "../runtime/communicator.js";
import type { Monitor } from "../runtime/monitor.js";
import { withHalos } from "../spaces/halos.js";
import { checkImposition } from "../spaces/imposition.js";
import { lagrangeSpace } from "../spaces/lagrange.js";
import type { Source } from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import { faultsOf, findFaults } from "./faults.js";
import { DeckVectors } from "./deck/vectors.js";
import { ModelDivision } from "./division.js";
import { describeFields, exactFields, initialValues, unknownsPerNode } from "./fields.js";
import { buildFlowMesh } from "./flow-region.js";
import { forecastMemory, requireMemory } from "./footprint.js";
import { cutByFractures, type Fractured } from "./fractures/index.js";
import { solveGiven, type SolveGiven } from "./given.js";
import { type Limits, requireFewSamples, requireWithin, stepsWithinSamples } from "./limits.js";
import { findSeams, interfaceTies, openSeams } from "./interfaces.js";
import { buildMesh } from "./mesh/index.js";
import { discretise } from "./method.js";
import { describeWholeMesh, requireFitForRanks, withAgreedMethod } from "./ranks.js";
import type { FieldInfo } from "./result.js";
import { Sampler } from "./sampling.js";
import { type CheckedModel, checkModel } from "./schema.js";
import { settingOf, settingOnTwoMeshes } from "./setting.js";

import { springTies } from "./springs.js";
import { stagesOf, withStageTimes } from "./stages.js";
import type { Summary } from "./summary.js";
import { plannedSteps, type Timetable, timetableOf } from "./time.js";

/** Below this size, starting threads costs more than they save. */
const FEWEST_BYTES_FOR_THREADS = 12e6;

export interface Surroundings {
  readonly arena: Arena;
  readonly monitor: Monitor;
  readonly readFile: FileReader;
  readonly limits: Limits;
  /** Whether the caller asked for a number of threads, and so gets them whatever the size. */
  readonly insistOnThreads: boolean;
  readonly solveEarlier: SolveGiven;
  /** For a model that is given to another: the fields of those before it. */
  readonly inherited?: ReadonlyMap<string, Source>;
  /** For a model that was made from one. */
  readonly deck?: ReservoirDeck;
}

export interface Prepared {
  readonly model: CheckedModel;
  readonly space: Space;
  /** For a model with fractures. */
  readonly cut?: Fractured;
  /** As the physics defines it. */
  readonly problem: LinearProblem | Problem;
  readonly posed: PosedProblem;
  /** Its materials and conditions. */
  readonly entries: Entries;
  readonly fields: readonly FieldInfo[];
  /** Those that faults would have. */
  readonly faultFields: readonly FieldInfo[];
  /** Absent for a model without `time`. */
  readonly timetable?: Timetable;
  /** As planned. Absent also where they are adaptive. */
  readonly steps?: readonly Step[];
  /** The names of the fields that are solved for. */
  readonly unknownFields: readonly string[];
  readonly exact: ReadonlyMap<string, Expression[]>;
  readonly sampler: Sampler;
  /** For a model that was made from a deck. */
  readonly vectors?: DeckVectors;
  readonly estimatedBytes: number;
  readonly facts: Pick<Summary, "physics" | "method" | "mesh" | "cut" | "unknowns" | "given">;
}

/** At which the first step ends. */
export function firstTime({ timetable, steps }: Pick<Prepared, "timetable" | "steps">): number {
  return steps?.[0].time ?? (timetable ? Math.min(timetable.lengths[0], timetable.landings[0].time) : 0);
}

export async function prepare(
  given: unknown,
  { arena, monitor, readFile, limits, insistOnThreads, solveEarlier, inherited, deck }: Surroundings,
): Promise<Prepared> {
  let model = withStageTimes(checkModel(given));
  const named = PHYSICS.find(({ name }) => name === model.physics)!;
  const physics = named.variantFor?.(model) ?? named;
  const { communicator } = arena.runtime;
  if (communicator.ranks > 1) requireFitForRanks(model, physics);
  checkImposition(model.method, model.solver.method);
  const possible = typeof physics.fields === "function" ? physics.fields(model) : physics.fields;
  const declared = possible.filter((field) => field.when?.(model) ?? true);
  const scope = new Scope(model.parameters);
  requireFewSamples(limits, model.output, 0);

  await monitor.enter("mesh");
  const keepsCurves = physics.discretiseCells !== undefined;
  const division = communicator.ranks > 1 ? new ModelDivision(model, physics, scope) : undefined;
  const discretiseOn = (own: Mesh): ReturnType<typeof discretise> =>
    discretise(own, physics, model, unknownsPerNode(declared, own.spaceDim));
  const forecast = forecastMemory(model, (small) => discretiseOn(small).estimate, arena.runtime);
  const input = withBudget({ cells: limits.cells, forecast }, () =>
    buildMesh(model.mesh, { scope, readFile, keepsCurves, communicator, division }),
  );
  const whole = division?.numbersInWhole(input);
  requireWithin(limits, "cells", cellCount(input), ["mesh"]);
  await monitor.enter("assemble");
  const cut = withMostCells(limits.cells, () => cutByFractures(input, model, { scope, readFile }));
  const mesh = cut?.mesh ?? input;
  for (const warning of mesh.warnings) monitor.warn(warning);
  if (communicator.ranks > 1) model = withAgreedMethod(model, physics, mesh, communicator);
  const discretisation = discretiseOn(mesh);
  const { elements, refined } = discretisation;
  const flowMesh = withMostCells(limits.cells, () => buildFlowMesh(model, mesh, { scope, readFile }));
  if (flowMesh) requireWithin(limits, "cells", cellCount(flowMesh), ["flow", "mesh"]);
  for (const warning of flowMesh?.warnings ?? []) monitor.warn(warning);
  const estimate =
    physics.estimate?.(discretisation.estimate, mesh, model.method, model, flowMesh) ??
    discretisation.estimate;
  for (const warning of discretisation.warnings ?? []) monitor.warn(warning);
  requireWithin(limits, "order", elements.order, ["method", "order"]);
  requireMemory(model, estimate, arena.runtime);

  if (insistOnThreads || estimate.bytes > FEWEST_BYTES_FOR_THREADS) await arena.runtime.startThreads();
  const interfaces = findSeams(mesh, "interfaces", model.interfaces ?? [], "an interface");
  const faults = findFaults(mesh, model);
  const opened = openSeams(mesh, [...interfaces, ...faults]);
  const seals = faults.filter(({ entry }) => entry.sealing);
  const forFlow = seals.length === faults.length ? opened : openSeams(mesh, [...interfaces, ...seals]);
  const earlier = await solveGiven(model, cut?.uncut ?? forFlow.mesh, solveEarlier, monitor);
  const meshed = refined ? refine(opened.mesh) : opened.mesh;
  const space = withHalos(discretisation.space?.(arena, meshed) ?? lagrangeSpace(arena, meshed, elements));
  await monitor.checkpoint();
  const context = {
    scope,
    ...opened,
    mesh: space.input,
    unrefined: refined ? opened.mesh : undefined,
    given: inherited ?? earlier.fields,
    cut,
    whole,
  };
  const ties = [...interfaceTies(space, context, interfaces), ...springTies(space, context, model)];
  const settingOn = (own?: typeof opened): ReturnType<typeof settingOf> =>
    settingOf(model, physics, space, { ...context, ...own }, ties);
  const setting = {
    ...(flowMesh ? settingOnTwoMeshes(model, physics, space, { ...context, flowMesh }, ties) : settingOn()),
    stages: stagesOf(context, model, communicator),
    faults: faultsOf(space, context, faults, () => settingOn(forFlow)),
  };
  const defined = await physics.define(setting);
  const problem = "pose" in defined ? defined : nodalProblem(space, defined);
  requireWithin(limits, "unknowns", problem.unknowns, ["mesh"]);
  const asked = model.time && timetableOf(model.time, scope, problem, limits.steps);
  const steps = asked && !asked.aims ? plannedSteps(asked) : undefined;
  requireFewSamples(limits, model.output, steps?.length ?? asked?.landings.length ?? 0);
  // Adaptive steps cannot be counted ahead, so they end where the samples do.
  const timetable = asked && {
    ...asked,
    mostSteps: Math.min(asked.mostSteps, stepsWithinSamples(limits, model.output)),
  };
  const initial = physics.initial ? [] : initialValues(model, declared, space, problem, context);
  const exact = exactFields(model, declared, context);

  await monitor.enter("output");
  const fields = describeFields(declared, mesh.spaceDim, scope, deck !== undefined);
  const sampler = new Sampler(space.mesh, fields, model.output, scope, monitor, communicator);
  const vectors = deck && new DeckVectors(deck, Object.keys(model.wells ?? {}), whole);
  for (const warning of vectors?.warnings ?? []) monitor.warn(warning);
  const method = {
    type: discretisation.type,
    order: elements.order,
    ...discretisation.facts,
    ...problem.facts,
  };
  const facts = {
    physics: physics.name,
    method,
    mesh: { ...describeWholeMesh(input, space), ...(problem.measure && { measure: problem.measure }) },
    ...(cut && {
      cut: { cells: cut.beside ? cellCount(mesh) : 0, fractureCells: cut.fractures.fractureOf.length },
    }),
    unknowns: totalOverRanks(communicator, problem.unknowns),
    ...(model.given && { given: earlier.summaries }),
  };

  await monitor.enter("assemble");
  const posed = await problem.pose(initial, { time: firstTime({ timetable, steps }), monitor });
  return {
    model,
    space,
    cut,
    problem: defined,
    posed,
    entries: setting,
    fields,
    faultFields: describeFields(FAULT_FIELDS, mesh.spaceDim, scope),
    timetable,
    steps,
    unknownFields: declared.filter(({ isUnknown }) => isUnknown).map(({ name }) => name),
    exact,
    sampler,
    vectors,
    estimatedBytes: estimate.bytes,
    facts,
  };
}
