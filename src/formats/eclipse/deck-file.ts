/** Telling a deck from the other files that a user may open. */
import { decodeText } from "../text.js";

/** The name of a file that is an Eclipse-format deck, and no model. */
export const DECK_NAME = /\.data$/i;

/** The model that a deck stands for on its own. */
export const deckModelText = (name: string): string => `deck: ${JSON.stringify(name)}\n`;

const HEAD_BYTES = 1 << 18;

/** The files that a deck includes may be named as it is, but have no RUNSPEC. */
export const isWholeDeck = (bytes: Uint8Array): boolean =>
  /^[ \t]*RUNSPEC\b/im.test(decodeText(bytes.subarray(0, HEAD_BYTES)));
