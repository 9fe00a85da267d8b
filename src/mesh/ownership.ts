/** Which rank owns each cell. It is kept as cell data, so that it passes to the cells that are made from these. */
import { cellCount, type Mesh, pointCount } from "./mesh.js";

export const OWNERSHIP_ARRAY = "porolith:ownership";
const [OWNER, KEY, HOLDER, COMPONENTS] = [0, 1, 2, 3];

export interface Ownership {
  /** The rank that holds this mesh. */
  readonly rank: number;
  readonly owners: Int32Array;
  /** A whole number that is the same wherever a cell is held. Cells that are made from one all have its key. */
  readonly keys: Float64Array;
}

export function withOwnership(mesh: Mesh, { rank, owners, keys }: Ownership): Mesh {
  const values = new Float64Array(COMPONENTS * owners.length);
  for (let cell = 0; cell < owners.length; cell++) {
    values[COMPONENTS * cell + OWNER] = owners[cell];
    values[COMPONENTS * cell + KEY] = keys[cell];
    values[COMPONENTS * cell + HOLDER] = rank;
  }
  return {
    ...mesh,
    cellData: new Map(mesh.cellData).set(OWNERSHIP_ARRAY, { components: COMPONENTS, values }),
  };
}

export function isPart(mesh: Mesh): boolean {
  return mesh.cellData.has(OWNERSHIP_ARRAY);
}

/** Undefined for a whole mesh. */
export function ownershipOf(mesh: Mesh): Ownership | undefined {
  const values = mesh.cellData.get(OWNERSHIP_ARRAY)?.values;
  if (!values) return undefined;
  const [owners, keys] = [new Int32Array(cellCount(mesh)), new Float64Array(cellCount(mesh))];
  for (let cell = 0; cell < owners.length; cell++) {
    owners[cell] = values[COMPONENTS * cell + OWNER];
    keys[cell] = values[COMPONENTS * cell + KEY];
  }
  return { rank: values[HOLDER], owners, keys };
}

/** How the cells of a part are numbered in the mesh that the caller gave. */
export interface WholeMesh {
  /** For each cell of the part, its number in the whole. */
  readonly numbers: Int32Array;
  /** For each cell of the whole, its number in the part or −1; and the same for the rank's own cells alone. */
  readonly heldAs: Int32Array;
  readonly ownedAs: Int32Array;
}

/** For a part whose keys are the numbers of its cells among so many. */
export function numbersInWhole(wholeCells: number, part: Mesh): WholeMesh {
  const { rank, owners, keys } = ownershipOf(part)!;
  const heldAs = new Int32Array(wholeCells).fill(-1);
  keys.forEach((number, cell) => (heldAs[number] = cell));
  return {
    numbers: Int32Array.from(keys),
    heldAs,
    ownedAs: heldAs.map((cell) => (owners[cell] === rank ? cell : -1)),
  };
}

/** Flags them. Around these, a part has all the cells that the whole mesh has. */
export function pointsOfOwnCells(part: Mesh): Uint8Array {
  const { owners, rank } = ownershipOf(part)!;
  const { start, nodes } = part.cells;
  const flags = new Uint8Array(pointCount(part));
  for (let cell = 0; cell < owners.length; cell++) {
    if (owners[cell] !== rank) continue;
    for (let place = start[cell]; place < start[cell + 1]; place++) flags[nodes[place]] = 1;
  }
  return flags;
}
