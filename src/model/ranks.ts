/** What a run on several ranks does beside solving: what it refuses, what it tells of the whole, and what each shows. */
import { selectCells } from "../mesh/cell-set.js";
import { describeMesh, type MeshSummary } from "../mesh/describe.js";
import { totalMeasure } from "../mesh/geometry.js";
import { isStandard } from "../mesh/kinds.js";
import { cellNodes, countKinds, type Mesh, pickItems, pointCount } from "../mesh/mesh.js";
import { OWNERSHIP_ARRAY } from "../mesh/ownership.js";
import { meshOfCells, ownCells, pointsOfCells } from "../mesh/part.js";
import type { Physics } from "../physics/physics.js";
import { PHYSICS } from "../physics/table.js";
import {
  type Communicator,
  holdsOnAllRanks,
  largestOverRanks,
  totalOverRanks,
} from "../runtime/communicator.js";
import { badInput, notOnRanks } from "../runtime/errors.js";
import { listNames } from "../runtime/wording.js";
import { ownItems } from "../spaces/halos.js";
import type { Space } from "../spaces/space.js";
import type { FieldInfo, Frame } from "./result.js";
import type { CheckedModel } from "./schema.js";

const SINGLE_PROCESS_KEYS = ["given", "adapt", "fractures", "faults", "interfaces"];

export function requireFitForRanks(model: CheckedModel, physics: Physics): void {
  if (!physics.spansRanks) {
    const others = PHYSICS.filter(({ spansRanks }) => spansRanks).map(({ name }) => name);
    throw badInput(
      `${physics.name} does not run on several ranks; those that do are ${listNames(others)}. Run the model in one process, without mpirun.`,
      ["physics"],
    );
  }
  const key = SINGLE_PROCESS_KEYS.find((name) => (model as unknown as Record<string, unknown>)[name]);
  if (key) throw notOnRanks(`a model with ${key}`, [key]);
  if (model.stages && physics.name !== "elasticity") throw notOnRanks("a flow with stages", ["stages"]);
  if ((model as { flow?: { mesh?: unknown } }).flow?.mesh)
    throw notOnRanks("a flow on a mesh of its own", ["flow", "mesh"]);
  if (model.output.condition) throw notOnRanks("the condition estimate", ["output", "condition"]);
}

/** The model with the method that the whole mesh calls for, where a rank's part alone would not tell. */
export function withAgreedMethod(
  model: CheckedModel,
  physics: Physics,
  part: Mesh,
  communicator: Communicator,
): CheckedModel {
  const { method } = model;
  const kinds = [...countKinds(part.cells).keys()];
  const allStandard = holdsOnAllRanks(communicator, kinds.every(isStandard));
  if (!allStandard) return method.type ? model : { ...model, method: { ...method, type: "vem" } };
  if (!physics.leastOrder || method.order !== undefined || method.type === "vem") return model;
  const least = physics.leastOrder(part, model, communicator);
  const order = largestOverRanks(communicator, Math.max(least, ...kinds.map((kind) => kind.order)));
  return { ...model, method: { ...method, order } };
}

export function describeWholeMesh(input: Mesh, { cellHalo }: Space): MeshSummary {
  if (!cellHalo) return describeMesh(input);
  const ghosts = { ...input, cells: selectCells(input.cells, cellHalo.ghosts) };
  const ownPoints = ownItems(cellHalo, pointCount(input), (cell) => cellNodes(input.cells, cell));
  const total = (count: number): number => totalOverRanks(cellHalo.communicator, count);
  const described = describeMesh(input);
  return {
    ...described,
    points: total(ownPoints.reduce((count, isOwn) => count + isOwn, 0)),
    cells: total(cellHalo.ownCount),
    measure: total(described.measure - totalMeasure(ghosts)),
  };
}

/** A mesh as a result has it, and the frames on it. */
export interface Piece {
  readonly mesh: Mesh;
  restrict(frame: Frame): Frame;
}

/** A rank's own cells, with the cell array `rank`. */
export function ownPiece(part: Mesh, fields: readonly FieldInfo[], rank: number): Piece {
  const cell = ownCells(part);
  const kept = { cell, point: pointsOfCells(part, cell) };
  const given = new Map([...part.cellData].filter(([name]) => name !== OWNERSHIP_ARRAY));
  const mesh = meshOfCells({ ...part, cellData: given, groups: new Map() }, cell);
  const cellData = new Map(mesh.cellData).set("rank", {
    components: 1,
    values: new Float64Array(cell.length).fill(rank),
  });
  return {
    mesh: { ...mesh, cellData },
    restrict({ time, values }) {
      const picked = fields.map(({ name, components, location }) => [
        name,
        pickItems({ components, values: values[name] }, kept[location]).values,
      ]);
      return { time, values: Object.fromEntries(picked) };
    },
  };
}
