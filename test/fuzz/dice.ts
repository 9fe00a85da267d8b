import { seededRandom } from "../../src/runtime/random.js";

/** The choices that one seed makes. */
export class Dice {
  constructor(seed) {
    this.random = seededRandom(seed);
  }

  below(count) {
    return Math.floor(this.random() * count);
  }

  chance(probability) {
    return this.random() < probability;
  }

  pick(list) {
    return list[this.below(list.length)];
  }

  /** Mostly 1, since each further change makes it likelier that the first check refuses the input. */
  few() {
    return this.pick([1, 1, 1, 1, 2, 2, 3, 5]);
  }
}
