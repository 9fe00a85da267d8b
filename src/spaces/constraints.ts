/** Prescribed values, imposed by elimination. */
import type { F64 } from "../runtime/arena.js";
import { gather, invalidValue, type Layer, sampleSource, wrongCount } from "./source.js";
import { nodePosition, type Space } from "./space.js";

export { clearFixed, eliminate } from "../linalg/fixed.js";

/** Values for some of the unknowns at some nodes. */
export interface NodalValues extends Layer {
  readonly nodes: Int32Array;
  /** Which unknowns of a node the source gives, in its order. */
  readonly components: readonly number[];
}

export interface Prescription extends NodalValues {
  /** The group that owns the reaction. */
  readonly group?: string;
}

/** Writes a source's values at some nodes into a field with `size` components. */
export async function interpolateSource(
  space: Space,
  values: NodalValues,
  field: F64,
  size: number,
  time: number,
): Promise<void> {
  const { path, nodes, components } = values;
  const dim = space.mesh.spaceDim;
  const given = await sampleSource(
    space.arena,
    values,
    gather(space.coordinates.view, nodes, dim),
    dim,
    time,
  );
  const count = components.length;
  if (given.length !== count * nodes.length) throw wrongCount([count], given.length / nodes.length, path);
  const target = field.view;
  for (let k = 0; k < given.length; k++) {
    const node = nodes[Math.floor(k / count)];
    if (!Number.isFinite(given[k]))
      throw invalidValue(
        path,
        `must be a finite number, but is ${given[k]}`,
        nodePosition(space, node),
        time,
      );
    target[node * size + components[k % count]] = given[k];
  }
}

export class Constraints {
  /** One flag for each unknown. */
  readonly fixed: Uint8Array;
  /** For each fixed unknown, the last prescription that covers it. */
  private readonly owner: Int32Array;

  constructor(
    private readonly space: Space,
    private readonly size: number,
    readonly prescriptions: readonly Prescription[],
  ) {
    this.fixed = new Uint8Array(space.nodeCount * size);
    this.owner = new Int32Array(this.fixed.length);
    prescriptions.forEach(({ nodes, components }, index) => {
      for (const node of nodes) {
        for (const component of components) {
          this.fixed[node * size + component] = 1;
          this.owner[node * size + component] = index;
        }
      }
    });
    // A ghost may lie on a face whose cell is not here.
    space.halo?.exchange(this.fixed);
  }

  /** Sets the fixed unknowns of `field`. Where two prescriptions meet, the later wins. */
  async impose(field: F64, time: number): Promise<void> {
    for (const prescription of this.prescriptions)
      await interpolateSource(this.space, prescription, field, this.size, time);
    this.space.halo?.exchange(field.view);
  }

  /** For each prescription, the sums of `residual` over the unknowns that it owns, by component. */
  reactions(residual: Float64Array): number[][] {
    const sums = this.prescriptions.map(() => Array<number>(this.size).fill(0));
    for (let unknown = 0; unknown < residual.length; unknown++) {
      if (this.fixed[unknown]) sums[this.owner[unknown]][unknown % this.size] += residual[unknown];
    }
    return sums;
  }
}
