// Element access for arrays given by their address.

@inline
export function at<T>(array: usize, index: i32): usize {
  return array + ((<usize>index) << alignof<T>());
}


@inline
export function get<T>(array: usize, index: i32): T {
  return load<T>(at<T>(array, index));
}


@inline
export function set<T>(array: usize, index: i32, value: T): void {
  store<T>(at<T>(array, index), value);
}


@inline
export function increase<T extends number>(array: usize, index: i32, amount: T): void {
  set<T>(array, index, <T>(get<T>(array, index) + amount));
}


@inline
export function clear<T>(array: usize, count: i32): void {
  memory.fill(array, 0, (<usize>count) << alignof<T>());
}

/** Sorts integers in place. Shell's method: rows of a pattern are short and often nearly in order. */
export function sortIntegers(array: usize, count: i32): void {
  let gap = 1;
  while (gap * 9 < count) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const value = get<i32>(array, i);
      let j = i;
      for (; j >= gap && get<i32>(array, j - gap) > value; j -= gap) {
        set<i32>(array, j, get<i32>(array, j - gap));
      }
      set<i32>(array, j, value);
    }
  }
}

/** Lists up to this length are sorted by counting, for each entry, those below it: no branch to mispredict. */
const LONGEST_RANKED = 96;

/** Writes integers that all differ to another array, in order. */
export function sortDistinct(list: usize, count: i32, sorted: usize): void {
  if (count > LONGEST_RANKED) {
    memory.copy(sorted, list, (<usize>count) << 2);
    return sortIntegers(sorted, count);
  }
  for (let i = 0; i < count; i += 4) {
    const four = v128.load(at<i32>(list, i));
    let ranks = i32x4.splat(0);
    for (let j = 0; j < count; j++)
      ranks = i32x4.sub(ranks, i32x4.lt_s(v128.load32_splat(at<i32>(list, j)), four));
    set<i32>(sorted, i32x4.extract_lane(ranks, 0), get<i32>(list, i));
    if (i + 1 < count) set<i32>(sorted, i32x4.extract_lane(ranks, 1), get<i32>(list, i + 1));
    if (i + 2 < count) set<i32>(sorted, i32x4.extract_lane(ranks, 2), get<i32>(list, i + 2));
    if (i + 3 < count) set<i32>(sorted, i32x4.extract_lane(ranks, 3), get<i32>(list, i + 3));
  }
}
