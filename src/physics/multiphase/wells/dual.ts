/** The most unknowns of a cell, or of a well. */
const UNKNOWNS = 3;

/** A number with its derivatives by the unknowns of one cell, and then by those of a well in it. */
export class Dual {
  private constructor(
    readonly value: number,
    private readonly slopes: readonly number[],
  ) {}

  static constant(value: number): Dual {
    return new Dual(value, [0, 0, 0, 0, 0, 0]);
  }

  /** One that a kernel has written. */
  static ofCell(records: Float64Array, place: number): Dual {
    return new Dual(records[place], [records[place + 1], records[place + 2], records[place + 3], 0, 0, 0]);
  }

  static ofWell(value: number, unknown: number): Dual {
    return new Dual(value, [0, 0, 0, Number(unknown === 0), Number(unknown === 1), Number(unknown === 2)]);
  }

  static sum(terms: readonly Dual[]): Dual {
    return terms.reduce((sum, term) => sum.plus(term));
  }

  byCell(unknown: number): number {
    return this.slopes[unknown];
  }

  byWell(unknown: number): number {
    return this.slopes[UNKNOWNS + unknown];
  }

  plus(other: Dual, factor = 1): Dual {
    return this.chain(this.value + factor * other.value, 1, other, factor);
  }

  scaled(factor: number): Dual {
    return this.chain(factor * this.value, factor, this, 0);
  }

  times(other: Dual): Dual {
    return this.chain(this.value * other.value, other.value, other, this.value);
  }

  over(other: Dual): Dual {
    const quotient = this.value / other.value;
    return this.chain(quotient, 1 / other.value, other, -quotient / other.value);
  }

  private chain(value: number, byThis: number, other: Dual, byOther: number): Dual {
    const slopes = this.slopes.slice();
    for (let i = 0; i < slopes.length; i++) slopes[i] = byThis * slopes[i] + byOther * other.slopes[i];
    return new Dual(value, slopes);
  }
}
