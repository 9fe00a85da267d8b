import { PorolithError, Status } from "../runtime/errors.js";

/** A method cannot be set up for this matrix, as when it meets a zero pivot. `auto` then tries another. */
export class Breakdown extends PorolithError {
  constructor(reason: string) {
    super(Status.notSolved, reason);
  }
}

/** The matrix has no inverse, so no other method is tried. */
export class Singular extends Breakdown {
  /** `unknown`, from 0, is one that the equations leave open. */
  constructor(readonly unknown: number) {
    super(`the matrix is singular: its equations do not determine unknown ${unknown + 1}`);
  }
}

/** A factorisation would not fit in memory. `auto` then iterates. */
export class TooLarge extends PorolithError {
  constructor(reason: string) {
    super(Status.pastLimit, reason);
  }
}

/** The method cannot work with this preconditioner. If `auto` chose the method, it takes another. */
export class Unfit extends PorolithError {
  constructor(reason: string) {
    super(Status.badInput, reason);
  }
}

/** One that all ranks have met at the same place, so that they can go on together. */
export class SharedBreakdown extends Breakdown {}
