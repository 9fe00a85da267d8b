/** Damage to the values and the structure of plain data. */

const NUMBERS = [
  0,
  -1,
  1,
  2,
  3,
  0.5,
  1.5,
  90,
  1e-9,
  1e9,
  2 ** 31,
  1e15,
  1e30,
  1e200,
  -1e200,
  1e-30,
  1e-300,
  5e-324,
];
const TEXTS = [
  ...[
    "x",
    "y",
    "t",
    "-x",
    "1/x",
    "x*y*z",
    "1/(t - 1)",
    "sqrt(-1)",
    "log(x)",
    "exp(1000*x)",
    "x > 0.5",
    "1e308*10",
  ],
  ...["", "boundary", "xmin", "constructor", "toString", "a.b", "5 m", "1 day", "0 Pa"],
];
const ODDITIES = [null, true, false, NaN, Infinity, [], {}, [[]], [{}], [null]];

export const isBranch = (value) => typeof value === "object" && value !== null && !ArrayBuffer.isView(value);

/** Each place below the root, as its holder, its key there and its whole path. */
export function placesIn(holder, above = []) {
  return Object.keys(holder).flatMap((key) => {
    const path = [...above, key];
    return [{ holder, key, path }, ...(isBranch(holder[key]) ? placesIn(holder[key], path) : [])];
  });
}

/** The number that a value is, or that a quantity or a product begins with. */
export const LEADING_NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?/;

export function withNumber(value, change) {
  if (typeof value === "number") return change(value);
  return value.replace(LEADING_NUMBER, (number) => String(change(Number(number))));
}

export const hasNumber = (value) =>
  typeof value === "number" || (typeof value === "string" && LEADING_NUMBER.test(value));

export const anyNumber = (dice) => dice.pick(NUMBERS);
export const anyText = (dice) => dice.pick(TEXTS);

function changeArray(array, dice) {
  if (dice.chance(0.5)) return array.slice(0, dice.below(array.length));
  const at = dice.below(array.length);
  return array.map((value, index) => (index === at ? dice.pick([...NUMBERS, NaN]) : value));
}

function changeLeaf(value, dice) {
  if (ArrayBuffer.isView(value)) return changeArray(value, dice);
  if (!hasNumber(value) || dice.chance(0.2)) return anyText(dice);
  const factor = dice.pick([-1, 0.5, 2, 10, 1e3, 1e-3, 1e6, 1e-6, 1 + 1e-9, 1 - 1e-13]);
  return withNumber(value, (number) => (dice.chance(0.5) ? factor * number : anyNumber(dice)));
}

function remove({ holder, key }) {
  if (Array.isArray(holder)) holder.splice(key, 1);
  else delete holder[key];
}

function repeat({ holder, key }, dice) {
  const copy = structuredClone(holder[key]);
  if (Array.isArray(holder)) holder.splice(key, 0, copy);
  else holder[dice.pick([`${key}2`, anyText(dice)])] = copy;
}

/** Makes one change, in place. */
export function mutateTree(root, dice) {
  const places = placesIn(root);
  if (places.length === 0) return;
  const leaves = places.filter(({ holder, key }) => !isBranch(holder[key]));
  const valueAt = ({ holder, key }) => holder[key];
  const set = ({ holder, key }, value) => void (holder[key] = structuredClone(value));
  const place = dice.pick(places);
  const leaf = dice.pick(leaves) ?? place;
  const alike = places.filter(({ path }) => path.length === place.path.length && path[0] === place.path[0]);
  const changeValue = () => set(leaf, changeLeaf(valueAt(leaf), dice));
  const changes = [
    ...Array(5).fill(changeValue),
    () => remove(place),
    () => remove(place),
    () => repeat(place, dice),
    () => set(place, valueAt(dice.pick(alike))),
    () => set(place, dice.pick([...ODDITIES, [valueAt(place)], valueAt(dice.pick(places))])),
  ];
  dice.pick(changes)();
}
