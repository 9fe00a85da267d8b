import { PorolithError } from "../../src/runtime/errors.js";
import { Dice } from "./dice.js";
import { TARGETS } from "./targets.js";

/** No input here is large, so none may use up the memory. Nor may a message show that a value was missing, hold control characters or go on and on. */
const BAD_MESSAGE = /not enough memory|this host refused|\bundefined\b|\[object |[^\P{Cc}\n\t]|^[^]{20000}/u;

export const makeInput = (target, seed, isLong) => TARGETS[target].make(new Dice(seed), isLong);

/** The exit status that an input would give and, if that is not a proper outcome, the `fault`. */
export async function judge(target, seed, files) {
  try {
    await TARGETS[target].attempt(files, new Dice(seed));
    return { status: 0 };
  } catch (error) {
    if (error instanceof PorolithError && !BAD_MESSAGE.test(error.message)) return { status: error.status };
    return { status: 1, fault: error.stack };
  }
}
