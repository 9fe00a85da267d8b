/** Fractures or faults inside the rock: surfaces in a solid, and lines on a plane. */
import { skinOf } from "../geometry/skin.js";
import type { LocatedArray } from "../geometry/patch.js";
import { memo } from "../state/memo.js";
import type { Scale } from "../state/scale.js";
import type { Settings } from "../state/settings.js";
import { arrayAt, type Subject } from "../state/subject.js";
import { type Colouring, type Layer, layerOf, type Pose } from "./layer.js";
import { BARE, INK, type Shape } from "./shapes.js";

/** A grey that shows on a light page and on a dark one. */
const GLASS = "#7d8899";
/** A red that none of the ramps has. */
const HYPOCENTRE = "#ff2d55";

/** `field` is the fractures' own, and `scale` that of the whole picture. */
type Look = Pick<Settings, "field" | "component" | "frame" | "edges"> & { pose: Pose; scale: Scale };

/** The rock's surface as a faint tint with its outline. It hides nothing, so it goes after what is inside. */
export function addGlass(shapes: Map<string, Shape>, { patch }: Layer, positions: Float32Array): void {
  shapes.set("glass", { kind: "fill", positions, indices: patch.triangles, colour: GLASS, opacity: 0.06 });
  shapes.set("frame", {
    kind: "strokes",
    positions,
    indices: patch.outline,
    colour: GLASS,
    opacity: 0.9,
    width: 1.2,
  });
}

export class Fractures {
  readonly layer: Layer;
  readonly areSurfaces: boolean;
  /** The samples of the layer that lie at them. */
  private hypocentres?: number[];

  private readonly makeColouring = memo(
    (array: LocatedArray, component: number, scale: Scale): Colouring => ({ array, component, scale }),
  );

  constructor(private readonly subject: Subject) {
    const { mesh } = subject;
    this.layer = layerOf(subject, skinOf(mesh));
    this.areSurfaces = mesh.dim === 2;
  }

  /** Marks where each fault has begun to slip, from that time on. */
  addHypocentres(shapes: Map<string, Shape>, { frame, pose }: Look): void {
    const { result, times, bounds } = this.subject;
    const { rest } = this.layer;
    const now = result?.summary.time ? times[Math.min(frame, times.length - 1)] : Infinity;
    const nearestTo = (position: readonly number[]): number => {
      const distanceOf = (sample: number): number =>
        Math.hypot(...position.map((value, axis) => rest[3 * sample + axis] + bounds.centre[axis] - value));
      let best = 0;
      for (let sample = 1; 3 * sample < rest.length; sample++)
        if (distanceOf(sample) < distanceOf(best)) best = sample;
      return best;
    };
    const all = Object.values(result?.summary.faults ?? {}).flatMap(({ hypocentre }) => hypocentre ?? []);
    this.hypocentres ??= all.map(({ position }) => nearestTo(position));
    const indices = Int32Array.from(this.hypocentres.filter((_, i) => all[i].time <= now));
    const dots = { kind: "dots", positions: this.layer.positions(pose), indices, ghost: true } as const;
    shapes.set("rims of hypocentres", { ...dots, colour: INK, width: 14 });
    shapes.set("hypocentres", { ...dots, colour: HYPOCENTRE, width: 10 });
  }

  addShapes(shapes: Map<string, Shape>, { field, component, frame, edges, pose, scale }: Look): void {
    const { layer } = this;
    const { patch } = layer;
    const positions = layer.positions(pose);
    const values = field && layer.values(this.makeColouring(arrayAt(field, frame), component, scale));
    const coloured = { positions, values, colour: BARE };
    if (!this.areSurfaces) {
      const lines = { kind: "strokes", indices: patch.segments, ghost: true } as const;
      shapes.set("walls of fractures", { ...lines, positions, colour: INK, width: 4.5 });
      shapes.set("fractures", { ...lines, ...coloured, width: 2.2 });
      return;
    }
    const inked = { ...coloured, contrast: true };
    shapes.set("fractures", { ...coloured, kind: "fill", indices: patch.triangles });
    if (edges)
      shapes.set("edges of fractures", { ...inked, kind: "hairlines", indices: patch.edges, opacity: 0.26 });
    shapes.set("rims of fractures", {
      ...inked,
      kind: "strokes",
      indices: patch.outline,
      opacity: 0.7,
      width: 1.1,
    });
  }
}
