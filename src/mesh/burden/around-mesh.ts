/** Rock over, under and beside any mesh whose top and bottom are each one surface. */
import { DisjointSets } from "../../runtime/disjoint-sets.js";
import { badInput } from "../../runtime/errors.js";
import { atan2, cos, sin } from "../../runtime/math.js";
import { cellCount, type Mesh, pointAt, pointCount } from "../mesh.js";
import { boundaryFaces, locateEntities } from "../topology.js";
import { dot, norm } from "../vector.js";
import { type Burden, type Loop, type Wrapped, Zone } from "./layers.js";
import { areaOf, facesOf, loopsOf, sweep } from "./sweep.js";

/** A face is part of a side if its normal rises by less than this. */
const STEEP = 0.35;
/** In radians: sides this near the axes are taken to follow them. */
const ALIGNED = 0.05;

function requireOneSurface(mesh: Mesh, loops: readonly Loop[], name: string): void {
  const sets = new DisjointSets(pointCount(mesh));
  for (const loop of loops) for (const point of loop) sets.join(point, loop[0]);
  const { of } = sets.labels();
  if (loops.length > 0 && loops.every(([point]) => of[point] === of[loops[0][0]])) return;
  throw badInput(
    `the mesh's ${name} is not one surface: it has steps, or there are holes. Only a corner-point grid may have those, as it is read, with no map or unit.`,
  );
}

export function withBlankets(reservoir: Mesh, { over, under }: Burden): Wrapped {
  const boundary = loopsOf(boundaryFaces(reservoir));
  const rises = boundary.map((loop) => areaOf(reservoir, loop)).map((area) => area[2] / norm(area));
  const [top, bottom] = [1, -1].map((sign) => boundary.filter((_, face) => sign * rises[face] >= STEEP));
  const wrapped = {
    mesh: reservoir,
    zones: Array<number>(cellCount(reservoir)).fill(Zone.reservoir),
    top,
    bottom,
    sides: boundary.filter((_, face) => Math.abs(rises[face]) < STEEP),
    reservoirTop: top,
    reservoirBottom: bottom,
  };
  for (const [name, blanket, zone] of [
    ["top", over, Zone.over],
    ["bottom", under, Zone.under],
  ] as const) {
    if (!blanket) continue;
    requireOneSurface(reservoir, wrapped[name], name);
    const level = (position: Float64Array): number[] => [...position.subarray(0, -1), blanket.to];
    const { mesh, outer, rim } = sweep(wrapped.mesh, wrapped[name], blanket.fractions, level);
    wrapped.zones = wrapped.zones.concat(Array(cellCount(mesh) - cellCount(wrapped.mesh)).fill(zone));
    Object.assign(wrapped, { mesh, [name]: outer, sides: wrapped.sides.concat(rim) });
  }
  return wrapped;
}

/** The two level directions that the sides follow best. In 2D there is one. */
function planAxes(mesh: Mesh, sides: readonly Loop[]): number[][] {
  if (mesh.dim === 2) return [[1, 0]];
  // Four times its angle is the same for every side of a rectangle.
  let [along, across] = [0, 0];
  for (const area of sides.map((loop) => areaOf(mesh, loop))) {
    const angle = 4 * atan2(area[1], area[0]);
    along += norm(area) * cos(angle);
    across += norm(area) * sin(angle);
  }
  const angle = atan2(across, along) / 4;
  const [c, s] = Math.abs(angle) < ALIGNED ? [1, 0] : [cos(angle), sin(angle)];
  return [
    [c, s],
    [-s, c],
  ];
}

/** Stretches the outline about its middle, until the rectangle around it has grown by `width` on every side. */
function widening(mesh: Mesh, sides: readonly Loop[], width: number): (position: Float64Array) => number[] {
  const corners = [...new Set(sides.flat())].map((point) => pointAt(mesh, point));
  const frames = planAxes(mesh, sides).map((axis) => {
    const along = (position: Float64Array): number => axis[0] * position[0] + axis[1] * position[1];
    const [low, high] = [Math.min, Math.max].map((pick) => corners.map(along).reduce((a, b) => pick(a, b)));
    return {
      axis,
      shift: (position: Float64Array) => (width * (2 * along(position) - low - high)) / (high - low),
    };
  });
  return (position) =>
    Array.from(position, (value, i) =>
      frames.reduce((sum, { axis, shift }) => sum + shift(position) * (axis[i] ?? 0), value),
    );
}

export function withSides(wrapped: Wrapped, { width, fractions }: NonNullable<Burden["side"]>): Wrapped {
  const { mesh: core, sides, zones } = wrapped;
  const targetOf = widening(core, sides, width);
  for (const loop of sides) {
    const area = areaOf(core, loop);
    const leaves = (point: number): boolean => {
      const [from, to] = [pointAt(core, point), targetOf(pointAt(core, point))];
      return dot(area, [to[0] - from[0], core.dim === 2 ? 0 : to[1] - from[1], 0]) > 0;
    };
    if (!loop.every(leaves))
      throw badInput(
        "the outline of the mesh turns back on itself, so it cannot be widened. Leave out side, or widen the mesh itself.",
      );
  }
  const { mesh, outer, rim } = sweep(core, sides, fractions, targetOf);
  const facing = (sign: number): Loop[] => rim.filter((loop) => sign * areaOf(mesh, loop)[2] > 0);
  // Beside a blanket, the cells belong to it.
  const { cells } = locateEntities(core, "faces", facesOf(sides));
  const layer = Array.from(cells, (cell) =>
    zones[cell] === Zone.over || zones[cell] === Zone.under ? zones[cell] : Zone.side,
  );
  return {
    ...wrapped,
    mesh,
    zones: zones.concat(fractions.flatMap(() => layer)),
    top: wrapped.top.concat(facing(1)),
    bottom: wrapped.bottom.concat(facing(-1)),
    sides: outer,
  };
}
