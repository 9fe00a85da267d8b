/** The SUMMARY section, whose keywords ask for vectors. The first letter of each tells what it is about. */
import type { Deck, DeckRecord, Origin } from "./deck.js";
import type { FlowGrid } from "./flow-grid.js";

export interface VectorRequest {
  readonly keyword: string;
  /** Patterns for wells or groups, or the numbers of regions. With none, all are meant. */
  readonly names?: readonly string[];
  /** Of the grid. */
  readonly cells?: readonly number[];
  readonly origin: Origin;
}

/** Keywords without data whose first letter would promise some. */
const FLAGS = /^(ALL|STEPTYPE|GMWSET|WNEWTON|CPU\w*)$/;

/** What ALL asks for, of the vectors that there are. */
const FLOWS = "OPR OPT OIR OIT WPR WPT WIR WIT GPR GPT GIR GIT WCT GOR WGR".split(" ");
const ALL = [..."FGW"]
  .flatMap((owner) => FLOWS.map((flow) => owner + flow))
  .concat("WBHP FPR FOIP FWIP FGIP".split(" "));

const textsOf = (record: DeckRecord): string[] =>
  Array.from({ length: record.length }, (_, item) => record.text(item));

export function readVectorRequests(deck: Deck, grid: FlowGrid): VectorRequest[] {
  const { keyword } = deck;
  const origin = deck.origin();
  if (keyword === "ALL") return ALL.map((each) => ({ keyword: each, origin }));
  if (FLAGS.test(keyword)) return [{ keyword, origin }];
  if (/^RO?[OWG]F[TR]/.test(keyword) || /^(C|S|L[BCW])/.test(keyword)) {
    Array.from(deck.records());
    return [{ keyword, origin }];
  }
  if (keyword[0] === "B")
    return [
      { keyword, origin, cells: [...deck.records()].map((record) => grid.cellIn(record.endsAfter(3), 0)) },
    ];
  return [{ keyword, origin, ...(/^[WGRA]/.test(keyword) && { names: textsOf(deck.record()) }) }];
}
