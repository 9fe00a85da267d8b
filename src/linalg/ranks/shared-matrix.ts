/**
 * A matrix whose rows are spread over ranks. Each rank has it over its own nodes and their ghosts, and is right in its
 * own rows. Within a solver, vectors are zero at the ghosts, so that norms and local preconditioners need not know of them.
 */
import type { Arena, Pointer } from "../../runtime/arena.js";
import { totalOverRanks } from "../../runtime/communicator.js";
import { SparseMatrix } from "../matrix.js";
import type { LinearSystem } from "../system.js";
import { allocateReals, type Precision, type Reals, Vectors } from "../vectors.js";
import { type Channel, type Halo, joined } from "./halo.js";

/** Where own rows have entries in the columns of ghosts. */
export interface Border {
  readonly rows: Int32Array;
  /** Row `rows[k]` has `entries[start[k]]` up to `entries[start[k + 1]]`. */
  readonly start: Int32Array;
  readonly entries: Int32Array;
}

function findBorder(matrix: SparseMatrix, { isGhost }: Halo): Border {
  const [starts, index] = [matrix.start.view, matrix.index.view];
  const [rows, start, entries]: number[][] = [[], [0], []];
  for (let row = 0; row < matrix.rows; row++) {
    if (isGhost[row]) continue;
    for (let entry = starts[row]; entry < starts[row + 1]; entry++)
      if (isGhost[index[entry]]) entries.push(entry);
    if (entries.length === start[rows.length]) continue;
    rows.push(row);
    start.push(entries.length);
  }
  return { rows: Int32Array.from(rows), start: Int32Array.from(start), entries: Int32Array.from(entries) };
}

/** Finds the entry of a row's diagonal block, or −1; until the next allocation. */
export function diagonalFinder(matrix: SparseMatrix): (row: number) => number {
  const [start, index] = [matrix.start.view, matrix.index.view];
  return (row) => {
    for (let entry = start[row]; entry < start[row + 1]; entry++) if (index[entry] === row) return entry;
    return -1;
  };
}

/** Leaves in each ghost's row its owner's diagonal block alone, which is all that the solvers read there. */
function resetGhostRows(matrix: SparseMatrix, halo: Halo): void {
  const [values, start, diagonalAt] = [matrix.values.view, matrix.start.view, diagonalFinder(matrix)];
  const area = matrix.height * matrix.width;
  const blockOf = (row: number): Float64Array => {
    const entry = diagonalAt(row);
    return entry < 0 ? new Float64Array(area) : values.subarray(entry * area, (entry + 1) * area);
  };
  for (const ghost of halo.ghosts) values.fill(0, start[ghost] * area, start[ghost + 1] * area);
  halo.exchangeParcels(
    (rows) => joined(Array.from(rows, blockOf)),
    (ghosts, blocks) =>
      ghosts.forEach((ghost, k) => blockOf(ghost).set(blocks.subarray(k * area, (k + 1) * area))),
  );
}

/** The border's entries, with a row for each of its rows. */
function borderMatrix(arena: Arena, whole: SparseMatrix, { rows, start, entries }: Border): SparseMatrix {
  const { height, width, columns } = whole;
  const area = height * width;
  const [copy, ghostColumns] = [arena.f64(entries.length * area), arena.i32(entries.length)];
  const [index, values, copied, copiedIndex] = [
    whole.index.view,
    whole.values.view,
    copy.view,
    ghostColumns.view,
  ];
  for (let place = 0; place < entries.length; place++) {
    copiedIndex[place] = index[entries[place]];
    for (let i = 0; i < area; i++) copied[place * area + i] = values[entries[place] * area + i];
  }
  return new SparseMatrix(
    arena,
    { rows: rows.length, columns, height, width },
    arena.i32(start),
    ghostColumns,
    copy,
  );
}

/** What a product still lacks once the own columns are done. */
export class BorderProduct {
  readonly channel: Channel;
  private readonly product: Reals;

  constructor(
    arena: Arena,
    readonly matrix: SparseMatrix<Reals>,
    private readonly rows: Int32Array,
    private readonly halo: Halo,
  ) {
    this.product = allocateReals(arena, matrix.precision, matrix.size);
    this.channel = halo.channel(arena, matrix.height, matrix.precision);
  }

  /** The same in another precision, times a factor. */
  converted(arena: Arena, precision: Precision, factor: number): BorderProduct {
    const { matrix, rows, halo } = this;
    const values = allocateReals(arena, precision, matrix.values.length);
    const vectors = new Vectors(arena, values.length);
    if (precision === "single") vectors.narrow(values, factor, matrix.values);
    else vectors.scale(values, factor, matrix.values);
    const [start, index] = [arena.clone(matrix.start), arena.clone(matrix.index)];
    return new BorderProduct(arena, new SparseMatrix(arena, matrix, start, index, values), rows, halo);
  }

  /** Sends x on its way. What it returns does y += scale·(the border)·x, and leaves zeros at the ghosts of both. */
  begin(x: Pointer): (scale: number, y: Pointer) => void {
    const { channel, matrix, rows } = this;
    channel.clear(x);
    const receive = channel.begin(x);
    return (scale, y) => {
      receive();
      matrix.multiplyAdd(0, scale, x, this.product);
      const [product, target, { height }] = [this.product.view, channel.view(y), matrix];
      for (let k = 0; k < rows.length; k++)
        for (let i = 0; i < height; i++) target[rows[k] * height + i] += product[k * height + i];
      channel.clear(x);
      channel.clear(y);
    };
  }
}

export class SharedMatrix extends SparseMatrix {
  readonly border: Border;
  readonly borderProduct: BorderProduct;

  /** It has the arrays of `local`, whose rows of ghosts it overwrites. It does not follow later changes of values. */
  constructor(
    arena: Arena,
    local: SparseMatrix,
    readonly halo: Halo,
  ) {
    super(arena, local, local.start, local.index, local.values);
    this.shareStorage(local);
    resetGhostRows(local, halo);
    this.border = findBorder(local, halo);
    this.borderProduct = new BorderProduct(
      arena,
      borderMatrix(arena, local, this.border),
      this.border.rows,
      halo,
    );
  }

  /** A block that an own row drops must have its image in the ghost's row. */
  override fold(): void {
    if (this.stored !== this) return;
    const { rows, start, entries } = this.border;
    const [firsts, index, values, size] = [this.start.view, this.index.view, this.values.view, this.height];
    rows.forEach((row, k) => {
      for (const entry of entries.subarray(start[k], start[k + 1])) {
        const image = index.indexOf(row, firsts[index[entry]]);
        for (let j = 0; j < size; j++)
          for (let i = 0; i < size; i++)
            values[(image * size + i) * size + j] = values[(entry * size + j) * size + i];
      }
    });
    super.fold();
  }

  /** The own columns are multiplied while the ghosts' values are on their way. */
  override multiplyAdd(addend: Pointer, scale: number, x: Pointer, y: Pointer): void {
    const addBorder = this.borderProduct.begin(x);
    super.multiplyAdd(addend, scale, x, y);
    addBorder(scale, y);
  }
}

export type SharedSystem = LinearSystem & { readonly matrix: SharedMatrix };

export function isShared(system: LinearSystem): system is SharedSystem {
  return system.matrix instanceof SharedMatrix;
}

/** The unknowns on all ranks together. */
export function wholeSize({ matrix, hints }: LinearSystem): number {
  const halo = hints?.halo;
  return halo ? totalOverRanks(halo.communicator, halo.ownCount * matrix.height) : matrix.size;
}

/** The system itself, unless its hints have a halo that its matrix does not know of yet. */
export function sharedOverRanks(arena: Arena, system: LinearSystem): LinearSystem {
  const halo = system.hints?.halo;
  if (!halo || isShared(system)) return system;
  return { ...system, matrix: new SharedMatrix(arena, system.matrix, halo) };
}
