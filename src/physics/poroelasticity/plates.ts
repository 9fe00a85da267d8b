/** Rigid plates. The first node of each carries its motion, and the others' unknowns are held at zero. */
import { matrixProduct } from "../../linalg/blocks/pieces.js";
import { blockDiagonalMatrix, diagonalBlocks } from "../../linalg/diagonal.js";
import { SparseMatrix, squareShape } from "../../linalg/matrix.js";
import { matrixSum } from "../../linalg/sum.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import type { Prescription } from "../../spaces/constraints.js";
import { invalidValue, uniformValues } from "../../spaces/source.js";
import { nodePosition, type Space } from "../../spaces/space.js";
import type { GroupTotals, Step } from "../problem.js";
import type { Restraint } from "../ties.js";

const AXES = "xyz";

/** The groups of one entry make one plate. */
function byEntry(prescriptions: readonly Prescription[]): Prescription[] {
  const plates = new Map<Prescription["path"], Prescription>();
  for (const own of prescriptions) {
    const before = plates.get(own.path);
    plates.set(
      own.path,
      before ? { ...before, nodes: Int32Array.from(new Set([...before.nodes, ...own.nodes])) } : own,
    );
  }
  return [...plates.values()];
}

export class Plates {
  /** Flags the unknowns that follow another. */
  readonly followers: Uint8Array;
  /** From the unknowns to the displacement of every node, and its transpose. */
  readonly spreading: SparseMatrix;
  readonly gathering: SparseMatrix;
  private readonly plates: Prescription[];

  constructor(
    private readonly space: Space,
    prescriptions: readonly Prescription[],
    fixed: Uint8Array,
  ) {
    const { dim } = space.mesh;
    this.plates = byEntry(prescriptions);
    const leaders = new Int32Array(fixed.length).fill(-1);
    for (const { nodes, components, path } of this.plates) {
      for (const node of nodes) {
        for (const axis of components) {
          if (fixed[node * dim + axis] || leaders[node * dim + axis] >= 0) {
            const other = fixed[node * dim + axis] ? "a displacement" : "another plate";
            throw badInput(
              `${other} already sets the motion along ${AXES[axis]} at ${formatPoint(nodePosition(space, node))}. Leave that component out of one of them.`,
              path,
            );
          }
          leaders[node * dim + axis] = nodes[0];
        }
      }
    }
    const nodeOf = (unknown: number): number => Math.floor(unknown / dim);
    this.followers = fixed.map((_, unknown) =>
      Number(leaders[unknown] >= 0 && leaders[unknown] !== nodeOf(unknown)),
    );
    this.spreading = this.spreadingBy(leaders);
    this.gathering = this.spreading.transpose(space.arena);
  }

  /** What a rigid motion of the body must satisfy. */
  restraints(): Restraint[] {
    const { dim } = this.space.mesh;
    return this.plates.flatMap(({ nodes, components }) =>
      components.flatMap((axis) => {
        const weights = new Float64Array(2 * dim);
        [weights[axis], weights[dim + axis]] = [1, -1];
        return Array.from(nodes.subarray(1), (_, i) => ({ nodes: nodes.subarray(i, i + 2), weights }));
      }),
    );
  }

  /** Refuses a plate that would lose a node. `isThere` has a flag for each. */
  requireAmong(isThere: Uint8Array): void {
    for (const { nodes, path } of this.plates) {
      const lost = nodes.find((node) => !isThere[node]);
      if (lost === undefined) continue;
      throw badInput(
        `in some stage no cell is there at ${formatPoint(nodePosition(this.space, lost))}. Keep the plate to cells that stay, or give a traction.`,
        path,
      );
    }
  }

  /** The stiffness of the unknowns, from that of the nodes. A follower keeps its diagonal entry alone. */
  tie(arena: Arena, stiffness: SparseMatrix): SparseMatrix {
    const dim = stiffness.height;
    return arena.scope((scratch) => {
      const spread = matrixProduct(scratch, stiffness, this.spreading);
      const tied = matrixProduct(scratch, this.gathering, spread);
      spread.free();
      const blocks = diagonalBlocks(scratch, stiffness);
      const view = blocks.view;
      for (let entry = 0; entry < view.length; entry++) {
        const unknown = Math.floor(entry / dim);
        if (!this.followers[unknown] || entry % dim !== unknown % dim) view[entry] = 0;
      }
      return matrixSum(arena, tied, 1, blockDiagonalMatrix(scratch, blocks, dim));
    });
  }

  addForces(loads: F64, time: number): void {
    const { dim } = this.space.mesh;
    const view = loads.view;
    for (const plate of this.plates)
      this.forceOn(plate, time).forEach((force, axis) => (view[plate.nodes[0] * dim + axis] += force));
  }

  /** Under the name of each plate's first group. */
  addTotals(
    totals: GroupTotals,
    unknowns: Float64Array,
    { time, share = 1 }: Pick<Step, "time" | "share">,
  ): void {
    const { dim } = this.space.mesh;
    for (const plate of this.plates) {
      const others = totals[plate.group!]?.load as number[] | undefined;
      const load = this.forceOn(plate, time).map((force, axis) => share * force + (others?.[axis] ?? 0));
      const displacement = load.map((_, axis) =>
        plate.components.includes(axis) ? unknowns[plate.nodes[0] * dim + axis] : 0,
      );
      totals[plate.group!] = { ...totals[plate.group!], load, displacement };
    }
  }

  forceOn({ source, path, components }: Prescription, time: number): number[] {
    const given = uniformValues(source, time);
    if (!given)
      throw badInput("is one force on the whole plate: give a value, or an expression in t alone.", path);
    const unfit = given.find((force) => !Number.isFinite(force));
    if (unfit !== undefined)
      throw invalidValue(path, `must be a finite number, but is ${unfit}`, undefined, time);
    return Array.from({ length: this.space.mesh.dim }, (_, axis) => given[components.indexOf(axis)] ?? 0);
  }

  private spreadingBy(leaders: Int32Array): SparseMatrix {
    const { arena, nodeCount, mesh } = this.space;
    const { dim } = mesh;
    const [start, index, values]: number[][] = [[0], [], []];
    for (let node = 0; node < nodeCount; node++) {
      const sources = Array.from(leaders.subarray(node * dim, (node + 1) * dim), (leader) =>
        leader < 0 ? node : leader,
      );
      for (const column of [...new Set(sources)].sort((a, b) => a - b)) {
        index.push(column);
        for (let j = 0; j < dim; j++)
          for (let i = 0; i < dim; i++) values.push(Number(i === j && sources[i] === column));
      }
      start.push(index.length);
    }
    return SparseMatrix.fromArrays(arena, squareShape(nodeCount, dim), start, index, values);
  }
}
