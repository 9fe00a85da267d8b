/** A model as the flow of one stage sees it: as if its mesh had no other cells. */
import { CellSetBuilder, entityKind, selectCells } from "../../../mesh/cell-set.js";
import { EntityReader } from "../../../mesh/entities.js";
import { flaggedIndices } from "../../../mesh/groups.js";
import type { CellSet, Mesh } from "../../../mesh/mesh.js";
import { numberEntities } from "../../../mesh/topology.js";
import type { Arena } from "../../../runtime/arena.js";
import { atKey, badInput } from "../../../runtime/errors.js";
import { meshFaceNumbers } from "../../../spaces/cells/complex.js";
import { Presence } from "../../../spaces/presence.js";
import type { GroupValue, Setting } from "../../physics.js";
import type { Stages } from "../../solid/stages.js";
import type { Well } from "../../wells/well.js";
import type { Skeleton } from "../skeleton.js";

/** The one key of a flow's boundaries that is meant for faces within the rock. */
const OF_INNER_FACES = "transmissibilityMultiplier";

/** For each face, how many of its cells are there. */
function sidesThere(mesh: Mesh, present?: Uint8Array): Uint8Array {
  const { count, start, ids } = numberEntities(mesh, "faces");
  const sides = new Uint8Array(count);
  for (let cell = 0; cell + 1 < start.length; cell++)
    for (let slot = start[cell]; slot < start[cell + 1]; slot++) sides[ids[slot]] += present?.[cell] ?? 1;
  return sides;
}

/** The faces that those of some cells which are not there leave bare. */
function facesLeftBy(mesh: Mesh, cells: Int32Array, present: Uint8Array, sides: Uint8Array): CellSet {
  const { start, ids } = numberEntities(mesh, "faces");
  const [reader, faces] = [new EntityReader(mesh.cells, "faces"), new CellSetBuilder()];
  for (const cell of cells.filter((one) => !present[one])) {
    for (let slot = start[cell]; slot < start[cell + 1]; slot++) {
      if (sides[ids[slot]] === 0) continue;
      const count = reader.read(cell, slot - start[cell]);
      faces.add(entityKind(count), reader.corners, count);
    }
  }
  return faces.build();
}

/** Its pressure must hold at one depth, whichever of its cells are there. */
function throughStages(well: Well): Well {
  return { ...well, mayBeDry: true, datum: well.datum ?? well.perforations[0]?.centroid[well.dim - 1] };
}

export class StageSettings<Whole extends Setting<unknown>> {
  /** Flags the faces that bound the cells of some stage. */
  private readonly isEverBare: Uint8Array;
  private readonly isEverAbsent: Uint8Array;

  constructor(
    private readonly whole: Whole,
    { initial, list }: Stages,
  ) {
    const all = [initial, ...list.map(({ present }) => present)];
    this.isEverAbsent = initial.map((_, cell) => Number(all.some((present) => !present[cell])));
    this.isEverBare = new Uint8Array(numberEntities(whole.mesh, "faces").count);
    for (const present of all)
      sidesThere(whole.mesh, present).forEach(
        (sides, face) => (this.isEverBare[face] |= Number(sides === 1)),
      );
  }

  /** Whatever is built from it goes into the arena. Without `present`, all cells are there. */
  of(arena: Arena, present?: Uint8Array): Whole {
    const { whole } = this;
    const sides = sidesThere(whole.mesh, present);
    const within = (given: GroupValue): GroupValue[] => {
      const faces = this.facesOf(given, sides, present);
      return faces.kinds.length > 0 ? [{ ...given, group: { faces }, faces: () => faces }] : [];
    };
    return {
      ...whole,
      present,
      space: { ...whole.space, arena },
      wells: present ? whole.wells.map(throughStages) : whole.wells,
      groupValues: (key) =>
        whole.groupValues(key).map((groups) => (key === OF_INNER_FACES ? groups : groups.flatMap(within))),
    };
  }

  /** A condition on a face that is ever bare acts only then. One on cells acts on the faces that they leave bare. */
  private facesOf(
    { name, group, path, faces }: GroupValue,
    sides: Uint8Array,
    present?: Uint8Array,
  ): CellSet {
    const { mesh } = this.whole;
    if (group.faces || !group.cells) {
      const numbers = atKey(path, () => meshFaceNumbers(mesh, faces()));
      const acts = numbers.map((face) => Number(sides[face] === (this.isEverBare[face] ? 1 : 2)));
      return selectCells(faces(), flaggedIndices(acts));
    }
    if (!group.cells.some((cell) => this.isEverAbsent[cell]))
      throw badInput(
        `the cells of "${name}" are always there, so they leave no face bare. Name a group of faces, or of cells that a stage removes or adds.`,
        path,
      );
    return present ? facesLeftBy(mesh, group.cells, present, sides) : new CellSetBuilder().build();
  }
}

/** The solid as the pores of one stage meet it. Whatever is built from it goes into the arena. */
export function skeletonWithin(arena: Arena, skeleton: Skeleton, present: Uint8Array): Skeleton {
  const { space } = skeleton;
  const blocks = new Presence(space, present).within(arena, space.blocks);
  return { ...skeleton, space: { ...space, arena, blocks } };
}
