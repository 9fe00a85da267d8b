/** The wells of a reservoir. Their unknowns follow its own. */
import { KnownNodes } from "../../linalg/ranks/coarse.js";
import { Halo, idOf } from "../../linalg/ranks/halo.js";
import { gatherData } from "../../runtime/communicator.js";
import { badInput } from "../../runtime/errors.js";
import { wellCellsOf } from "../darcy/wells.js";
import { SinglePhaseWells, type WellCells } from "../wells/single-phase.js";
import type { Perforation, Well } from "../wells/well.js";
import type { Reservoir } from "./reservoir.js";

/** In place of Peaceman's 0.14, where fluxes vary along faces. A cell's pressure then nears the true mean over it. */
const HIGHER_ORDER = 0.31;

function constantOf({ region: { whole } }: Reservoir): number | undefined {
  const { flow } = whole.method as { flow?: { order?: number; family?: string; stabilization?: string } };
  if (flow?.order || flow?.family === "bdm") return HIGHER_ORDER;
  const needsIndex = whole.wells.some(({ perforations }) =>
    perforations.some(({ index }) => index === undefined),
  );
  if (flow?.stabilization === "moments" && needsIndex)
    throw badInput(
      "Peaceman's well index does not hold with this. Leave it out, or give each well's indices.",
      ["method", "flow", "stabilization"],
    );
  return undefined;
}

export interface ReservoirWells {
  readonly wells: SinglePhaseWells;
  /** Of the reservoir and the wells together. */
  readonly unknowns: number;
  /** Over those. */
  readonly halo?: Halo;
}

/** What is known of a perforated cell on the rank that owns it. */
interface Told {
  /** The `Halo` id of its pressure, or −1. */
  readonly id: number;
  readonly mobility: number[];
  readonly viscosity: number;
  readonly weight?: number[];
}

async function cellsOf(reservoir: Reservoir, wells: readonly Well[]): Promise<WellCells> {
  const { conductor, unknownOfCell, offset, terms } = reservoir;
  const unknown = (cell: number): number => (unknownOfCell[cell] >= offset ? unknownOfCell[cell] : -1);
  const inComplex = (cell: number): number => (unknown(cell) < 0 ? -1 : (unknown(cell) - offset) / terms);
  return {
    ...(await wellCellsOf(wells, conductor?.flow, inComplex)),
    unknown,
    constant: constantOf(reservoir),
  };
}

/**
 * Every rank runs every well, so all switch their controls alike. The pressures of perforated cells that a rank lacks
 * become further ghosts, before the wells' unknowns. Each of those is owned with the well's first cell.
 */
async function wellsOnRanks(reservoir: Reservoir, halo: Halo, hasStorage: boolean): Promise<ReservoirWells> {
  const { communicator, ids } = halo;
  const { wells } = reservoir.region.whole;
  const isOwn = ({ rank }: Perforation): boolean => rank === communicator.rank;
  const ownParts = wells.map((well) => ({ ...well, perforations: well.perforations.filter(isOwn) }));
  const own = await cellsOf(reservoir, ownParts);
  const tell = ({ cell }: Perforation): Told =>
    own.unknown(cell) < 0
      ? { id: -1, mobility: [0], viscosity: 1 }
      : {
          id: ids[own.unknown(cell)],
          mobility: Array.from(own.mobility(cell)),
          viscosity: own.viscosity(cell),
          weight: own.weight && Array.from(own.weight(cell)),
        };
  const byRank = gatherData(
    communicator,
    ownParts.flatMap(({ perforations }) => perforations.map(tell)),
  ).map((list) => list.values());
  const told: Told[] = [];
  const renumbered = wells.map((well) => ({
    ...well,
    perforations: well.perforations.map((one) => ({
      ...one,
      cell: told.push(byRank[one.rank!].next().value!) - 1,
    })),
  }));

  const known = new KnownNodes(communicator.rank, ids);
  const unknowns = told.map(({ id }) => (id < 0 ? -1 : known.findOrAdd(id)));
  const first = known.ids.length;
  const firsts = communicator.gather([first]);
  const ofWells = wells.map(({ perforations: [{ rank }] }, number) => idOf(rank!, firsts[rank!][0] + number));
  const cells: WellCells = {
    mobility: (cell) => told[cell].mobility,
    viscosity: (cell) => told[cell].viscosity,
    weight: (cell) => told[cell].weight ?? [0, 0, 0],
    unknown: (cell) => unknowns[cell],
    constant: own.constant,
  };
  return {
    wells: new SinglePhaseWells(renumbered, cells, first, hasStorage),
    unknowns: first + wells.length,
    halo: Halo.ofIds(communicator, [...known.ids, ...ofWells]),
  };
}

export async function wellsIn(reservoir: Reservoir, hasStorage: boolean): Promise<ReservoirWells> {
  const { region, halo, unknowns } = reservoir;
  const { wells } = region.whole;
  if (halo && wells.length > 0) return wellsOnRanks(reservoir, halo, hasStorage);
  return {
    wells: new SinglePhaseWells(wells, await cellsOf(reservoir, wells), unknowns, hasStorage),
    unknowns: unknowns + wells.length,
    halo,
  };
}
