/** A deck's reservoir as the keys of a multiphase model, each with the keyword that it came from. */
import { errorAt, type Origin } from "../../formats/eclipse/deck.js";
import type { FluidTables, SlightlyCompressible } from "../../formats/eclipse/fluid-tables.js";
import type { ReservoirDeck } from "../../formats/eclipse/read-deck.js";
import type { CellStates, CellValues, Equilibrium } from "../../formats/eclipse/solution.js";
import { type DeckTable, interpolate } from "../../formats/eclipse/tables.js";
import type { DeckWell, WellPeriod } from "../../formats/eclipse/wells.js";
import { cellCentroids } from "../../mesh/geometry.js";
import { formatPath, type KeyPath } from "../../runtime/errors.js";

const GRAVITY = 9.80665;

type Keys = Record<string, unknown>;

/** The model's key for each limit on a rate. */
const RATE_KEYS = {
  surface: "rate",
  oil: "oilRate",
  water: "waterRate",
  gas: "gasRate",
  liquid: "liquidRate",
  reservoir: "reservoirRate",
} as const;

export class Translation {
  /** All but the mesh. */
  readonly keys: Keys & { materials: Keys[] };
  private readonly origins = new Map<string, Origin>();
  private centroids?: Float64Array;

  /** `cells` counts those of the model's mesh, in which others may follow the deck's. */
  constructor(
    private readonly deck: ReservoirDeck,
    private readonly cells: number,
  ) {
    const { runspec, schedule, initial } = deck;
    const end = schedule.reportTimes.at(-1)!;
    const { first = deck.units.time, longest } = schedule.steps;
    const wells = schedule.wells.filter(({ periods }) => periods.some(({ status }) => status !== "SHUT"));
    this.keys = {
      physics: "multiphase",
      title: runspec.title,
      gravity: [0, 0, runspec.has("NOGRAV") ? 0 : -GRAVITY],
      fluids: deck.fluids.map((tables, region) => this.fluids(tables, ["fluids", region])),
      curves: deck.curves.map(({ water, gas }, region) => ({
        water: water && this.from(water, ["curves", region, "water"], { table: water.rows }),
        gas: gas && this.from(gas, ["curves", region, "gas"], { table: gas.rows }),
      })),
      ...(Array.isArray(initial)
        ? { equilibrium: initial.map((each, region) => this.equilibrium(each, ["equilibrium", region])) }
        : { initial: this.initial(initial) }),
      maxDissolutionRate: schedule.maxDissolutionRate,
      connections: deck.connections,
      materials: [this.rock()],
      wells: Object.fromEntries(wells.map((well) => [well.name, this.well(well)])),
      time: {
        end,
        step: Math.min(first, longest ?? first),
        maxStep: longest,
        report: schedule.reportTimes,
        adaptive: true,
      },
    };
  }

  /** The keyword behind a key, or behind the nearest one above it. */
  originOf(path: KeyPath): Origin | undefined {
    return path.length > 0
      ? (this.origins.get(formatPath(path)) ?? this.originOf(path.slice(0, -1)))
      : undefined;
  }

  private from<T>({ origin }: { origin: Origin }, path: KeyPath, value: T): T {
    this.origins.set(formatPath(path), origin);
    return value;
  }

  /** `outside` is for the cells that are not the deck's. */
  private overCells(values: Float64Array, outside: number, components = 1): Float64Array {
    const all = new Float64Array(components * this.cells).fill(outside);
    all.set(values);
    return all;
  }

  private fluids({ densities, water, oil, gas }: FluidTables, path: KeyPath): Keys {
    const describe = (tables: FluidTables["oil"]): Keys => {
      if ("rows" in tables) return { table: tables.rows };
      if ("branches" in tables)
        return { live: tables.branches.map(({ dissolvedGas, rows }) => ({ dissolvedGas, table: rows })) };
      const { pressure, origin, ...others }: SlightlyCompressible = tables;
      return { referencePressure: pressure, ...others };
    };
    const phase = (name: "water" | "oil" | "gas", tables?: FluidTables["oil"]): Keys | undefined =>
      tables &&
      this.from(tables, [...path, name], {
        density: this.from(densities, [...path, name, "density"], densities[name]),
        ...describe(tables),
      });
    return { water: phase("water", water), oil: phase("oil", oil), gas: phase("gas", gas) };
  }

  private equilibrium(equilibrium: Equilibrium, path: KeyPath): Keys {
    const { datum, pressure, waterContact, gasContact, dissolvedGas, bubblePoint, levels } = equilibrium;
    const byHeight = (key: string, table?: DeckTable): Keys | undefined =>
      table && {
        [key]: this.from(
          table,
          [...path, key],
          table.rows.map(([depth, value]) => [-depth, value]),
        ),
      };
    const { runspec } = this.deck;
    return this.from(equilibrium, path, {
      datum: -datum,
      pressure,
      ...(runspec.has("WATER") && {
        waterContact: -waterContact.depth,
        waterCapillaryPressure: waterContact.capillaryPressure,
      }),
      ...(runspec.has("GAS") && {
        gasContact: -gasContact.depth,
        gasCapillaryPressure: gasContact.capillaryPressure,
      }),
      ...byHeight("dissolvedGas", dissolvedGas),
      ...byHeight("bubblePoint", bubblePoint),
      ...(levels > 1 && { levels }),
    });
  }

  private initial({ pressure, water, gas, dissolvedGas, bubblePoint }: CellStates): Keys {
    const field = (key: string, given?: CellValues): Keys | undefined =>
      given && { [key]: this.from(given, ["initial", key], this.overCells(given.values, 0)) };
    return {
      ...field("pressure", pressure),
      ...field("waterSaturation", water),
      ...field("gasSaturation", gas),
      ...field("dissolvedGas", dissolvedGas ?? (bubblePoint && this.saturatedAt(bubblePoint))),
    };
  }

  private saturatedAt({ values, origin }: CellValues): CellValues {
    const curves = this.deck.fluids.map(({ oil }) =>
      "branches" in oil ? oil.branches.map(({ dissolvedGas, rows }) => [rows[0][0], dissolvedGas]) : [],
    );
    const dissolved = values.map((pressure, cell) => {
      const curve = curves[this.deck.regions.PVTNUM[cell] - 1];
      if (pressure > curve.at(-1)![0])
        throw errorAt(origin, "a bubble point lies above the highest one of PVTO.");
      return interpolate(curve, pressure, 1);
    });
    return { values: dissolved, origin };
  }

  private rock(): Keys {
    const { mesh, volumes, poreVolumes, regions, fluids, initial } = this.deck;
    const array = (
      key: string,
      keyword: string,
      values: Float64Array,
      outside: number,
      components = 1,
    ): Keys => ({
      [key]: this.from(
        { origin: this.deck.originOf(keyword) },
        ["materials", 0, key],
        this.overCells(values, outside, components),
      ),
    });
    const shares = poreVolumes.map((poreVolume, cell) => poreVolume / volumes[cell]);
    const ofRock = (key: "pressure" | "compressibility"): Float64Array =>
      regions.PVTNUM.map((region) => fluids[region - 1].rock?.[key] ?? 0);
    return {
      ...array(
        "porosity",
        "PORO",
        shares.map((share) => Math.min(share, 1)),
        0,
      ),
      ...array(
        "poreVolumeMultiplier",
        "MULTPV",
        shares.map((share) => Math.max(share, 1)),
        1,
      ),
      ...array("permeability", "PERMX", mesh.cellData.get("PERM")!.values, 0, 3),
      ...array("rockCompressibility", "ROCK", ofRock("compressibility"), 0),
      ...array("referencePressure", "ROCK", ofRock("pressure"), 0),
      ...array("fluidRegion", "PVTNUM", regions.PVTNUM, 1),
      ...array("curveRegion", "SATNUM", regions.SATNUM, 1),
      ...(Array.isArray(initial) && array("equilibriumRegion", "EQLNUM", regions.EQLNUM, 1)),
    };
  }

  private well(well: DeckWell): Keys {
    const path = ["wells", well.name];
    const firstIndices = new Map<number, number>();
    for (const { indices } of well.periods) {
      for (const [cell, index] of indices) if (!firstIndices.has(cell)) firstIndices.set(cell, index);
    }
    const schedule = well.periods.map((period, index) =>
      this.from(period, [...path, "schedule", index], {
        from: period.from,
        ...controlsOf(period),
        ...(period.status !== "SHUT" && {
          factors: [...firstIndices].map(([cell, first]) => (period.indices.get(cell) ?? 0) / first),
        }),
      }),
    );
    return this.from(well, path, {
      cells: [...firstIndices].map(([cell, index]) => ({ cell, index })),
      datum:
        well.depth === undefined
          ? (this.centroids ??= cellCentroids(this.deck.mesh))[3 * well.firstCell! + 2]
          : -well.depth,
      shut: true,
      schedule,
    });
  }
}

function controlsOf({ status, injects, limits, crossFlow, efficiency }: WellPeriod): Keys {
  const { pressure, ...rates } = limits;
  const isStopped =
    status === "STOP" ||
    Object.entries(rates).some(([limit, rate]) => rate === 0 && injects && limit === "surface");
  if (status === "SHUT" || (isStopped && !crossFlow)) return { shut: true };
  if (isStopped) return { rate: 0 };
  const signed = Object.entries(rates).map(([limit, rate]) => [
    RATE_KEYS[limit as keyof typeof RATE_KEYS],
    injects ? rate : 0 - rate,
  ]);
  return { injects, ...Object.fromEntries(signed), bottomHolePressure: pressure, crossFlow, efficiency };
}
