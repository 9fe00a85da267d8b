/** A mesh's groups in the picture: cells by their colour, and faces, edges and points on top. */
import { BOUNDARY } from "../../mesh/groups.js";
import { cellCount } from "../../mesh/mesh.js";
import { skinOfCells, skinsOfEntities } from "../geometry/skin.js";
import { type ListedGroup, listGroups } from "../state/groups.js";
import { memo } from "../state/memo.js";
import { DISTINCT_COLOURS } from "../state/palettes.js";
import type { Subject } from "../state/subject.js";
import { type Colouring, type Layer, layerOf } from "./layer.js";
import type { Shape } from "./shapes.js";

/** Without a choice, the faces, edges and points of this many groups are shown. */
const MOST_AT_ONCE = 24;

type Part = "cells" | "entities";

export class Groups {
  readonly listed: readonly ListedGroup[];
  private readonly layers = new Map<string, Layer[]>();

  /** Colours each cell by the smallest of the shown groups that has it. */
  readonly colouring = memo((highlighted: readonly string[]): Colouring => {
    const values = new Float64Array(cellCount(this.subject.mesh)).fill(NaN);
    const shown = this.listed.filter(
      ({ name, group }) => group.cells && (highlighted.length === 0 || highlighted.includes(name)),
    );
    for (const { group, index } of shown.sort((a, b) => b.group.cells!.length - a.group.cells!.length))
      for (const cell of group.cells!) values[cell] = (index % DISTINCT_COLOURS.length) + 0.5;
    const scale = { min: 0, max: DISTINCT_COLOURS.length, logarithmic: false };
    return { array: { values, components: 1, location: "cell" }, component: 0, scale };
  });

  constructor(private readonly subject: Subject) {
    this.listed = listGroups(subject.mesh);
  }

  /** A highlighted group also shows through the body, since it may lie inside or behind. */
  addShapes(
    shapes: Map<string, Shape>,
    highlighted: readonly string[],
    place: (layer: Layer) => Pick<Shape, "positions" | "heights">,
  ): void {
    const { spaceDim } = this.subject.mesh;
    const chosen = this.listed.filter(({ name }) => highlighted.includes(name));
    const all = this.listed.filter(({ name }) => name !== BOUNDARY).slice(0, MOST_AT_ONCE);
    const add = (listed: ListedGroup, part: Part, ghost: boolean): void =>
      this.layersOf(listed, part).forEach((layer, i) => {
        const { triangles, segments, dots } = layer.patch;
        const look = { ...place(layer), colour: listed.colour, ghost, opacity: ghost ? 0.35 : undefined };
        const key = `${part} ${ghost} ${listed.index} ${i}`;
        shapes.set(`fill of ${key}`, { ...look, kind: "fill", indices: triangles });
        shapes.set(`lines of ${key}`, { ...look, kind: "strokes", indices: segments, width: 4 });
        if (segments.length === 0)
          shapes.set(`dots of ${key}`, {
            ...look,
            kind: "dots",
            indices: dots,
            width: spaceDim === 1 ? 26 : 9,
          });
      });
    for (const listed of chosen.length > 0 ? chosen : all) add(listed, "entities", false);
    for (const listed of spaceDim === 3 ? chosen : []) {
      add(listed, "entities", true);
      add(listed, "cells", true);
    }
  }

  private layersOf({ name, group }: ListedGroup, part: Part): Layer[] {
    const { subject } = this;
    const key = `${part} ${name}`;
    if (!this.layers.has(key)) {
      const ofCells = group.cells && part === "cells" ? [skinOfCells(subject.mesh, group.cells)] : [];
      const skins = part === "entities" ? skinsOfEntities(subject.mesh, group) : ofCells;
      this.layers.set(
        key,
        skins.map((skin) => layerOf(subject, skin)),
      );
    }
    return this.layers.get(key)!;
  }
}
