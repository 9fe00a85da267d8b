/** Reads a model's materials and boundaries for its physics. */
import { cellPosition } from "../mesh/geometry.js";
import { BOUNDARY, FACES_PREFIX, groupNamed } from "../mesh/groups.js";
import { cellCount, type Group, type Mesh } from "../mesh/mesh.js";
import type { Entries, FaceCondition, Physics, Property, Setting } from "../physics/physics.js";
import type { Tie } from "../physics/ties.js";
import { holdsOnAllRanks } from "../runtime/communicator.js";
import { atKey, badInput, type KeyPath } from "../runtime/errors.js";
import { formatPoint, listNames } from "../runtime/wording.js";
import { Coefficient, type Sampling } from "../spaces/coefficient.js";
import type { Prescription } from "../spaces/constraints.js";
import { pointLoadTerm } from "../spaces/point-load.js";
import { facesOfGroup, nodesOfGroup } from "../spaces/regions.js";
import {
  type Layer,
  SCALAR,
  stiffnessLayout,
  stressLayout,
  tensorLayout,
  vectorLayout,
} from "../spaces/source.js";
import type { Space } from "../spaces/space.js";
import { locateAll } from "./positions.js";
import type { CheckedModel, Entry, Value } from "./schema.js";
import { layerOf, prescribedLayer, type ValueContext } from "./sources.js";
import { wellsOf } from "./wells/index.js";

interface NamedGroup {
  readonly name: string;
  readonly group: Group;
  readonly path: KeyPath;
}

/** An entry of `materials` or `boundaries`, with its groups found. */
interface Placed<Given = Entry> {
  readonly entry: Given;
  readonly path: KeyPath;
  readonly groups: NamedGroup[];
}

/** The groups that the key at `path` names: one, a list or none. */
export function namedGroups(mesh: Mesh, names: Entry["group"], path: KeyPath): NamedGroup[] {
  return [names ?? []].flat().map((given, position) => {
    const own = Array.isArray(names) ? [...path, position] : path;
    return { name: String(given), group: atKey(own, () => groupNamed(mesh, String(given))), path: own };
  });
}

export function place<Given extends Pick<Entry, "group">>(
  mesh: Mesh,
  list: string,
  entries: Given[],
  isWanted: (entry: Given) => boolean = () => true,
): Placed<Given>[] {
  return entries.flatMap((entry, index) => {
    if (!isWanted(entry)) return [];
    const path = [list, index];
    return { entry, path, groups: namedGroups(mesh, entry.group, [...path, "group"]) };
  });
}

/** A group's cells or its faces, for a key that needs those. */
export function partOf<Part extends "cells" | "faces">(
  mesh: Mesh,
  { name, group, path }: NamedGroup,
  part: Part,
  need: string,
): NonNullable<Group[Part]> {
  const found = group[part];
  if (found) return found;
  const others = [...mesh.groups].filter(([, other]) => other[part]).map(([other]) => other);
  const choices = new Set(part === "faces" ? [...others, BOUNDARY] : others);
  const advice =
    part === "faces" && group.points
      ? `Write "${FACES_PREFIX}${name}" for the boundary faces between its points`
      : "Make one under mesh.groups";
  throw badInput(
    `${need} needs a group of ${part}, and "${name}" has none. ${advice}, or choose from: ${listNames(choices)}.`,
    path,
  );
}

type Sampled = Property & { readonly sampling: Sampling };

const LAYOUTS = {
  vector: vectorLayout,
  tensor: tensorLayout,
  stress: stressLayout,
  stiffness: stiffnessLayout,
};

function isOneNumber({ source }: Layer): boolean {
  if (source.type === "function") return false;
  return (source.type === "expressions" ? source.expressions.length : source.data.components) === 1;
}

function coefficientOf(
  layers: Layer[],
  { shape, check, sampling }: Sampled,
  dim: number,
  layerOfCell?: Int32Array,
): Coefficient {
  const isScalar = shape === "scalar" || (shape === "tensor" && layers.every(isOneNumber));
  const layout = isScalar ? SCALAR : LAYOUTS[shape](dim);
  return new Coefficient(layers, { layout, sampling, check: check?.(layout.components, dim), layerOfCell });
}

/** What an entry gives to a key, which may be `outer.inner`. */
function givenTo(key: string, entry: Entry): Value | undefined {
  const [outer, inner] = key.split(".");
  return inner ? (entry[outer] as Entry | undefined)?.[inner] : entry[outer];
}

function materialOf(
  context: ValueContext,
  materials: Placed[],
  key: string,
  property: Sampled,
  standIn: Value | undefined = property.default,
): Coefficient {
  const { mesh } = context;
  const dim = mesh.spaceDim;
  const given = materials.filter(({ entry }) => givenTo(key, entry) !== undefined);
  const layers = given.map(({ entry, path }) => {
    const value = property.choices?.indexOf(givenTo(key, entry) as string) ?? givenTo(key, entry)!;
    return layerOf(context, value, property, [...path, ...key.split(".")]);
  });
  // A value that later entries override is checked all the same.
  for (const layer of layers) coefficientOf([layer], property, dim);

  const everywhere = given.findLastIndex(({ groups }) => groups.length === 0);
  const fallback =
    standIn === undefined ? undefined : layerOf(context, standIn, property, ["materials", key]);
  const base = layers[everywhere] ?? fallback;
  const regional = given.slice(everywhere + 1);
  if (base && regional.length === 0) return coefficientOf([base], property, dim);

  const used = [...(base ? [base] : []), ...layers.slice(everywhere + 1)];
  const layerOfCell = new Int32Array(cellCount(mesh)).fill(base ? 0 : -1);
  regional.forEach(({ groups }, index) => {
    for (const { group } of groups)
      for (const cell of group.cells!) layerOfCell[cell] = index + (base ? 1 : 0);
  });
  const bare = layerOfCell.indexOf(-1);
  if (bare >= 0) {
    const where = given.length > 0 ? ` to the cell at ${formatPoint(cellPosition(mesh, bare))}` : "";
    throw badInput(
      `no entry gives ${key}${where}. Add it to an entry with no group, which holds everywhere.`,
      ["materials"],
    );
  }
  return coefficientOf(used, property, dim, layerOfCell);
}

function latestEntryOf(mesh: Mesh, materials: Placed[], key: string): Int32Array | undefined {
  const given = materials.filter(({ entry }) => givenTo(key, entry) !== undefined);
  if (given.length === 0) return undefined;
  const latest = new Int32Array(cellCount(mesh)).fill(-1);
  for (const { path, groups } of given) {
    const index = path.at(-1) as number;
    if (groups.length === 0) latest.fill(index);
    for (const { group } of groups) for (const cell of group.cells!) latest[cell] = index;
  }
  return latest;
}

function checkBoundaryKeys({ entry, path }: Placed, properties: Physics["boundaries"]): void {
  const given = Object.keys(properties).filter((key) => entry[key] !== undefined);
  if (given.length === 0)
    throw badInput(`gives no condition. Add one of: ${listNames(Object.keys(properties))}.`, path);
  for (const key of given) {
    const { needs } = properties[key];
    if (needs && !given.includes(needs)) throw badInput(`needs ${needs} beside it.`, [...path, key]);
  }
}

type Lists = Record<"materials" | "boundaries" | "loads", Placed[]>;

function entriesOf(
  { method }: CheckedModel,
  physics: Physics,
  space: Space,
  context: ValueContext,
  { materials, boundaries, loads }: Lists,
): Entries {
  const { mesh } = context;
  const sampled = (property: Property): Sampled => ({
    ...property,
    sampling: property.isLoad ? method.load : method.coefficients,
  });
  const having = (key: string): Placed[] => boundaries.filter(({ entry }) => entry[key] !== undefined);

  const prescriptions = (key: string): Prescription[] =>
    having(key).flatMap(({ entry, path, groups }) => {
      const layer = prescribedLayer(context, entry[key]!, physics.boundaries[key], [...path, key]);
      return groups.map(({ name, group, path: groupPath }) => {
        const nodes = atKey(groupPath, () => nodesOfGroup(space, group));
        if (holdsOnAllRanks(space.arena.runtime.communicator, nodes.length === 0))
          throw badInput(`"${name}" has no node of any cell.`, groupPath);
        return { ...layer, group: name, nodes };
      });
    });

  const faceConditions = (key: string): FaceCondition[] =>
    having(key).flatMap(({ entry, path, groups }) => {
      const beside = (other: string): Coefficient | undefined => {
        const [value, property] = [entry[other], sampled(physics.boundaries[other])];
        return value === undefined
          ? undefined
          : coefficientOf([layerOf(context, value, property, [...path, other])], property, mesh.spaceDim);
      };
      const taken = new Set<number>();
      return groups.map((named) => {
        const faces = partOf(mesh, named, "faces", key);
        return {
          group: named.name,
          blocks: atKey(named.path, () => facesOfGroup(space, faces, taken)),
          value: beside(key)!,
          beside,
        };
      });
    });

  const groupValues: Entries["groupValues"] = (key) =>
    having(key).map(({ entry, path, groups }) => {
      const property = sampled(physics.boundaries[key]);
      const layer = layerOf(context, entry[key]!, property, [...path, key]);
      const value = coefficientOf([layer], property, mesh.spaceDim);
      return groups.map((named) => ({ ...named, value, faces: () => partOf(mesh, named, "faces", key) }));
    });

  const pointLoads: Entries["pointLoads"] = (options) => {
    const located = locateAll(
      space.mesh,
      context.scope,
      loads.map(({ entry, path }) => ({ given: entry.at as (number | string)[], path: [...path, "at"] })),
      { communicator: space.arena.runtime.communicator },
    );
    return loads.map(({ entry, path }, index) => {
      const { key, ...property } = physics.pointLoad!;
      const { position, location } = located[index];
      return {
        term: pointLoadTerm(
          space,
          position,
          location,
          layerOf(context, entry[key]!, property, [...path, key]),
          options,
        ),
      };
    });
  };

  const materialOr = (key: string, fallback?: Value): Coefficient =>
    materialOf(context, materials, key, sampled(physics.materials[key]), fallback);
  const latestEntry: Entries["latestEntry"] = (key) => latestEntryOf(mesh, materials, key);
  return {
    material: (key) => materialOr(key),
    materialOr,
    latestEntry,
    prescriptions,
    faceConditions,
    groupValues,
    pointLoads,
  };
}

export function settingOf(
  model: CheckedModel,
  physics: Physics,
  space: Space,
  context: ValueContext,
  ties: readonly Tie[],
  isWanted?: (entry: Entry) => boolean,
): Setting<Record<string, unknown>, Record<string, unknown>> {
  const { mesh } = context;
  const materials = place(mesh, "materials", model.materials, isWanted);
  const boundaries = place(mesh, "boundaries", model.boundaries, isWanted);
  const loads = place(mesh, "loads", model.loads ?? []);
  for (const { groups } of materials) for (const named of groups) partOf(mesh, named, "cells", "a material");
  for (const boundary of boundaries) checkBoundaryKeys(boundary, physics.boundaries);

  const where: Setting<unknown>["where"] = (test) => {
    const passing = (list: Placed[]): Placed[] => list.filter(({ entry, path }) => test(entry, path));
    return entriesOf(model, physics, space, context, {
      materials: passing(materials),
      boundaries: passing(boundaries),
      loads: passing(loads),
    });
  };
  const option: Setting<unknown>["option"] = (key, property) => {
    const path = [key].flat();
    const value = path.reduce((within, step) => (within as Entry | undefined)?.[step], model as unknown);
    if (value === undefined) return undefined;
    const layer = layerOf(context, value as Value, property, path);
    return coefficientOf([layer], { ...property, sampling: "quadrature" }, mesh.spaceDim);
  };
  return {
    ...where(() => true),
    where,
    option,
    mesh: context.unrefined ?? mesh,
    space,
    options: model,
    scope: context.scope,
    method: model.method,
    transient: model.time !== undefined,
    ties,
    wells: wellsOf(
      model,
      context.unrefined ?? mesh,
      context.scope,
      physics.wells?.controls,
      space.arena.runtime.communicator,
      context.whole,
    ),
    whole: context.whole,
    fractures: context.cut?.fractures,
  };
}

/** An entry is read on each mesh to which it gives something, and so needs its groups there. */
export function settingOnTwoMeshes(
  model: CheckedModel,
  physics: Physics,
  space: Space,
  { flowMesh, ...context }: ValueContext & { flowMesh: Mesh },
  ties: readonly Tie[],
): ReturnType<typeof settingOf> {
  const isOfFlow = (key: string): boolean => physics.flowKeys!.some((own) => own.split(".")[0] === key);
  const given = (entry: Entry): string[] => Object.keys(entry).filter((key) => key !== "group");
  const isOfSolid = (entry: Entry): boolean => given(entry).length === 0 || !given(entry).every(isOfFlow);
  return {
    ...settingOf({ ...model, wells: undefined }, physics, space, context, ties, isOfSolid),
    onFlowMesh: settingOf(model, physics, space, { scope: context.scope, mesh: flowMesh }, [], (entry) =>
      given(entry).some(isOfFlow),
    ),
  };
}
