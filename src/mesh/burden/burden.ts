/** A reservoir's mesh with the rock around it. */
import { badInput } from "../../runtime/errors.js";
import { originOf } from "../corner-point/mesh.js";
import { BOUNDARY, flaggedIndices } from "../groups.js";
import {
  cellCount,
  type DataArray,
  type Group,
  type Mesh,
  meshOrder,
  pointCount,
  SEED_ARRAY,
} from "../mesh.js";
import { boundaryFaces } from "../topology.js";
import { dot, plus, unit, type Vector } from "../vector.js";
import { withBlanketsOnGrid } from "./around-grid.js";
import { withBlankets, withSides } from "./around-mesh.js";
import { type Burden, type Loop, type Wrapped, Zone, ZONES } from "./layers.js";
import { areaOf, facesOf, loopsOf } from "./sweep.js";

/** The names of a mesh's outer sides, which move outwards with the burden. */
const SIDE_NAME = /^[xyij](min|max)$/;

function padded(arrays: ReadonlyMap<string, DataArray>, count: number): Map<string, DataArray> {
  const entries = [...arrays].map(([name, { components, values }]): [string, DataArray] => {
    const all = new Float64Array(components * count);
    all.set(values);
    return [name, { components, values: all }];
  });
  return new Map(entries.filter(([name]) => name !== SEED_ARRAY));
}

/** Each outer side goes by the name of the reservoir's side that faces most nearly its way. */
function namedSides(reservoir: Mesh, { mesh, sides }: Wrapped, vertical: string): Map<string, Loop[]> {
  const boundary = loopsOf(boundaryFaces(reservoir));
  const outward = new Map(boundary.map((loop) => [loop.toSorted().join(), loop]));
  const names = [...reservoir.groups].filter(
    ([name, { faces }]) => faces && SIDE_NAME.test(name) && name[0] !== vertical,
  );
  const directions = names.map(([, { faces }]) => {
    const loops = loopsOf(faces!).map((loop) => outward.get(loop.toSorted().join()) ?? loop);
    return unit(loops.reduce((sum: Vector, loop) => plus(sum, areaOf(reservoir, loop)), [0, 0, 0]));
  });
  const nearest = sides.map((loop) => {
    const fits = directions.map((direction) => dot(direction, areaOf(mesh, loop)));
    return fits.indexOf(Math.max(...fits));
  });
  return new Map(names.map(([name], own) => [name, sides.filter((_, face) => nearest[face] === own)]));
}

/** The reservoir's cells keep their numbers, and the burden has zeros for the mesh's data. */
export function addBurden(reservoir: Mesh, burden: Burden): Mesh {
  if (meshOrder(reservoir) > 1) throw badInput("needs cells of order 1. For more, set method.order.");
  const origin = originOf(reservoir);
  const covered = origin ? withBlanketsOnGrid(reservoir, origin, burden) : withBlankets(reservoir, burden);
  const wrapped = burden.side ? withSides(covered, burden.side) : covered;
  const { mesh, zones, top, bottom, sides, reservoirTop, reservoirBottom } = wrapped;

  const groups = new Map<string, Group>(mesh.groups);
  groups.delete(BOUNDARY);
  const vertical = mesh.dim === 2 ? "y" : "z";
  const faces = new Map([
    ...namedSides(reservoir, wrapped, vertical),
    ...Object.entries({ top, bottom, sides, reservoirTop, reservoirBottom }),
  ]);
  if (groups.has(`${vertical}max`)) faces.set(`${vertical}max`, top).set(`${vertical}min`, bottom);
  for (const [name, loops] of faces) groups.set(name, { faces: facesOf(loops) });
  const addCells = (name: string, isMember: (zone: number) => boolean): void => {
    const cells = flaggedIndices(zones.map((zone) => Number(isMember(zone))));
    if (cells.length > 0) groups.set(name, { cells });
  };
  ZONES.forEach((name, own) => addCells(name, (zone) => zone === own));
  addCells("burden", (zone) => zone !== Zone.reservoir);
  return {
    ...mesh,
    groups,
    cellData: padded(reservoir.cellData, cellCount(mesh)),
    pointData: padded(reservoir.pointData, pointCount(mesh)),
  };
}
