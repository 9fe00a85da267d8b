/** Small helpers for messages. */

/** Insertions, deletions, changes and swaps of neighbours that turn one word into the other. */
function editDistance(a: string, b: string): number {
  const table = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) table[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const change = table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? table[i - 2][j - 2] + 1 : Infinity;
      table[i][j] = Math.min(table[i - 1][j] + 1, table[i][j - 1] + 1, change, swap);
    }
  }
  return table[a.length][b.length];
}

const LONGEST_WORD = 64;

/** The choice that `word` most likely misspells, if any is near. */
export function nearest(word: string, choices: Iterable<string>): string | undefined {
  const typed = word.slice(0, LONGEST_WORD).toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.round(typed.length * 0.4)) + 0.5;
  for (const choice of choices) {
    const known = choice.slice(0, LONGEST_WORD).toLowerCase();
    const sharesStart = typed.startsWith(known) || known.startsWith(typed);
    const isShortened = sharesStart && Math.min(typed.length, known.length) >= 4;
    const edits = Math.min(editDistance(typed, known), isShortened ? 1.5 : Infinity);
    const distance = sharesStart ? edits - 0.25 : edits;
    if (distance < bestDistance) [best, bestDistance] = [choice, distance];
  }
  return best;
}

/** `a, b, c`, cut short when there are many. */
export function listNames(names: Iterable<string>, most = 40): string {
  const all = [...names];
  if (all.length === 0) return "(none)";
  const rest = all.length > most ? ` and ${all.length - most} more` : "";
  return all.slice(0, most).join(", ") + rest;
}

/** `unknown key "yung". Did you mean "young"? Choose from: …` */
export function unknownName(what: string, word: string, choices: Iterable<string>): string {
  const all = [...choices];
  const guess = nearest(word, all);
  const hint = guess === undefined ? "" : ` Did you mean "${guess}"?`;
  return `unknown ${what} "${word}".${hint} Choose from: ${listNames(all)}.`;
}

/** A number rounded for a reader. */
export function formatNumber(value: number, digits = 6): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const plain = Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6;
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** Six digits would not tell the cells of a map apart, so a coordinate of that size keeps its hundredths. */
function formatCoordinate(value: number): string {
  const size = Math.abs(value);
  return size >= 1e4 && size < 1e9 ? String(Number(value.toFixed(2))) : formatNumber(value);
}

export function formatPoint(point: ArrayLike<number>): string {
  return `(${Array.from(point, formatCoordinate).join(", ")})`;
}

/** `1,029,000` */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function formatBytes(bytes: number): string {
  if (bytes >= 1e9) return `${formatNumber(bytes / 1e9, 3)} GB`;
  return bytes >= 1e6 ? `${formatNumber(bytes / 1e6, 3)} MB` : `${Math.ceil(bytes / 1e3)} kB`;
}
