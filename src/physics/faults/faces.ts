/** The faces of all faults in one list. A *slot* is a node as one face has it. */
import { referenceNodes } from "../../mesh/kinds.js";
import type { I32 } from "../../runtime/arena.js";
import { integrate, type Moment, ruleDegree, type VectorTerm } from "../../spaces/assembly.js";
import type { Batch } from "../../spaces/batches.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { STRESS_COMPONENTS } from "../../spaces/source.js";
import { type Block, cornersPerCell, ownNodes, type Space } from "../../spaces/space.js";
import type { Fault } from "./faults.js";

/** `Integrand` of assembly/physics/faults/faces.ts, and the components that each is stored with. */
const Integrand = { value: 0, traction: 1, moduli: 2 } as const;
export const WIDTH = 3;

/** A coefficient, or `Moduli`. */
interface Integrated {
  evaluate(batch: Batch, time: number): I32;
}

/** A node in the middle of an edge, and the ends of that edge, by their places in the face. */
export type Middle = readonly [middle: number, one: number, other: number];

export interface Face {
  readonly fault: number;
  readonly block: Block;
  readonly cells: readonly [number, number];
  readonly firstSlot: number;
  readonly slots: number;
  /** Empty unless the face has the modified basis. */
  readonly middles: readonly Middle[];
}

/**
 * The corners of six- and eight-node faces have no area of their own. There each end of an edge takes this part of the
 * basis function of its middle (Popp, Wohlmuth, Gee and Wall 2012), which along the edge gives Bernstein's basis.
 */
export const END_SHARE = 1 / 4;

function middlesOf(block: Block): Middle[] {
  const { element, polytopes } = block;
  const lacksArea =
    element.dim === 2 && element.order === 2 && (element.reference.simplex || element.serendipity);
  if (polytopes || !lacksArea) return [];
  const places = referenceNodes(element);
  const corners = cornersPerCell(block);
  return Array.from({ length: corners }, (_, one): Middle => {
    const other = (one + 1) % corners;
    const isBetween = (place: number[]): boolean =>
      place.every((value, axis) => 2 * value === places[one][axis] + places[other][axis]);
    return [places.findIndex(isBetween), one, other];
  });
}

/** A face needs the cells on both its sides. `present` has a flag for each cell, unless all are there. */
export function isThere({ cells: [one, other] }: Face, present?: Uint8Array): boolean {
  return !present || (present[one] === 1 && present[other] === 1);
}

export class FaultFaces {
  readonly all: Face[] = [];
  /** For either side, the node in each slot. */
  readonly nodes: readonly [Int32Array, Int32Array];

  constructor(
    readonly space: Space,
    readonly faults: readonly Fault[],
  ) {
    let firstSlot = 0;
    faults.forEach(({ faces }, fault) => {
      for (const [block, beyond] of faces) {
        const [slots, middles] = [ownNodes(block), middlesOf(block)];
        block.cells.forEach((cell, index) => {
          this.all.push({ fault, block, cells: [cell, beyond.cells[index]], firstSlot, slots, middles });
          firstSlot += slots;
        });
      }
    });
    const nodesOn = (side: number): Int32Array =>
      Int32Array.from(faults.flatMap(({ faces }) => faces.flatMap((sides) => [...sides[side].nodes.view])));
    this.nodes = [nodesOn(0), nodesOn(1)];
  }

  /** For each slot, WIDTH numbers: ∫ φ·factor·f, as the mean of the two sides or on one `side`. A fault that gives no f has zeros. */
  async integrals(
    integrand: keyof typeof Integrand,
    sourceOf: (fault: Fault) => Integrated | Coefficient | undefined,
    moment: Moment,
    { factor, side }: { factor?: Coefficient; side?: number } = {},
  ): Promise<Float64Array> {
    const { space } = this;
    const result = await space.arena.scopeAsync(async (scratch) => {
      const sums = scratch.f64(WIDTH * this.nodes[0].length);
      let offset = 0;
      for (const fault of this.faults) {
        const source = sourceOf(fault);
        for (const sides of fault.faces) {
          const own = sums.part(offset, (offset += WIDTH * sides[0].nodes.length));
          const blocks = side === undefined ? sides : [sides[side]];
          if (source)
            await integrate(space, [faceTerm(blocks, Integrand[integrand], source, factor)], own, moment);
        }
      }
      return sums.view.map((sum) => (side === undefined ? sum / 2 : sum));
    });
    for (const { firstSlot, middles } of this.all) {
      for (const places of middles) {
        const [middle, one, other] = places.map((place) => WIDTH * (firstSlot + place));
        for (let i = 0; i < WIDTH; i++) {
          for (const end of [one, other]) result[end + i] += END_SHARE * result[middle + i];
          result[middle + i] *= 1 - 2 * END_SHARE;
        }
      }
    }
    return result;
  }
}

function faceTerm(
  blocks: readonly Block[],
  integrand: number,
  source: Integrated,
  factor?: Coefficient,
): VectorTerm {
  return {
    blocks,
    coefficients: [],
    degree: (block) => ruleDegree(block, "load", []),
    scratch: () => WIDTH + STRESS_COMPONENTS * STRESS_COMPONENTS,
    prepare(batch, time) {
      const { arena, count, grain, handle } = batch;
      const [values, factors] = [source.evaluate(batch, time), factor?.evaluate(batch, time) ?? 0];
      return (sums) =>
        arena.runtime.parallel(
          "integrateAtFaceNodes",
          count,
          grain,
          handle,
          integrand,
          values,
          factors,
          sums,
        );
    },
  };
}
