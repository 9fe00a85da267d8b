/** A patch placed in the scene. Each array is computed again only when what it depends on changes. */
import { type LocatedArray, type Patch, positionsAt, type Samples, vectorsAt } from "../geometry/patch.js";
import type { Skin } from "../geometry/skin.js";
import { tessellate } from "../geometry/surface.js";
import { clamp } from "../geometry/vector.js";
import { memo } from "../state/memo.js";
import { placeOn, type Scale } from "../state/scale.js";
import { scalarsAt, type Subject } from "../state/subject.js";
import { LARGEST_VALUE, NO_VALUE } from "./shaders.js";

/** How the mesh is moved from where it is. */
export interface Pose {
  readonly displacement?: LocatedArray;
  readonly scale: number;
  readonly stretch: number;
}

/** A plane across an axis, `at` from the mesh's centre. The side towards `sign` is cut away. */
export interface Clip {
  readonly axis: number;
  readonly at: number;
  readonly sign: number;
}

export interface Colouring {
  readonly array: LocatedArray;
  readonly component: number;
  readonly scale: Scale;
}

export class Layer<P extends Samples = Patch> {
  /** Measured from the mesh's centre in double precision, so that map coordinates lose nothing on the GPU. */
  readonly rest: Float64Array;

  readonly positions = memo(({ displacement, scale, stretch }: Pose): Float32Array => {
    const { rest } = this;
    const moved = displacement && vectorsAt(this.patch, displacement);
    const positions = new Float32Array(rest.length);
    const { size } = this.subject.bounds;
    for (let i = 0; i < rest.length; i++)
      positions[i] = ((rest[i] + (moved ? scale * moved[i] || 0 : 0)) * (i % 3 === 2 ? stretch : 1)) / size;
    return positions;
  });

  readonly heights = memo((clip?: Clip): Float32Array | undefined => {
    if (!clip) return undefined;
    const heights = new Float32Array(this.patch.cells.length);
    const slope = clip.sign / this.subject.bounds.size;
    for (let i = 0; i < heights.length; i++) heights[i] = slope * (this.rest[3 * i + clip.axis] - clip.at);
    return heights;
  });

  readonly values = memo(({ array, component, scale }: Colouring): Float32Array => {
    const scalars = scalarsAt(this.patch, array, component);
    const values = new Float32Array(scalars.length);
    for (let i = 0; i < values.length; i++) {
      const place = placeOn(scale, scalars[i]);
      values[i] = Number.isNaN(place) ? NO_VALUE : clamp(place, -LARGEST_VALUE, LARGEST_VALUE);
    }
    return values;
  });

  constructor(
    private readonly subject: Subject,
    readonly patch: P,
  ) {
    this.rest = positionsAt(patch, subject.mesh, subject.bounds.centre);
  }
}

export const layerOf = (subject: Subject, skin: Skin): Layer =>
  new Layer(subject, tessellate(subject.mesh, skin));
