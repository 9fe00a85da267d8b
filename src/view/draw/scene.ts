/** Turns a subject and the settings into shapes. */
import { presentCells } from "../../mesh/presence.js";
import { cutSolid } from "../geometry/cut.js";
import type { LocatedArray } from "../geometry/patch.js";
import { pick } from "../geometry/pick.js";
import { type Hit, samplesOf } from "../geometry/sample.js";
import { skinOf, skinOfCells } from "../geometry/skin.js";
import { along, AXES, clamp, times, type Vector, vectorAt } from "../geometry/vector.js";
import { memo } from "../state/memo.js";
import { DISTINCT_RAMP, rampOf } from "../state/palettes.js";
import { makeScale, type Scale } from "../state/scale.js";
import { automaticScale, type Settings } from "../state/settings.js";
import {
  arrayAt,
  holderOf,
  inFractures,
  MAGNITUDE,
  type Part,
  type Place,
  type Range,
  rangeOf,
  type ShownField,
  type Subject,
} from "../state/subject.js";
import { Arrows, arrowSpacing } from "./arrows.js";
import type { Camera } from "./camera.js";
import { addGlass, Fractures } from "./fractures.js";
import { Groups } from "./groups.js";
import { type Clip, type Colouring, Layer, layerOf, type Pose } from "./layer.js";
import { BARE, INK, type Shape } from "./shapes.js";

const ARROW_FILL = "#ffffff";
/** The cut is moved this fraction into the side that is kept, off any face that lies in its plane. */
const NUDGE = 1e-6;

type Shapes = Map<string, Shape>;

/** At one time, or over all. */
const rangeAt = (field: ShownField, component: number, frame?: number, part?: Part): Range =>
  rangeOf(frame === undefined ? field.frames : [arrayAt(field, frame)], component, part);

const poseOf = (displacement: LocatedArray | undefined, scale: number, stretch: number): Pose => ({
  displacement,
  scale,
  stretch,
});

export class Scene {
  readonly surface: Layer;
  readonly groups: Groups;
  private readonly fractures?: Fractures;
  private readonly arrows = new WeakMap<Layer, Arrows>();

  private readonly makePose = memo(poseOf);
  private readonly makeSurfacePose = memo(poseOf);
  private readonly makeColouring = memo(
    (array: LocatedArray, component: number, scale: Scale): Colouring => ({ array, component, scale }),
  );
  private readonly makeScale = memo(makeScale);
  private readonly rampOf = memo(rampOf);
  private readonly rangeOfColours = memo(rangeAt);
  private readonly rangeOfArrows = memo(rangeAt);

  private readonly makeFraming = memo(
    (deformed: boolean, deformationScale: number | undefined, stretch: number, part?: Part) =>
      (part ? this.surfaceOf(part.present) : this.surface).positions(
        this.pose({ deformed, deformationScale, stretch, frame: Infinity }),
      ),
  );

  private readonly makeClip = memo((axis: number, fraction: number, keepLow: boolean): Clip => {
    const sign = keepLow ? 1 : -1;
    const inside = clamp(fraction - sign * NUDGE, NUDGE, 1 - NUDGE);
    return { axis, sign, at: (inside - 0.5) * this.subject.bounds.extent[axis] };
  });

  private readonly surfaceOf = memo((present?: Float64Array): Layer =>
    present ? layerOf(this.subject, skinOfCells(this.subject.mesh, presentCells(present))) : this.surface,
  );

  private readonly section = memo((clip?: Clip, present?: Float64Array): Layer | undefined => {
    const { mesh, bounds } = this.subject;
    if (!clip || mesh.dim < 3) return undefined;
    const axis = AXES[clip.axis];
    return new Layer(
      this.subject,
      cutSolid(mesh, { point: along(bounds.centre, axis, clip.at), normal: times(axis, clip.sign) }, present),
    );
  });

  constructor(readonly subject: Subject) {
    this.surface = layerOf(subject, skinOf(subject.mesh));
    this.groups = new Groups(subject);
    this.fractures = subject.fractures && new Fractures(subject.fractures);
  }

  pose({
    deformed,
    deformationScale,
    frame,
    stretch,
  }: Pick<Settings, "deformed" | "deformationScale" | "frame" | "stretch">): Pose {
    const field = deformed ? this.subject.displacement : undefined;
    return this.makePose(
      field && arrayAt(field, frame),
      deformationScale ?? automaticScale(this.subject),
      stretch,
    );
  }

  colouring(settings: Settings): Colouring {
    const { field, component, frame, logarithmic, low, high } = settings;
    if (!field) return this.groups.colouring(settings.highlighted);
    const setter = this.scaleSetter(field, settings);
    const range = this.rangeOfColours(
      setter,
      component,
      settings.rangeOfEachFrame ? frame : undefined,
      setter === field ? this.shownPart(settings) : undefined,
    );
    return this.makeColouring(
      arrayAt(field, frame),
      component,
      this.makeScale(range, logarithmic, low, high),
    );
  }

  /** What a fitted view holds: the mesh at its last time, so that in a series the body moves and not the camera. */
  framing(settings: Settings): Float32Array {
    return this.makeFraming(
      settings.deformed,
      settings.deformationScale,
      settings.stretch,
      this.shownPart(settings),
    );
  }

  ramp({ field, palette }: Settings): Uint8Array {
    return field ? this.rampOf(palette) : DISTINCT_RAMP;
  }

  shapes(settings: Settings, pixelsPerUnit: number): Shapes {
    const shapes: Shapes = new Map();
    const layers = this.layers(settings);
    const colouring = this.colouring(settings);
    const isClear = this.isClear(settings);
    const placed = layers.map(({ layer, clip }) => ({
      ...this.place(layer, settings, clip),
      values: layer.values(colouring),
      colour: BARE,
    }));
    layers.forEach(({ layer }, i) => {
      if (isClear) return;
      const coloured = placed[i];
      shapes.set(`fill ${i}`, { ...coloured, kind: "fill", indices: layer.patch.triangles });
      shapes.set(`bars ${i}`, {
        ...coloured,
        kind: "strokes",
        indices: layer.patch.segments,
        width: this.subject.mesh.spaceDim === 1 ? 22 : 6,
      });
    });
    if (!settings.field)
      this.groups.addShapes(shapes, settings.highlighted, (layer) =>
        this.place(layer, settings, this.clip(settings)),
      );
    const fractures = this.shownFractures(settings);
    const own = inFractures(this.subject, settings.field);
    const look = { ...settings, pose: this.surfacePose(settings), field: own, scale: colouring.scale };
    if (fractures?.areSurfaces) fractures.addShapes(shapes, look);
    layers.forEach(({ layer, clip }, i) => {
      if (isClear) return addGlass(shapes, layer, placed[i].positions);
      const { edges, outline, dots } = layer.patch;
      const inked = { ...placed[i], contrast: true };
      if (settings.edges) {
        shapes.set(`edges ${i}`, { ...inked, kind: "hairlines", indices: edges, opacity: 0.26 });
        shapes.set(`nodes ${i}`, {
          ...inked,
          kind: "dots",
          indices: dots,
          opacity: 0.7,
          width: 4,
          ghost: this.subject.mesh.spaceDim < 3,
        });
      }
      shapes.set(`outline ${i}`, { ...inked, kind: "strokes", indices: outline, opacity: 0.7, width: 1.1 });
      if (settings.arrows)
        this.addArrows(
          shapes,
          `arrows ${i}`,
          this.arrowsOn(layer, arrowSpacing(pixelsPerUnit)),
          clip,
          settings,
        );
    });
    if (fractures && !fractures.areSurfaces) fractures.addShapes(shapes, look);
    if (isClear || !fractures?.areSurfaces) fractures?.addHypocentres(shapes, look);
    const arrows = inFractures(this.subject, settings.arrows);
    if (isClear && arrows) {
      const spread = this.arrowsOn(fractures!.layer, arrowSpacing(pixelsPerUnit), this.subject.fractures);
      this.addArrows(shapes, "arrows in fractures", spread, undefined, { ...settings, arrows }, look.pose);
    }
    return new Map([...shapes].filter(([, { indices }]) => indices.length > 0));
  }

  /** The place that appears at a pixel. */
  placeAt(settings: Settings, camera: Camera, x: number, y: number): Place | undefined {
    const pickAmong = (layers: { layer: Layer; clip?: Clip }[]): Hit | undefined =>
      pick(
        layers.map(({ layer, clip }) => {
          const { positions, heights } = this.place(layer, settings, clip);
          return { patch: layer.patch, heights, screen: camera.projectAll(positions, x, y) };
        }),
      );
    const rock = this.layers(settings);
    const fractures = settings.tool === "probe" ? this.shownFractures(settings) : undefined;
    const isAmongRock = fractures?.areSurfaces && !this.isClear(settings);
    const hit =
      (fractures && pickAmong([{ layer: fractures.layer }, ...(isAmongRock ? rock : [])])) ?? pickAmong(rock);
    if (!hit) return undefined;
    if (hit.patch !== fractures?.layer.patch) return samplesOf(this.subject.mesh, [hit]);
    return { ...samplesOf(this.subject.fractures!.mesh, [hit]), isInFracture: true };
  }

  /** Where in the scene a picked place is now. */
  positionOf(place: Place, settings: Settings): Vector {
    const pose = place.isInFracture ? this.surfacePose(settings) : this.pose(settings);
    return vectorAt(new Layer(holderOf(this.subject, place), place).positions(pose), 0);
  }

  /** Faults move by their own displacement, which is the mean of their sides. */
  private surfacePose(settings: Settings): Pose {
    const { displacement, scale, stretch } = this.pose(settings);
    const own = displacement && this.subject.fractures?.displacement;
    return this.makeSurfacePose(own && arrayAt(own, settings.frame), scale, stretch);
  }

  private shownPart({ burden }: Settings): Part | undefined {
    return burden ? undefined : this.subject.reservoir;
  }

  private shownFractures(settings: Settings): Fractures | undefined {
    return settings.fractures ? this.fractures : undefined;
  }

  /** Whether the rock is drawn as glass, for the fractures in it to be seen, or a field of its faults. */
  private isClear(settings: Settings): boolean {
    if (this.subject.surfaceKind === "faults" && !settings.field?.ofFractures) return false;
    return !settings.cut && (this.shownFractures(settings)?.areSurfaces ?? false);
  }

  /** The field whose range the colours span: the rock's, unless only the fractures show it. */
  private scaleSetter(field: ShownField, settings: Settings): ShownField {
    return (
      (field.ofFractures || this.isClear(settings) ? inFractures(this.subject, field) : undefined) ?? field
    );
  }

  private clip({ cut, cutAxis, cutAt, keepLow }: Settings): Clip | undefined {
    return cut ? this.makeClip(cutAxis, cutAt, keepLow) : undefined;
  }

  /** The surface, and the section if there is one. */
  private layers(settings: Settings): { layer: Layer; clip?: Clip }[] {
    const clip = this.clip(settings);
    const present = this.shownPart(settings)?.present ?? this.subject.presence?.[settings.frame];
    const section = this.section(clip, present);
    return [{ layer: this.surfaceOf(present), clip }, ...(section ? [{ layer: section }] : [])];
  }

  private place(layer: Layer, settings: Settings, clip?: Clip): Pick<Shape, "positions" | "heights"> {
    const pose = layer === this.fractures?.layer ? this.surfacePose(settings) : this.pose(settings);
    return { positions: layer.positions(pose), heights: layer.heights(clip) };
  }

  private arrowsOn(layer: Layer, spacing: number, subject = this.subject): Arrows {
    if (this.arrows.get(layer)?.spacing !== spacing)
      this.arrows.set(layer, new Arrows(subject, layer, spacing));
    return this.arrows.get(layer)!;
  }

  /** Light arrows on dark ones show against every colour. */
  private addArrows(
    shapes: Shapes,
    name: string,
    arrows: Arrows,
    clip: Clip | undefined,
    settings: Settings,
    pose = this.pose(settings),
  ): void {
    const { frame, rangeOfEachFrame } = settings;
    const field = settings.arrows!;
    const part = this.subject.fields.includes(field) ? this.shownPart(settings) : undefined;
    const largest = this.rangeOfArrows(field, MAGNITUDE, rangeOfEachFrame ? frame : undefined, part).max;
    const shape = {
      kind: "arrows",
      positions: arrows.positions(pose, arrayAt(field, frame), largest),
      heights: arrows.heights(arrows.anchors.heights(clip)),
      indices: arrows.indices,
      width: 1.8,
    } as const;
    shapes.set(`rims of ${name}`, { ...shape, colour: INK, opacity: 0.75, rim: 0.8 });
    shapes.set(name, { ...shape, colour: ARROW_FILL });
  }
}
