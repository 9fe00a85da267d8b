import { at, get } from "../../runtime/array";
import { chain, valueOf } from "./dual";

/** Columns that are linear between ascending keys, and beyond them. Written by src/physics/multiphase/tables.ts. */
@unmanaged
export class Table {
  intervals: i32;
  columns: i32;
  keys: usize;
  /** For each interval and column, the value at the interval's first key and the slope. */
  lines: usize;

  /** The last interval that begins at or before `key`, or else the first. */
  @inline
  intervalOf(key: f64): i32 {
    const keys = this.keys;
    let first = 0;
    for (let count = this.intervals; count > 1;) {
      const half = count >> 1;
      first = select(first + half, first, get<f64>(keys, first + half) <= key);
      count -= half;
    }
    return first;
  }


  @inline
  key(index: i32): f64 {
    return get<f64>(this.keys, index);
  }


  @inline
  line(interval: i32, column: i32): usize {
    return at<f64>(this.lines, 2 * (interval * this.columns + column));
  }


  @inline
  slope(interval: i32, column: i32): f64 {
    return get<f64>(this.line(interval, column), 1);
  }


  @inline
  value(interval: i32, column: i32, key: f64): f64 {
    return load<f64>(this.line(interval, column)) + this.slope(interval, column) * (key - this.key(interval));
  }

  /** The same for a key that carries derivatives. */
  @inline
  read(out: usize, interval: i32, column: i32, key: usize): void {
    chain(out, this.value(interval, column, valueOf(key)), this.slope(interval, column), key);
  }
}
