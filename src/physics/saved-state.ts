/** The saved state of a whole, from those of its parts. */
import type { SavedState } from "./problem.js";

export function joinStates(parts: Readonly<Record<string, SavedState>>): SavedState {
  const entries = Object.entries(parts).flatMap(([part, state]) =>
    Object.entries(state).map(([name, values]) => [`${part}.${name}`, values]),
  );
  return Object.fromEntries(entries);
}

export function partOfState(whole: SavedState, part: string): SavedState {
  const own = Object.entries(whole).filter(([name]) => name.startsWith(`${part}.`));
  return Object.fromEntries(own.map(([name, values]) => [name.slice(part.length + 1), values]));
}

/** Whether a state has each array of a fresh one, of its type and its length. One that begins empty may have grown. */
export function hasFormOf(fresh: SavedState, state: SavedState | undefined, anyLengths = false): boolean {
  return Object.entries(fresh).every(([name, { constructor, length }]) => {
    const array = state?.[name];
    return array?.constructor === constructor && (anyLengths || length === 0 || array.length === length);
  });
}
