/** Refuses a body that its supports leave free to move, and names the motion. */
import { largestOverRanks } from "../runtime/communicator.js";
import { type KeyPath, notSolved } from "../runtime/errors.js";
import { formatPoint } from "../runtime/wording.js";
import type { NullModes } from "../spaces/hints.js";
import { Presence } from "../spaces/presence.js";
import { nodePosition, type Space } from "../spaces/space.js";
import { findBodies } from "./bodies.js";
import { connectedParts, firstNodes, partsWithin } from "./floating-parts.js";
import { Equations } from "./null-space.js";
import { nameMotion, rigidModes } from "./rigid-modes.js";
import type { Restraint } from "./ties.js";

/** Bodies that may hold each other are examined together up to this number. Past it, only one at a time. */
const MOST_LINKED_BODIES = 60;
/** What is left of a restraint's weights where they cancel. */
const ROUNDOFF = 1e-12;

/** What keeps bodies from moving. */
interface Supports {
  /** Flags the unknowns that are at rest. */
  readonly held: Uint8Array;
  /** The springs and interfaces at a node. */
  readonly restraints: ReadonlyMap<number, Restraint[]>;
  /** Whether bodies that are not examined count as being at rest. */
  readonly trustsOthers?: boolean;
}

interface Body {
  readonly nodes: Int32Array;
  /** The middle and the longest side of its bounding box. */
  readonly centre: number[];
  readonly length: number;
}

function measureBody({ arena, coordinates, mesh: { dim } }: Space, nodes: Int32Array): Body {
  const { communicator } = arena.runtime;
  const all = coordinates.view;
  const ranges = Array.from({ length: dim }, (_, axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const node of nodes) {
      low = Math.min(low, all[node * dim + axis]);
      high = Math.max(high, all[node * dim + axis]);
    }
    [low, high] = [-largestOverRanks(communicator, -low), largestOverRanks(communicator, high)];
    return { middle: (low + high) / 2, side: high - low };
  });
  return {
    nodes,
    centre: ranges.map(({ middle }) => middle),
    length: Math.max(...ranges.map(({ side }) => side)),
  };
}

interface Freedom {
  readonly body: Body;
  readonly motions: string[];
}

/** The rigid motions that some bodies can make together, if there are any. */
function freedomOf(space: Space, modes: NullModes, bodies: Body[], supports: Supports): Freedom | undefined {
  const { held, restraints, trustsOthers } = supports;
  const { dim } = space.mesh;
  const all = space.coordinates.view;
  const equations = new Equations(bodies.length * modes.count);
  const row = new Float64Array(bodies.length * modes.count);
  const [position, block] = [new Float64Array(3), new Float64Array(dim * modes.count)];
  const writeMotion = (index: number, node: number, component: number, weight: number): void => {
    const { centre, length } = bodies[index];
    for (let axis = 0; axis < dim; axis++) position[axis] = (all[node * dim + axis] - centre[axis]) / length;
    modes.write(position, block, 0);
    for (let mode = 0; mode < modes.count; mode++)
      row[index * modes.count + mode] += weight * block[mode * dim + component];
  };

  const firstBodyAt = new Map<number, number>();
  bodies.forEach(({ nodes }, index) => {
    for (const node of nodes) {
      const other = firstBodyAt.get(node);
      if (other === undefined && (bodies.length > 1 || restraints.has(node))) firstBodyAt.set(node, index);
      for (let component = 0; component < dim; component++) {
        if (!held[node * dim + component] && other === undefined) continue;
        writeMotion(index, node, component, 1);
        if (!held[node * dim + component]) writeMotion(other!, node, component, -1);
        equations.add(row);
      }
    }
  });

  const addRestraint = ({ nodes, weights }: Restraint): void => {
    for (let k = 0; k < weights.length; k++) {
      const [node, component] = [nodes[Math.floor(k / dim)], k % dim];
      if (weights[k] === 0 || held[node * dim + component]) continue;
      const index = firstBodyAt.get(node);
      if (index !== undefined) writeMotion(index, node, component, weights[k]);
      else if (!trustsOthers) return void row.fill(0);
    }
    row.forEach((value, i) => (row[i] = Math.abs(value) < ROUNDOFF ? 0 : value));
    equations.add(row);
  };
  new Set([...firstBodyAt.keys()].flatMap((node) => restraints.get(node) ?? [])).forEach(addRestraint);

  if (space.halo) equations.joinOverRanks(space.halo.communicator);
  const solutions = equations.solutions();
  if (solutions.length === 0) return undefined;
  const index = Math.floor(solutions[0].free / modes.count);
  const body = bodies[index];
  const own = solutions.filter(({ free }) => Math.floor(free / modes.count) === index);
  return {
    body,
    motions: own.map(({ weights }) =>
      nameMotion(weights.slice(index * modes.count), body.centre, body.length),
    ),
  };
}

function byNode(restraints: readonly Restraint[]): Map<number, Restraint[]> {
  const lists = new Map<number, Restraint[]>();
  for (const restraint of restraints) {
    for (const node of restraint.nodes) {
      if (!lists.has(node)) lists.set(node, []);
      lists.get(node)!.push(restraint);
    }
  }
  return lists;
}

function findFreedom(
  space: Space,
  bodies: Body[],
  fixed: Uint8Array,
  restraints: readonly Restraint[],
): Freedom | undefined {
  const { dim } = space.mesh;
  const modes = rigidModes(dim);
  const held = fixed.slice();
  const supports = { held, restraints: byNode(restraints) };
  const hold = (node: number): unknown => held.fill(1, node * dim, (node + 1) * dim);

  // A body that cannot move is a support for its neighbours.
  let loose = bodies;
  for (let before = Infinity; loose.length > 0 && loose.length < before;) {
    before = loose.length;
    loose = loose.filter((body) => {
      const moves = freedomOf(space, modes, [body], supports) !== undefined;
      if (!moves && bodies.length > 1) body.nodes.forEach(hold);
      return moves;
    });
  }
  if (loose.length === 0) return undefined;
  if (loose.length <= MOST_LINKED_BODIES) return freedomOf(space, modes, loose, supports);

  const bodiesAtNode = new Int32Array(space.nodeCount);
  for (const { nodes } of loose) for (const node of nodes) if (++bodiesAtNode[node] > 1) hold(node);
  return loose
    .map((body) => freedomOf(space, modes, [body], { ...supports, trustsOthers: true }))
    .find(Boolean);
}

/** On several ranks, cells count as one body if they share a node, and a hinge is left for the solver to find. */
function bodiesOnRanks(space: Space, present?: Uint8Array): { bodies: Int32Array[]; positions: number[][] } {
  const parts = present ? partsWithin(space, new Presence(space, present)) : connectedParts(space);
  const { of, count } = parts;
  const sizes = new Int32Array(count);
  for (let node = 0; node < of.length; node++) if (of[node] >= 0) sizes[of[node]]++;
  const bodies = Array.from(sizes, (size) => new Int32Array(size));
  for (let node = of.length - 1; node >= 0; node--)
    if (of[node] >= 0) bodies[of[node]][--sizes[of[node]]] = node;
  return { bodies, positions: firstNodes(space, parts).map(({ position }) => position) };
}

/** With a `stage`, of the cells that are there in it. */
export function requireSupport(
  space: Space,
  fixed: Uint8Array,
  restraints: readonly Restraint[] = [],
  stage?: { present: Uint8Array; path: KeyPath },
): void {
  const shared = space.halo && bodiesOnRanks(space, stage?.present);
  const bodies = (shared?.bodies ?? findBodies(space, stage?.present)).map((nodes) =>
    measureBody(space, nodes),
  );
  const freedom = findFreedom(space, bodies, fixed, restraints);
  if (!freedom) return;
  const { body, motions } = freedom;
  const what =
    bodies.length === 1
      ? "the body"
      : `the part with a node at ${formatPoint(shared?.positions[bodies.indexOf(body)] ?? nodePosition(space, body.nodes[0]))}`;
  const join = bodies.length === 1 ? "" : ", or join the part to the others along faces";
  throw notSolved(
    `${what} can still move freely: ${motions.join("; ")}. Prescribe a displacement that stops each of these motions${join}.`,
    stage?.path ?? ["boundaries"],
  );
}
