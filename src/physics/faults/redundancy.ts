/**
 * Where faults meet, and where a support holds both sides, the displacements leave a part of the tractions open: forces
 * that go round in a circle. That part is taken from the points nearby, so a uniform stress is still met exactly.
 */
import { DisjointSets } from "../../runtime/disjoint-sets.js";
import { type ContactPoints, dot, type Stencil } from "./points.js";

/** The gap for a difference of the multipliers. It is small so that a sliding fault hardly feels it. */
const COMPLIANCE = 0.1;
/** What is left of a vector of small integers that depends on others. */
const ROUNDOFF = 1e-9;

/** The points that share nodes, and so a place. */
function sitesOf({ pairs, count, faces }: ContactPoints): number[][] {
  const sets = new DisjointSets(faces.space.nodeCount);
  const own = pairs.slice(0, count);
  for (const [one, other] of own) sets.join(one, other);
  const sites = new Map<number, number[]>();
  own.forEach(([node], point) => sites.set(sets.find(node), [...(sites.get(sets.find(node)) ?? []), point]));
  return [...sites.values()];
}

/** The rows of the projector on the jumps that no motion of the free nodes gives. Undefined if there are none. */
function circulation(
  pairs: [number, number][],
  isFree: (node: number) => boolean,
): Float64Array[] | undefined {
  const basis: Float64Array[] = [];
  const withoutBasis = (vector: Float64Array): Float64Array =>
    basis.reduce((rest, unit) => rest.map((value, i) => value - dot(rest, unit) * unit[i]), vector);
  for (const node of new Set(pairs.flat().filter(isFree))) {
    const rest = withoutBasis(
      Float64Array.from(pairs, ([one, other]) => Number(other === node) - Number(one === node)),
    );
    const length = Math.sqrt(dot(rest, rest));
    if (length > ROUNDOFF) basis.push(rest.map((value) => value / length));
  }
  if (basis.length === pairs.length) return undefined;
  return pairs.map((_, row) => withoutBasis(Float64Array.from(pairs, (_pair, i) => Number(i === row))));
}

/** For one component: each point's part of the gap, as weights on the points' multipliers. */
export function redundantGaps(
  points: ContactPoints,
  stiffnesses: Float64Array,
  isFree: (node: number) => boolean,
): Map<number, Stencil> {
  const circles = sitesOf(points).flatMap((site) => {
    const projector = circulation(
      site.map((point) => points.pairs[point]),
      isFree,
    );
    return projector ? [{ site, projector }] : [];
  });
  const isOpen = new Set(circles.flatMap(({ site }) => site));
  const gaps = new Map<number, Stencil>();
  for (const { site, projector } of circles) {
    const scale = COMPLIANCE / Math.max(...site.map((point) => stiffnesses[point]));
    site.forEach((point, row) => {
      const stencil: Stencil = new Map();
      const add = (other: number, weight: number): unknown =>
        stencil.set(other, (stencil.get(other) ?? 0) + scale * weight * stiffnesses[other]);
      site.forEach((own, column) => {
        const all = points.neighboursOf(own);
        const settled = all.filter((other) => !isOpen.has(other));
        add(own, -projector[row][column]);
        // A point in a corner leans on those beside it, if they have a settled neighbour themselves.
        const leans = (other: number): boolean =>
          points.neighboursOf(other).some((next) => !isOpen.has(next));
        const nearby = settled.length > 0 ? settled : all.filter(leans);
        for (const other of nearby) add(other, projector[row][column] / nearby.length);
      });
      gaps.set(point, stencil);
    });
  }
  return gaps;
}
