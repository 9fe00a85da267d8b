import type { Arena, F64, Pointer } from "../runtime/arena.js";
import type { Range } from "./blocks/range.js";
import type { Operator, SparseMatrix } from "./matrix.js";
import type { Halo } from "./ranks/halo.js";
import type { Precision, Reals } from "./vectors.js";

/** Vectors that the matrix nearly annuls, such as rigid-body modes. They are zero at fixed unknowns. */
export interface Modes {
  readonly count: number;
  /** Node by node: unknown i of a node in mode m is `values[(node * count + m) * blockSize + i]`. */
  readonly values: F64;
}

/** The position of each block row, interleaved. */
export interface Positions {
  /** Whether nodes may lie far closer than their cells are thick, as at the short edges of polytopes. */
  readonly crowded?: boolean;
  readonly dim: number;
  readonly values: F64;
}

/** A smaller space within the system's own, such as first-order elements within second-order ones. */
export interface Subspace {
  /** Maps the subspace's unknowns to the system's. */
  readonly prolongation: SparseMatrix<Reals>;
  /** What is known of the subspace in its turn. */
  readonly hints: Hints;
  /** Across ranks: the `Halo` id of each column, or else the block row that it coincides with. By default all are own. */
  readonly ids?: ArrayLike<number>;
  readonly rowOfColumn?: Int32Array;
}

/** Block rows that form a logically rectangular grid, each coupled only to those of the boxes around it. */
export interface Grid {
  /** Nodes along each of up to three axes. The last axis counts as the vertical one. */
  readonly counts: readonly number[];
  /** The block row at each place, where places run along the first axis first. By default, the place itself. */
  readonly nodes?: Int32Array;
  /** For the whole of a grid that ranks share, instead of `nodes`: the place of each block row. */
  readonly places?: Int32Array;
}

/** Elements of one kind, whose matrices add up to the system's before its unknowns were fixed. */
export interface ElementSet {
  readonly count: number;
  /** Their dimension: that of the mesh for cells, less for what acts on faces or points. */
  readonly dim: number;
  readonly nodesPerElement: number;
  /** How many of an element's first nodes tell whether it meets another along a face. By default, all. */
  readonly corners?: number;
  /** Block rows, `nodesPerElement` for each element. */
  readonly nodes: Int32Array;
  /** The trace of each element's matrix. */
  readonly traces: Float64Array;
  /** For each element, which entry of the model's `materials` gives its stiffness. */
  readonly materials: Int32Array;
  /** If asked for: each element's matrix, column by column, with the unknowns of a node together. */
  readonly matrices?: F64;
}

/**
 * What the maker of a matrix knows beyond its entries. A solver asks only for what it needs, and owns
 * the answer through the arena that it passes.
 */
export interface Hints {
  /** Set if the block rows are shared among ranks. Only a rank's own rows need be right. */
  readonly halo?: Halo;
  /** Without it, a solver takes one constant for each unknown of a block. */
  modes?(arena: Arena): Modes;
  coordinates?(arena: Arena): Positions;
  /** Undefined if the nodes form none. */
  grid?(): Grid | undefined;
  subspace?(arena: Arena, precision: Precision): Subspace;
  elements?(arena: Arena, wanted: { matrices: boolean }): ElementSet[];
  /** One flag for each unknown: whether it is prescribed, so that its row holds little or nothing but the diagonal. */
  readonly fixed?: Uint8Array;
  /** For each block row: −1 or 1 on the two sides of a surface that may slide, and 0 elsewhere. */
  readonly sides?: Int8Array;
  /** Where a solver may leave plain data for that of a later matrix with the same unknowns. */
  readonly memory?: Map<string, unknown>;
  /** The dimension of the mesh behind the matrix. */
  readonly dim?: number;
  /** The order of the Lagrange elements behind it. */
  readonly order?: number;
}

/** What stands for a Schur complement S, which is negative definite, in a preconditioner. */
export interface Complement {
  /** Definite systems over the block's unknowns, none of them fixed. Their inverses add up to about −S⁻¹. */
  readonly terms: readonly { readonly kind: "mass" | "laplacian"; readonly system: LinearSystem }[];
  /** Sets of the block's unknowns whose common level nothing holds but one fixed unknown among them. */
  readonly floating: readonly { readonly pin: number; readonly unknowns: Int32Array }[];
}

/** The unknowns of one field of a coupled problem, and what is known of their own rows and columns. */
export interface SystemBlock extends Omit<Range, "stride"> {
  readonly name: string;
  readonly hints?: Hints;
  /** If a node's unknowns do not couple: hints for each. Those that have the same matrix have the same object. */
  readonly components?: readonly Hints[];
  /** For a constraint, such as a pressure: what is left of its rows once the earlier blocks are eliminated. */
  readonly complement?: Complement;
}

/** Constraints in augmented Lagrangian form, whose multipliers are the last block rows of a matrix. */
export interface Multipliers {
  /** The unknowns of the whole. */
  readonly size: number;
  /** Their first block row, and what is known of the rows and columns before it. */
  readonly first: number;
  readonly symmetric: boolean;
  readonly hints?: Hints;
  /** For each of their unknowns: the diagonal that stands for their Schur complement. */
  readonly complement: Float64Array;
}

export interface LinearSystem {
  readonly multipliers?: Multipliers;
  /** For a coupled problem: its fields, which follow one another and fill a matrix of scalars. */
  readonly blocks?: readonly SystemBlock[];
  /** Square, with square blocks. */
  readonly matrix: SparseMatrix;
  /** In its values and in its pattern. */
  readonly symmetric: boolean;
  /** Whether it is known to be positive definite; undefined where nothing is known. */
  readonly definite?: boolean;
  readonly hints?: Hints;
  /** Whether a solver may call the matrix's `fold`: its values stay as they are, and nobody keeps their address. */
  readonly mayFold?: boolean;
  /** Whether an outer iteration judges its solves. They are mostly loose, so iterating pays sooner. */
  readonly isInner?: boolean;
  /** What `auto` takes in place of plain `amg`. */
  readonly amg?: { readonly type: "amg" };
  /** The relative residual to which it will be solved, if that is known. */
  readonly tolerance?: number;
}

export interface Preconditioner extends Operator {
  /** Whether it is symmetric when the matrix is. */
  readonly symmetric: boolean;
  /** Whether it is not quite one linear map: it iterates, or rounds to single precision. */
  readonly variable?: boolean;
  /** Whether it is far from one linear map, as an inner Krylov solve is. Only flexible methods accept it. */
  readonly nonlinear?: boolean;
  /** The inverses of two factors whose product is the preconditioning matrix, for split preconditioning. */
  readonly factors?: { readonly left: Operator; readonly right: Operator };
  /** A cheaper way to the same iterates, which a method then takes instead of `apply`. */
  readonly transformation?: Transformation;
  /**
   * x = a first approximation to A⁻¹b, such as the coarse solution. It is taken before a method starts, with
   * the recomputed residual as b, and the method goes on from b − A·x.
   */
  start?(b: Pointer, x: Pointer): void;
  /** Called when the matrix has new values and this is kept: renews what is cheap to. It may throw `Breakdown`. */
  refresh?(): void;
  /** Called when a solve has ended, for a preconditioner that learns from what it was asked. */
  afterSolve?(): void;
  /** y = (this)ᵀ x. Only BiCG asks for it, and not of a symmetric preconditioner for a symmetric matrix. */
  applyTransposed?(x: Pointer, y: Pointer): void;
  /** Plain facts for the report, such as the number of levels. */
  readonly details?: Readonly<Record<string, unknown>>;
}

/** A·x = b recast as matrix·y = left·b with x = right·y, where matrix = left·A·right. */
export interface Transformation {
  readonly left: Operator;
  readonly matrix: Operator;
  /** The identity if left out. */
  readonly right?: Operator;
  readonly preconditioner: Preconditioner;
}
