/**
 * Which edge of a simplex is halved next: the marked tetrahedra of Arnold, Mukherjee and Pouly (2000).
 *
 * Every triangle, be it a cell or a face, has a marked edge, and the corner opposite is its peak. Its halves have
 * the new point for their peak. A face is thus cut in the same way from both sides, and any conforming mesh can
 * start with its longest edges marked. The descendants of a cell have finitely many shapes.
 *
 * A cell's marks are one integer, in which corners go by their place in the cell, two bits each.
 */
import type { Mesh } from "../../mesh.js";
import { skewSquaredLength } from "../../ties.js";

const SECOND_END_SHIFT = 2;
/** The peak of the face opposite each corner of a tetrahedron. */
const PEAKS_SHIFT = 4;
/** Set on the halves of a tetrahedron without it whose marked edges lie in one plane. */
const FLAG = 1 << 12;
const PLACE = 3;

/** The sums of the places of all corners, from which the last can be found. */
const ALL_OF_TRIANGLE = 3;
const ALL_OF_TETRAHEDRON = 6;

export const firstEnd = (marks: number): number => marks & PLACE;
export const secondEnd = (marks: number): number => (marks >> SECOND_END_SHIFT) & PLACE;

export function peakOpposite(marks: number, corner: number): number {
  return (marks >> (PEAKS_SHIFT + 2 * corner)) & PLACE;
}

const edgeBits = (a: number, b: number): number => a | (b << SECOND_END_SHIFT);
const peakBits = (opposite: number, peak: number): number => peak << (PEAKS_SHIFT + 2 * opposite);

/** The lowest place that is neither of two. */
function placeBeside(a: number, b: number): number {
  let place = 0;
  while (place === a || place === b) place++;
  return place;
}

/** The marks of the half that keeps one end of the halved edge, and has the new point in the other's place. */
export function marksOfHalf(dim: number, marks: number, kept: number, replaced: number): number {
  if (dim === 2) return edgeBits(kept, ALL_OF_TRIANGLE - kept - replaced);
  const third = placeBeside(kept, replaced);
  const fourth = ALL_OF_TETRAHEDRON - kept - replaced - third;
  // The face that is inherited whole keeps its peak, and its marked edge is halved next.
  const inherited = peakOpposite(marks, replaced);
  const next = placeBeside(replaced, inherited);
  const isPlanar = inherited === peakOpposite(marks, kept);
  const isFlagged = (marks & FLAG) !== 0;
  return (
    edgeBits(next, ALL_OF_TETRAHEDRON - replaced - inherited - next) |
    peakBits(replaced, inherited) |
    peakBits(third, replaced) |
    peakBits(fourth, replaced) |
    peakBits(kept, isPlanar && isFlagged ? inherited : replaced) |
    (isPlanar && !isFlagged ? FLAG : 0)
  );
}

/** The marks that a mesh starts with. Edges go by length, and equal ones by their direction, so that all cells agree. */
export class LongestEdges {
  constructor(private readonly mesh: Pick<Mesh, "points" | "spaceDim">) {}

  /** The place of a triangle's peak. */
  peakOf(a: number, b: number, c: number): number {
    if (this.isLonger(b, c, c, a)) return this.isLonger(b, c, a, b) ? 0 : 2;
    return this.isLonger(c, a, a, b) ? 1 : 2;
  }

  marksOf(corners: Int32Array): number {
    let [first, second] = [0, 1];
    for (let b = 2; b < corners.length; b++) {
      for (let a = 0; a < b; a++)
        if (this.isLonger(corners[a], corners[b], corners[first], corners[second])) [first, second] = [a, b];
    }
    let marks = edgeBits(first, second);
    for (let opposite = 0; corners.length === 4 && opposite < 4; opposite++) {
      const corner = (step: number): number => corners[(opposite + step) & PLACE];
      marks |= peakBits(opposite, (opposite + 1 + this.peakOf(corner(1), corner(2), corner(3))) & PLACE);
    }
    return marks;
  }

  private isLonger(a: number, b: number, c: number, d: number): boolean {
    const { points, spaceDim } = this.mesh;
    const excess = skewSquaredLength(points, spaceDim, a, b) - skewSquaredLength(points, spaceDim, c, d);
    return (excess || Math.min(c, d) - Math.min(a, b) || Math.max(c, d) - Math.max(a, b)) > 0;
  }
}
