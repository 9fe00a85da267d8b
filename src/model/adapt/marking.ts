import { TIE } from "../../mesh/ties.js";

/** Dörfler's (1996) marking: the fewest cells whose squares make up a part of their sum, with any that tie. */
export function markCells(squares: Float64Array, fraction: number): number[] {
  const ascending = squares.slice().sort();
  const spare = (1 - fraction) * ascending.reduce((sum, square) => sum + square, 0);
  let lowest = 0;
  for (let left = ascending[0]; left <= spare && lowest < ascending.length - 1;) left += ascending[++lowest];

  const threshold = fraction === 1 ? 0 : (1 - TIE) * ascending[lowest];
  const marked: number[] = [];
  for (let cell = 0; cell < squares.length; cell++) if (squares[cell] >= threshold) marked.push(cell);
  return marked;
}
