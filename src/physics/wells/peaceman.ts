/**
 * Peaceman's (1983) well index, in a form that holds for any cell, permeability and direction. In the plane across the
 * well, with K the permeability and S the cell's `spread` there,
 *
 *     index = 2π √det K · length / (ln(r₀/radius) + skin),   r₀ = 2c √(√det K · tr(K⁻¹S) / (tr K/√det K + 2)).
 *
 * For a box, a diagonal K and a well along an axis this is his formula, with c = 0.14.
 */
import { cross, dot, norm, unit, type Vector } from "../../mesh/vector.js";
import { badInput } from "../../runtime/errors.js";
import { log } from "../../runtime/math.js";
import { formatNumber, formatPoint } from "../../runtime/wording.js";
import type { Connection, Perforation, Well } from "./well.js";

/** c, where a cell's pressure is that of finite volumes. */
export const PEACEMAN = 0.14;

/** A symmetric 2 × 2 matrix. */
type Plane = readonly [aa: number, bb: number, ab: number];

export function across(tensor: readonly Vector[], direction: Vector): Plane {
  const sizes = direction.map(Math.abs);
  const least = sizes.indexOf(Math.min(...sizes));
  const a = unit(cross(direction, [Number(least === 0), Number(least === 1), Number(least === 2)]));
  const b = unit(cross(direction, a));
  const form = (left: Vector, right: Vector): number =>
    dot(
      left,
      tensor.map((row) => dot(row, right)),
    );
  return [form(a, a), form(b, b), form(a, b)];
}

export const determinantOf = ([aa, bb, ab]: Plane): number => aa * bb - ab * ab;

function indexOf(well: Well, perforation: Perforation, permeability: Vector[], constant: number): number {
  const { spans, spread, radius, skin, centroid } = perforation;
  const parts = spans.map((span) => {
    const [k, s] = [across(permeability, span), across(spread, span)];
    const mean = Math.sqrt(determinantOf(k));
    if (!(mean > 0)) return 0;
    const stretched = (k[1] * s[0] + k[0] * s[1] - 2 * k[2] * s[2]) / mean;
    const equivalent = 2 * constant * Math.sqrt(stretched / ((k[0] + k[1]) / mean + 2));
    const resistance = log(equivalent / radius!) + skin;
    if (resistance > 0) return (2 * Math.PI * mean * norm(span)) / resistance;
    throw badInput(
      `the cell at ${formatPoint(centroid.slice(0, well.dim))} is too small for this radius and skin: its pressure holds ${formatNumber(equivalent, 3)} from the well. Use larger cells there, or list the well's cells with an index for each.`,
      well.path,
    );
  });
  return parts.reduce((sum, part) => sum + part, 0);
}

/** `permeabilityOf` gives one number, or a matrix of 3 × 3. */
export function connectionsOf(
  well: Well,
  permeabilityOf: (cell: number) => ArrayLike<number>,
  constant = PEACEMAN,
): Connection[] {
  const { dim, perforations, isListed } = well;
  if (perforations.length === 0) return [];
  const tensorOf = (cell: number): Vector[] => {
    const values = permeabilityOf(cell);
    return [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) => (values.length === 1 ? Number(i === j) * values[0] : values[3 * i + j])),
    );
  };
  const all = perforations.map((perforation) => ({
    cell: perforation.cell,
    index: perforation.index ?? indexOf(well, perforation, tensorOf(perforation.cell), constant),
    position: perforation.centroid.slice(0, dim),
  }));
  const open = all.filter(({ index }) => index > 0);
  if (open.length === 0 && !well.mayBeDry && perforations.every(({ index }) => index === undefined))
    throw badInput(
      "meets no cell in which fluid can flow. Move it, or give the rock there a permeability.",
      well.path,
    );
  const { position: first } = open[0] ?? all[0];
  const datum = [...first.slice(0, -1), well.datum ?? first[dim - 1]];
  return (isListed ? all : open).map((connection) => ({
    ...connection,
    offset: connection.position.map((value, axis) => value - datum[axis]),
  }));
}
