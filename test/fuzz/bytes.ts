/** Damage to a file's bytes, words and lines, which knows nothing of its format. */

const NUMBERS = [
  ..."-1 0 1 2 3 4 8 -0 0.5 1.5 -2.5 255 256 65536 1000000 2147483647 2147483648 4294967295 4294967297".split(
    " ",
  ),
  ..."-2147483649 99999999999 9007199254740993 1e9 1e30 1e154 1e308 -1e308 1e999 1e-30 1e-320 nan inf -inf".split(
    " ",
  ),
];
const WORDS = [...`\n*$,"'/#%<>&[]{}:-=\0é`, "", "1*", "3*", "999999999*1", "constructor", "__proto__"];
const BINARY_WORDS = [0, 1, 2, 255, 65536, 0x7ff00000, 0x7ff80000, 0x7fffffff, 0x80000000, 0xffffffff];

const NUMBER = /(-?\d+(?:\.\d+)?(?:e[+-]?\d+)?)/i;
const WORD = /([^\s,=<>"]+)/;
const LINE = /(.*\n)/;

/** A change to one of the matches of a pattern, which is given the match, all of them and the dice. */
const toOne = (pattern, change) => (text, dice) => {
  const pieces = text.split(pattern);
  const matches = pieces.filter((_, index) => index % 2 === 1);
  if (matches.length === 0) return text;
  // Headers, where the counts are, would seldom be hit in a long file.
  const at = dice.below(dice.chance(0.2) ? Math.min(matches.length, 16) : matches.length);
  return pieces.with(2 * at + 1, String(change(matches[at], matches, dice))).join("");
};

const nearby = (number, _, dice) => dice.pick([+number + 1, number - 1, -number, 2 * number, number / 2]);
const another = (_, all, dice) => dice.pick(all);

function overwrite(text, dice, replacement) {
  const at = dice.below(text.length);
  return text.slice(0, at) + replacement + text.slice(at + replacement.length);
}

function binaryWord(dice) {
  const word = Buffer.alloc(4);
  word[dice.pick(["writeUInt32LE", "writeUInt32BE"])](dice.pick(BINARY_WORDS));
  return word.toString("latin1");
}

function everywhere(text, dice) {
  const pieces = text.split(NUMBER);
  const [old, replacement] = [pieces[2 * dice.below(pieces.length >> 1) + 1], dice.pick(NUMBERS)];
  return pieces.map((piece) => (piece === old ? replacement : piece)).join("");
}

function stretchOfLines(text, dice) {
  const lines = text.split(/(?<=\n)/);
  const [from, count] = [dice.below(lines.length), 1 + dice.below(8)];
  const stretch = dice.chance(0.5) ? lines.slice(from, from + count) : lines.splice(from, count);
  if (dice.chance(0.7)) lines.splice(dice.below(lines.length), 0, ...stretch);
  return lines.join("");
}

/** Within a run of base64, where other damage is caught by the decoding. */
const encoded = (code, _, dice) =>
  Buffer.from(overwrite(atob(code), dice, binaryWord(dice)), "latin1").toString("base64");

/** Shows a search or a pattern whose time grows as the square of the length. */
function longRun(text, dice) {
  const at = dice.chance(0.3) ? 0 : dice.below(text.length);
  const piece = dice.pick([
    ..." \n\r1?(<-*,\"'#a",
    "1 ",
    "1\n",
    text.slice(at, at + 1 + dice.below(30)) || " ",
  ]);
  return text.slice(0, at) + piece.repeat(dice.pick([60_000, 150_000]) / piece.length) + text.slice(at);
}

const CHANGES = [
  toOne(NUMBER, (_, __, dice) => dice.pick(NUMBERS)),
  toOne(NUMBER, (_, __, dice) => dice.pick(NUMBERS)),
  toOne(NUMBER, nearby),
  toOne(NUMBER, another),
  everywhere,
  toOne(WORD, (_, __, dice) => dice.pick(WORDS)),
  toOne(WORD, another),
  toOne(LINE, (line, _, dice) => line.repeat(dice.pick([0, 0, 2, 2, 50]))),
  toOne(LINE, another),
  stretchOfLines,
  toOne(/((?:[A-Za-z\d+/]{4}){5,})/, encoded),
  (text, dice) => text.slice(0, dice.below(text.length)),
  (text, dice) => overwrite(text, dice, String.fromCharCode(dice.below(256))),
  (text, dice) => overwrite(text, dice, binaryWord(dice)),
];

export function mutateText(original, dice) {
  if (dice.chance(0.01)) return longRun(original, dice);
  let text = original;
  for (let left = dice.few(); left > 0; left--) text = dice.pick(CHANGES)(text, dice);
  return text === original ? dice.pick(CHANGES)(text, dice) : text;
}

export function mutateBytes(content, dice) {
  return new Uint8Array(Buffer.from(mutateText(Buffer.from(content).toString("latin1"), dice), "latin1"));
}

/** The same files, by name, with one of them damaged. */
export function mutateFiles(files, dice) {
  const name = dice.pick(Object.keys(files));
  return { ...files, [name]: mutateBytes(files[name], dice) };
}
