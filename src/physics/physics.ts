/** What a physics declares, what it is given, and what it makes of that. */
import type * as z from "zod";
import type { Scope } from "../expression/compile.js";
import type { CellSet, Group, Mesh } from "../mesh/mesh.js";
import type { WholeMesh } from "../mesh/ownership.js";
import type { Communicator } from "../runtime/communicator.js";
import type { Arena, F64 } from "../runtime/arena.js";
import type { KeyPath } from "../runtime/errors.js";
import type { MatrixTerm, Moment, VectorTerm } from "../spaces/assembly.js";
import type { Coefficient } from "../spaces/coefficient.js";
import type { Prescription } from "../spaces/constraints.js";
import type { SizeEstimate } from "../spaces/estimate.js";
import type { NullModes } from "../spaces/hints.js";
import type { LagrangeOptions } from "../spaces/lagrange.js";
import type { LoadOptions } from "../spaces/load.js";
import type { Recoverable } from "../spaces/recovery.js";
import type { Check } from "../spaces/source.js";
import type { Block, Space } from "../spaces/space.js";
import type { LinearChoices } from "../spaces/virtual/polytopes.js";
import type { Faults } from "./faults/faults.js";
import type { Fractures } from "./fractures.js";
import type { NodalFields, Problem } from "./problem.js";
import type { Stages } from "./solid/stages.js";
import type { Tie } from "./ties.js";
import type { Well } from "./wells/well.js";

/** A key of a material or of a boundary. A material's `outer.inner` is written `outer: { inner }`. */
export interface Property {
  readonly description: string;
  /** A `stress` has xx, yy, zz, xy, yz, xz, and a `stiffness` is a 6 × 6 matrix. */
  readonly shape: "scalar" | "vector" | "tensor" | "stress" | "stiffness";
  /** A quantity must convert to one of these; without them, any will do. */
  readonly units?: readonly string[];
  /** Whether it belongs to the right-hand side, so that `method.load` says how it is sampled. */
  readonly isLoad?: boolean;
  /** For a material: the value where none is given. Without one, the key is required. */
  readonly default?: number;
  /** For a material: the words that it takes in place of a number. Its value is a word's place among them. */
  readonly choices?: readonly string[];
  /** For a boundary: a key that must stand beside this one. */
  readonly needs?: string;
  /** For a tensor, this is told whether it has 1 or 9 components, and the dimension. */
  check?(components: number, dim: number): Check;
}

/** What a physics may ask of a model before there is a space. */
export interface ModelOutline {
  readonly materials: readonly object[];
  readonly method?: object;
  readonly stages?: unknown;
  readonly deformation?: unknown;
}

export interface FieldDeclaration {
  readonly name: string;
  /** A `stress` has xx, yy, zz, xy, yz, xz. */
  readonly shape: "scalar" | "vector" | "stress";
  /** What its values may convert to; the first is shown. */
  readonly units?: readonly string[];
  /** Whether it is among the unknowns of a node, which follow the order of the fields. */
  readonly isUnknown?: boolean;
  /** By default it has a value at each point. */
  readonly location?: "cell";
  /** For a field that only some models have. */
  when?(model: ModelOutline): boolean;
}

export function componentsOf({ shape }: FieldDeclaration, dim: number): number {
  return { scalar: 1, vector: dim, stress: 6 }[shape];
}

/** One key of one boundary entry, on the faces of one of its groups. */
export interface FaceCondition {
  readonly group: string;
  readonly blocks: readonly Block[];
  readonly value: Coefficient;
  /** Another key of the same entry. */
  beside(key: string): Coefficient | undefined;
}

/** One key of one boundary entry on one of its groups, for a method that has no nodes. */
export interface GroupValue {
  readonly name: string;
  readonly group: Group;
  readonly path: KeyPath;
  readonly value: Coefficient;
  /** Refuses a group that has none. */
  faces(): CellSet;
}

/** What some of the entries of a model's `materials`, `boundaries` and `loads` give. */
export interface Entries {
  material(key: string): Coefficient;
  /** The same, with a value for the cells that no entry gives one to. */
  materialOr(key: string, fallback: number | number[][] | { field: string }): Coefficient;
  /** For each cell, the place in `materials` of the last entry that gives it a key, or −1. Undefined if none has the key. */
  latestEntry(key: string): Int32Array | undefined;
  prescriptions(key: string): Prescription[];
  faceConditions(key: string): FaceCondition[];
  /** For each entry that has the key, its groups. */
  groupValues(key: string): GroupValue[][];
  pointLoads(options: Pick<LoadOptions, "size" | "component">): LinearProblem["loads"];
}

/** A model, as a physics sees it. */
export interface Setting<Options, Method = unknown> extends Entries {
  readonly method: Method;
  /** The model's own, which the space may have refined. */
  readonly mesh: Mesh;
  readonly space: Space;
  readonly options: Options;
  /** Reads the quantities among them. */
  readonly scope: Scope;
  /** Whether the model has `time`. */
  readonly transient: boolean;
  readonly fractures?: Fractures;
  /** With these, `mesh` and `space` are split along them. */
  readonly faults?: Faults;
  readonly wells: readonly Well[];
  /** If `mesh` is a rank's part of one that the caller gave. */
  readonly whole?: WholeMesh;
  readonly stages?: Stages;
  /** For the flow of one stage: a flag for each cell that is there. */
  readonly present?: Uint8Array;
  /** If the flow has a mesh of its own: the model on that, with the flow's entries and the wells. */
  readonly onFlowMesh?: Setting<object>;
  /** Its springs and interfaces. */
  readonly ties: readonly Tie[];
  /** The value of one of its own keys, at the top of the model or down a path, if that is given. */
  option(key: string | KeyPath, property: Property): Coefficient | undefined;
  /** Only the entries that pass a test. */
  where(test: (entry: Readonly<Record<string, unknown>>, path: KeyPath) => boolean): Entries;
}

/** Picks one of a family of solutions, for a problem whose matrix alone does not. */
export interface Gauge {
  /** Further unknowns to hold while solving. */
  readonly pins: readonly Prescription[];
  /** Refuses a load that allows no solution, and removes what rounding and quadrature left of an imbalance. */
  balance(load: F64, moment: Moment): void;
  normalise(solution: F64): void;
}

/** mass·∂u/∂t + stiffness·u = loads, with some unknowns prescribed. */
export interface LinearProblem {
  /** Unknowns at a node. */
  readonly size: number;
  /** Undefined where only the assembled matrix can tell. */
  readonly symmetric?: boolean;
  /** Whether the matrix is known to be positive definite. */
  readonly definite?: boolean;
  readonly stiffness: readonly MatrixTerm[];
  readonly mass: readonly MatrixTerm[];
  readonly loads: readonly {
    readonly term: VectorTerm;
    readonly group?: string;
    /** If it is a traction along the normal of its faces: that. */
    readonly normalTraction?: Coefficient;
  }[];
  /** What leaves through a group in proportion to u: the term's vector, dotted with u, in one equation. */
  readonly exchanges: readonly {
    readonly term: VectorTerm;
    readonly group: string;
    readonly equation: number;
  }[];
  /** Those whose terms are among the stiffness. */
  readonly ties?: readonly Tie[];
  readonly prescriptions: readonly Prescription[];
  readonly modes: NullModes;
  /** Throws with status 3 if these fixed unknowns leave the problem ill-posed. */
  checkPosed(fixed: Uint8Array, moment: Moment): Promise<Gauge | undefined>;
  fields(arena: Arena, solution: F64, moment: Moment): Promise<NodalFields>;
  /** The fields that are derived from the solution in each cell. */
  derived?(solution: F64): Record<string, Recoverable>;
  /** A group's entry in the summary, from the reaction of its prescribed values and the sum of its loads. */
  describeGroup(reaction: number[], load: number[]): Record<string, number | number[]>;
}

/** The space in which a model's fields are given and reported. */
export interface Discretisation {
  readonly elements: LagrangeOptions;
  /** Whether it lies on the mesh refined once. */
  readonly refined?: boolean;
  readonly estimate: SizeEstimate;
  readonly warnings?: readonly string[];
  /** Builds it, if it is not that of the Lagrange `elements`. */
  space?(arena: Arena, mesh: Mesh): Space;
  /** For the summary's `method`. */
  readonly facts?: Readonly<Record<string, string | undefined>>;
}

/** What a physics that takes `type: vem` allows and prefers. */
export interface VirtualSupport extends Pick<LinearChoices, "projector"> {
  /** On cells of two or three dimensions; 0 for none. */
  highestOrder(dim: number): number;
  readonly defaultOrder?: number;
  /** For the summary's `method`. */
  facts?(dim: number, method: Readonly<Record<string, unknown>>): Discretisation["facts"];
}

export interface Physics<
  Shape extends z.ZodRawShape = z.ZodRawShape,
  Method extends z.ZodRawShape = z.ZodRawShape,
> {
  readonly name: string;
  readonly description: string;
  /** Its own keys at the top of a model. */
  readonly options: Shape;
  /** Its own keys under `method`. */
  readonly methodOptions?: Method;
  /** Keys beside `group` that tell what an entry is about, for `Setting.where`. */
  readonly selectors?: z.ZodRawShape;
  /** The key that an entry of `loads` has beside its position. */
  readonly pointLoad?: Property & { readonly key: string };
  /** The keys of `initial`, if they are not the unknown fields. The physics then reads them through `option`. */
  initial?(valueOf: (property: Property, ...otherForms: z.ZodType[]) => z.ZodType): z.ZodRawShape;
  /** Whether it runs on several ranks. */
  readonly spansRanks?: boolean;
  /** How many it would have there, if more than one. */
  ghostLayers?(model: ModelOutline): number;
  /** Whether it works on simplices of more than three dimensions. */
  readonly takesAnyDimension?: boolean;
  readonly virtual?: VirtualSupport;
  /** Of finite elements whose order the model leaves out. */
  leastOrder?(mesh: Mesh, model: ModelOutline, communicator?: Communicator): number;
  readonly materials: Readonly<Record<string, Property>>;
  readonly boundaries: Readonly<Record<string, Property>>;
  /** Whether a model may have `springs` and `interfaces`. */
  readonly takesTies?: boolean;
  readonly takesFaults?: boolean;
  /** For one whose models may have `flow`: the keys of materials and boundaries that belong to the flow's mesh. */
  readonly flowKeys?: readonly string[];
  readonly takesStages?: boolean;
  readonly takesFractures?: boolean;
  /** Present if a model may have `wells`, with its own keys of a well and of its schedule. */
  readonly wells?: { readonly controls?: z.ZodRawShape };
  /** A function where the model names them. */
  readonly fields:
    readonly FieldDeclaration[] | ((options: z.output<z.ZodObject<Shape>>) => FieldDeclaration[]);
  /** For a physics that needs more than the `usual` elements, with all its unknowns at each node. */
  discretise?(
    mesh: Mesh,
    method: z.output<z.ZodObject<Method>> & { type: "fem" | "vem" },
    usual: LagrangeOptions,
  ): Discretisation;
  /** For one with unknowns beside those of the nodes: its whole size, from that of those. */
  estimate?(
    nodal: SizeEstimate,
    mesh: Mesh,
    method: z.output<z.ZodObject<Method>>,
    model: object,
    flowMesh?: Mesh,
  ): SizeEstimate;
  /** For a physics whose unknowns belong to cells and faces, and whose `methodOptions` have their own `type`. */
  discretiseCells?(
    mesh: Mesh,
    method: z.output<z.ZodObject<Method>>,
    model: object,
  ): Discretisation & { type: string };
  /** For a physics whose keys are those of several: the one that a model means. */
  variantFor?(model: ModelOutline & Record<string, unknown>): Physics;
  define(
    setting: Setting<z.output<z.ZodObject<Shape>>, z.output<z.ZodObject<Method>>>,
  ): LinearProblem | Problem | Promise<LinearProblem | Problem>;
}

export function definePhysics<Shape extends z.ZodRawShape, Method extends z.ZodRawShape>(
  physics: Physics<Shape, Method>,
): Physics {
  return physics as unknown as Physics;
}
