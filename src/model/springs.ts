/** A model's `springs`. */
import * as z from "zod";
import { parseQuantity, parseUnit, sameDimension } from "../expression/units.js";
import { groupNamed } from "../mesh/groups.js";
import type { Group } from "../mesh/mesh.js";
import { notNegative } from "../physics/checks.js";
import {
  meanRotation,
  type MeanRotation,
  relativeRotation,
  rotationalSpring,
} from "../physics/rotational-spring.js";
import { elasticTie, pointBlock, type Tie, type TieStiffness } from "../physics/ties.js";
import { gatherData, holdsOnAllRanks } from "../runtime/communicator.js";
import { atKey, badInput, formatPath, type KeyPath, notOnRanks } from "../runtime/errors.js";
import { keys } from "../runtime/schema.js";
import { formatCount, formatNumber, formatPoint } from "../runtime/wording.js";
import { Coefficient } from "../spaces/coefficient.js";
import { facesOfGroup, nearestNode, nodesOfGroup } from "../spaces/regions.js";
import { vectorLayout } from "../spaces/source.js";
import { type Block, nodePosition, type Space } from "../spaces/space.js";
import { lumpedSchema } from "./interfaces.js";
import type { CheckedModel } from "./schema.js";
import { partOf } from "./setting.js";
import { layerOf, type ValueContext } from "./sources.js";
import { componentsSchema, groupNameSchema, pointSchema, scalarSchema } from "./values.js";

const perAxis = (description: string): z.ZodOptional<z.ZodType<PerAxis>> =>
  z
    .union([z.number(), z.string(), z.array(scalarSchema).min(1), componentsSchema])
    .optional()
    .describe(`${description} One value, or one for each axis.`);

type Scalar = z.output<typeof scalarSchema>;
type PerAxis = Scalar | Scalar[] | z.output<typeof componentsSchema>;

const springSchema = keys({
  name: z.string().min(1).optional().describe("Its name among the summary's groups; by default its group's."),
  at: pointSchema.optional().describe("The position of the node that it holds."),
  group: groupNameSchema.optional().describe("The group that it holds, instead of at."),
  to: z
    .union([z.string(), z.int(), pointSchema])
    .optional()
    .describe("Its other end, a position or a group; the ground if left out."),
  stiffness: perAxis("The force for a unit of displacement, at each node."),
  stiffnessPerArea: perAxis("The traction for a unit of displacement, on the group's faces."),
  rotationalStiffness: perAxis("The moment for a radian of the group's mean rotation."),
  direction: pointSchema.optional().describe("The line along which a single stiffness acts."),
  lumped: lumpedSchema,
});

export const springsSchema = z.array(springSchema).optional().describe("Linear springs. They add up.");

export type SpringEntry = z.output<typeof springSchema>;

const STIFFNESS_UNITS = { stiffness: "N/m", stiffnessPerArea: "Pa/m" };
const PER_ANGLE = "N m/rad";
/** A position this near to a node, as a part of the distance to the next one, is at it. */
const AT_NODE = 1e-3;

const lengthOf = (vector: number[]): number =>
  Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));

function isPerAngle(value: Scalar): boolean {
  const quantity = typeof value === "string" ? parseQuantity(value, () => true) : undefined;
  return quantity !== undefined && sameDimension(quantity.dimension, parseUnit(PER_ANGLE).dimension);
}

/** Reads one entry. */
class Spring {
  private readonly name: string;
  private readonly dim: number;

  constructor(
    private readonly space: Space,
    private readonly context: ValueContext,
    private readonly parameters: Record<string, Scalar>,
    private readonly entry: SpringEntry,
    private readonly path: KeyPath,
  ) {
    this.name = String(entry.name ?? entry.group ?? formatPath(path));
    this.dim = space.mesh.dim;
  }

  ties(): Tie[] {
    const { at, group, stiffness, stiffnessPerArea, rotationalStiffness, direction, lumped } = this.entry;
    if ((at === undefined) === (group === undefined))
      throw badInput("give either at, the position of a node, or group.", this.path);
    if ((stiffness ?? stiffnessPerArea ?? rotationalStiffness) === undefined)
      throw badInput("give stiffness, stiffnessPerArea or rotationalStiffness.", this.path);
    if (lumped !== undefined && stiffnessPerArea === undefined)
      throw this.refuse("lumped", "applies to stiffnessPerArea only. Leave it out.");
    if (direction && (stiffness ?? stiffnessPerArea) === undefined)
      throw this.refuse("direction", "applies to stiffness and stiffnessPerArea only. Leave it out.");
    const reaching = (["to", "rotationalStiffness"] as const).find((key) => this.entry[key] !== undefined);
    if (this.space.halo && reaching) throw notOnRanks(`a spring with ${reaching}`, [...this.path, reaching]);
    return [
      ...(stiffness === undefined ? [] : [this.atNodes()]),
      ...(stiffnessPerArea === undefined ? [] : [this.overFaces()]),
      ...(rotationalStiffness === undefined ? [] : [this.rotational(rotationalStiffness)]),
    ];
  }

  private refuse(key: keyof SpringEntry, message: string): Error {
    return badInput(message, [...this.path, key]);
  }

  private vector(key: "at" | "to" | "direction", units: string[]): number[] {
    const given = this.entry[key] as Scalar[];
    if (given.length !== this.dim)
      throw this.refuse(key, `needs ${this.dim} coordinates on this mesh; found ${given.length}.`);
    return given.map((value, axis) =>
      atKey([...this.path, key, axis], () => this.context.scope.number(value, units)),
    );
  }

  private group(key: "group" | "to", need: string): Group {
    const given = this.entry[key];
    if (given === undefined || Array.isArray(given))
      throw this.refuse(key === "group" ? "at" : key, `${need} needs a group, not a position.`);
    return atKey([...this.path, key], () => groupNamed(this.context.mesh, String(given)));
  }

  /** One, or none on a rank that does not hold it. */
  private nodesAt(key: "at" | "to"): Int32Array {
    const { space } = this;
    const position = this.vector(key, ["m"]);
    const all = new Int32Array(space.nodeCount).map((_, node) => node);
    const { node, distance } = nearestNode(space, position, all);
    const next = nearestNode(
      space,
      position,
      all.filter((other) => other !== node),
    );
    const own = nodePosition(space, node);
    const isAt = distance < AT_NODE * next.distance;
    const found = gatherData(space.arena.runtime.communicator, {
      distance,
      isAt,
      nearest: own,
      isDoubled: nodePosition(space, next.node).every((x, axis) => x === own[axis]),
    });
    if (found.some((other) => other.isAt)) return Int32Array.from(isAt ? [node] : []);
    const { nearest, isDoubled } = found.reduce((best, other) =>
      other.distance < best.distance ? other : best,
    );
    throw this.refuse(
      key,
      isDoubled
        ? `the mesh has several nodes at ${formatPoint(nearest)}, as on an interface. Choose a node beside it.`
        : `no node is at ${formatPoint(position)}. The nearest is at ${formatPoint(nearest)}.`,
    );
  }

  private nodes(key: "at" | "group" | "to"): Int32Array {
    if (key !== "group" && Array.isArray(this.entry[key])) return this.nodesAt(key);
    const group = this.group(key as "group" | "to", "a spring");
    const nodes = atKey([...this.path, key], () => nodesOfGroup(this.space, group));
    if (holdsOnAllRanks(this.space.arena.runtime.communicator, nodes.length === 0))
      throw this.refuse(key, `"${this.entry[key]}" has no node of any cell.`);
    return nodes;
  }

  /** A single value acts along `direction` or else along `line`, and without either along every axis. */
  private stiffness(key: keyof typeof STIFFNESS_UNITS, line?: number[]): TieStiffness {
    const { entry, dim } = this;
    const isSingle = typeof entry[key] !== "object";
    const kind = { shape: isSingle ? "scalar" : "vector", units: [STIFFNESS_UNITS[key]] } as const;
    const isNotNegative = notNegative();
    const coefficient = new Coefficient([layerOf(this.context, entry[key]!, kind, [...this.path, key])], {
      ...(!isSingle && { layout: vectorLayout(dim) }),
      check: (values, offset) =>
        (isSingle ? [0] : [0, 1, 2]).map((axis) => isNotNegative(values, offset + axis)).find(Boolean),
    });
    if (entry.direction && !isSingle) throw this.refuse("direction", `needs a single value for ${key}.`);
    const direction = entry.direction ? this.vector("direction", ["1", "m"]) : line;
    const length = direction && isSingle ? lengthOf(direction) : 0;
    if (entry.direction && length === 0) throw this.refuse("direction", "must not be zero.");
    if (length === 0) return { across: coefficient, direction: [0, 0, 0] };
    return { along: coefficient, direction: direction!.map((value) => value / length) };
  }

  private atNodes(): Tie {
    const { space, entry, name } = this;
    const first = entry.at ? "at" : "group";
    if (entry.to === undefined)
      return elasticTie(space, name, [pointBlock(space, this.nodes(first))], this.stiffness("stiffness"));

    const ends = ([first, "to"] as const).map((key) => {
      const nodes = this.nodes(key);
      if (nodes.length === 1) return nodes[0];
      throw this.refuse(
        key,
        `a spring between two places needs one node at each, and "${entry[key]}" has ${formatCount(nodes.length)}. Give a position, or use an interface.`,
      );
    });
    if (ends[0] === ends[1]) throw this.refuse("to", "is the node at which the spring begins.");
    const [start, end] = ends.map((node) => nodePosition(space, node));
    const line = end.map((x, axis) => x - start[axis]);
    return elasticTie(space, name, [pointBlock(space, ends, 2)], this.stiffness("stiffness", line));
  }

  private overFaces(): Tie {
    const { space, entry } = this;
    if (entry.to !== undefined)
      throw this.refuse("to", "stiffnessPerArea ties faces to the ground. Between faces, use an interface.");
    const path = [...this.path, "group"];
    const named = { name: String(entry.group), group: this.group("group", "stiffnessPerArea"), path };
    const faces = partOf(this.context.mesh, named, "faces", "stiffnessPerArea");
    const blocks = atKey(path, () => facesOfGroup(space, faces));
    return elasticTie(space, this.name, blocks, {
      ...this.stiffness("stiffnessPerArea"),
      lumped: entry.lumped,
    });
  }

  private rotationOf(key: "group" | "to"): MeanRotation {
    const { space } = this;
    const { faces } = this.group(key, "rotationalStiffness");
    const blocks = (): Block[] => (faces ? facesOfGroup(space, faces) : [pointBlock(space, this.nodes(key))]);
    return atKey([...this.path, key], () => meanRotation(space, blocks()));
  }

  private perRadian(value: Scalar): number {
    const number = this.context.scope.number(value, ["N m", PER_ANGLE]);
    if (number < 0) throw badInput(`must be zero or positive, but is ${formatNumber(number)}.`);
    // Quantities hold their angles in degrees.
    if (isPerAngle(value)) return number / parseUnit(PER_ANGLE).value;
    const names = String(value).match(/[\p{L}_][\p{L}\d_]*/gu) ?? [];
    const perDegree = names.find((name) => isPerAngle(this.parameters[name]));
    if (perDegree)
      throw badInput(`parameters hold angles in degrees. Write ${perDegree} in N m, which means per radian.`);
    return number;
  }

  private rotational(given: PerAxis): Tie {
    const { dim, entry } = this;
    const key = "rotationalStiffness";
    if (dim === 1) throw this.refuse(key, "a bar has no rotations.");
    if (dim === 2 && typeof given === "object") throw this.refuse(key, "needs a single value on a 2D mesh.");
    if (Array.isArray(given) && given.length !== dim)
      throw this.refuse(key, `needs one value, or a list of ${dim}; found ${given.length}.`);
    const about = (axis: "x" | "y" | "z", index: number): Scalar =>
      typeof given !== "object" ? given : Array.isArray(given) ? given[index] : (given[axis] ?? 0);
    const values = dim === 2 ? [given as Scalar] : (["x", "y", "z"] as const).map(about);
    const stiffness = values.map((value) => atKey([...this.path, key], () => this.perRadian(value)));
    const own = this.rotationOf("group");
    const rotation = entry.to === undefined ? own : relativeRotation(own, this.rotationOf("to"));
    return rotationalSpring(this.space, this.name, rotation, stiffness);
  }
}

export function springTies(
  space: Space,
  context: ValueContext,
  { springs = [], parameters }: CheckedModel,
): Tie[] {
  return springs.flatMap((entry, index) =>
    new Spring(space, context, parameters, entry, ["springs", index]).ties(),
  );
}
