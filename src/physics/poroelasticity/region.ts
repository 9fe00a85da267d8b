/** The cells that hold fluid, and the flow through those of them that are permeable. */
import { selectCells } from "../../mesh/cell-set.js";
import { cellPosition } from "../../mesh/geometry.js";
import { flaggedIndices, groupNamed } from "../../mesh/groups.js";
import { cellCount, type CellSet, type Mesh, pickData, SEED_ARRAY } from "../../mesh/mesh.js";
import { locateEntities } from "../../mesh/topology.js";
import { holdsOnAllRanks, holdsOnAnyRank } from "../../runtime/communicator.js";
import { atKey, badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import { numbersFrom } from "../../spaces/cells/complex.js";
import { overCells } from "../../spaces/cells/points.js";
import { Coefficient } from "../../spaces/coefficient.js";
import { constantLayer, uniformValues } from "../../spaces/source.js";
import { positiveDefinite } from "../checks.js";
import type { GroupValue, Setting } from "../physics.js";

export type FlowSetting = Setting<{
  gravity?: unknown;
  flow?: { group?: string | number | (string | number)[]; mesh?: unknown };
}>;

/** Cells are those of `whole.mesh`, ascending. */
export interface FlowRegion {
  readonly whole: FlowSetting;
  /** Whether its cells are not those of the solid. */
  readonly hasOwnMesh: boolean;
  /** Those that hold fluid and have no permeability. */
  readonly tight: Int32Array;
  /** Those through which it flows. */
  readonly open: Int32Array;
  /** For each cell of the mesh, the size of its permeability; NaN where it holds no fluid. */
  readonly permeability: Float64Array;
  /** On a mesh of the open cells alone, as Darcy flow reads it. */
  readonly inOpen: FlowSetting;
  /** Those with a pressure, and then those with an inflow, that the flow reaches on any rank. */
  readonly groups: readonly string[];
  readonly warnings: string[];
}

function groupCells({ mesh, options, space }: FlowSetting): Int32Array {
  if (options.flow?.group === undefined) return numbersFrom(0, cellCount(mesh));
  const isWet = new Uint8Array(cellCount(mesh));
  for (const name of [options.flow.group].flat()) {
    const { cells } = atKey(["flow", "group"], () => groupNamed(mesh, String(name)));
    if (holdsOnAllRanks(space.arena.runtime.communicator, !cells?.length))
      throw badInput(`"${name}" has no cells. Make a group of them under mesh.groups.`, ["flow", "group"]);
    for (const cell of cells ?? []) isWet[cell] = 1;
  }
  return flaggedIndices(isWet);
}

/** A material's value in some cells. The others need none, and have `unread`. */
export function materialIn(setting: FlowSetting, key: string, cells: Int32Array, unread = 0): Coefficient {
  const entries = setting.latestEntry(key);
  return entries && cells.every((cell) => entries[cell] >= 0)
    ? setting.materialOr(key, unread)
    : setting.material(key);
}

/** Where fluid flows, a zero that holds elsewhere is never read, and one that is read is refused. */
function definite({ layers, options }: Coefficient, dim: number): Coefficient {
  const isZero = (layer: (typeof layers)[number]): boolean =>
    uniformValues(layer.source, 0)?.every((value) => value === 0) ?? false;
  return new Coefficient(
    layers.map((layer) => (isZero(layer) ? constantLayer(1) : layer)),
    { ...options, check: positiveDefinite(options.layout!.components, dim) },
  );
}

export function subMesh(mesh: Mesh, cells: Int32Array): Mesh {
  if (cells.length === cellCount(mesh)) return mesh;
  const seeds = new Map([...mesh.cellData].filter(([name]) => name === SEED_ARRAY));
  const none = { groups: new Map(), pointData: new Map() };
  return { ...mesh, ...none, cells: selectCells(mesh.cells, cells), cellData: pickData(seeds, cells) };
}

function facesIn(mesh: Mesh, faces: CellSet): CellSet {
  const { cells } = locateEntities(mesh, "faces", faces);
  return selectCells(faces, flaggedIndices(cells.map((cell) => cell + 1)));
}

function restricted(
  whole: FlowSetting,
  open: Int32Array,
  warnings: string[],
): Pick<FlowRegion, "inOpen" | "groups"> {
  const { communicator } = whole.space.arena.runtime;
  const reached = new Set<string>();
  const mesh = subMesh(whole.mesh, open);
  const conditions = new Map(
    ["pressure", "inflow"].map((key) => {
      const within = (given: GroupValue): GroupValue[] => {
        if (mesh === whole.mesh && communicator.ranks === 1) {
          reached.add(given.name);
          return [given];
        }
        const faces = facesIn(mesh, given.faces());
        const hasFaces = faces.kinds.length > 0;
        if (holdsOnAnyRank(communicator, hasFaces)) reached.add(given.name);
        else warnings.push(`no fluid flows in the cells at "${given.name}", so its ${key} has no effect.`);
        return hasFaces ? [{ ...given, group: { faces }, faces: () => faces }] : [];
      };
      return [key, whole.groupValues(key).map((groups) => groups.flatMap(within))];
    }),
  );
  const inOpen: FlowSetting = {
    ...whole,
    mesh,
    groupValues: (key) => conditions.get(key)!,
    material(key) {
      if (key === "convection") return new Coefficient([constantLayer(0)]);
      const given = key === "viscosity" ? whole.material(key) : materialIn(whole, key, open);
      const own = mesh === whole.mesh ? given : overCells(whole.mesh, given, open);
      return key === "permeability" ? definite(own, mesh.dim) : own;
    },
  };
  return { inOpen, groups: [...reached] };
}

/** A cell that never drains has no steady state under a source, and loses nothing by a reaction. */
async function refuseTermsInTight(whole: FlowSetting, cells: Int32Array): Promise<void> {
  for (const key of cells.length === 0 ? [] : whole.transient ? ["reaction"] : ["reaction", "source"]) {
    const values = await valuesInCells(whole.space.arena, whole.mesh, whole.material(key), { cells });
    const cell = cells[values.findIndex((value) => value !== 0)];
    if (cell === undefined) continue;
    throw badInput(
      `the cell at ${formatPoint(cellPosition(whole.mesh, cell))} has no permeability. Give this to a group of permeable cells${key === "source" ? ", or add time" : ""}.`,
      ["materials", whole.latestEntry(key)![cell], key],
    );
  }
}

export async function flowRegion(whole: FlowSetting): Promise<FlowRegion> {
  const { present } = whole;
  const wet = present ? groupCells(whole).filter((cell) => present[cell]) : groupCells(whole);
  if (present && wet.length === 0)
    throw badInput("at some time, no cell that holds fluid is there. Keep one.", ["stages"]);
  const given = materialIn(whole, "permeability", wet);
  const values = await valuesInCells(whole.space.arena, whole.mesh, given, { cells: wet });
  const stride = values.length / wet.length;
  const permeability = new Float64Array(cellCount(whole.mesh)).fill(NaN);
  wet.forEach((cell, i) => (permeability[cell] = values[i * stride]));
  const [tight, open] = [
    wet.filter((cell) => permeability[cell] === 0),
    wet.filter((cell) => permeability[cell] > 0),
  ];
  await refuseTermsInTight(whole, tight);
  const warnings: string[] = [];
  return {
    whole,
    hasOwnMesh: whole.options.flow?.mesh !== undefined,
    tight,
    open,
    permeability,
    ...restricted(whole, open, warnings),
    warnings,
  };
}
