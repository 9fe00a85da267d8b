/** A permeability that follows the rock's stress, strain or porosity (Barbeiro and Wheeler 2010). */
import { VECTOR_GRAIN } from "../../linalg/vectors.js";
import { cellPosition } from "../../mesh/geometry.js";
import type { Arena, F64, I32 } from "../../runtime/arena.js";
import { badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import { valuesInCells } from "../../spaces/cells/centres.js";
import type { CellBases } from "../../spaces/cells/orthonormal.js";
import type { PointSet } from "../../spaces/cells/points.js";
import { between, positive, requireConstant } from "../checks.js";
import type { Property } from "../physics.js";
import { materialIn } from "./region.js";
import type { Reservoir } from "./reservoir.js";

const KEY = "permeabilityLaw";
const TYPES = ["none", "exponential", "linear", "power"] as const;
const MEASURES = ["stress", "strain"] as const;

export const LAW_KEYS = {
  [`${KEY}.type`]: {
    description:
      "The permeability is multiplied by exp(sensitivity·x), by 1 + sensitivity·x, or by a power of the porosity's ratio to its first value.",
    shape: "scalar",
    choices: TYPES,
  },
  [`${KEY}.of`]: {
    description:
      "x is the change of the mean effective stress, or the volume strain; the first if left out. Both are negative in compaction.",
    shape: "scalar",
    choices: MEASURES,
  },
  [`${KEY}.sensitivity`]: {
    description: "For exponential and linear.",
    shape: "scalar",
    units: ["1/Pa", "1"],
  },
  [`${KEY}.porosity`]: {
    description: "For power: the porosity at the start, which gains biot × the volume strain.",
    shape: "scalar",
    units: ["1"],
    check: between(0, 1),
  },
  [`${KEY}.exponent`]: {
    description: "For power.",
    shape: "scalar",
    units: ["1"],
    default: 3,
    check: positive,
  },
} satisfies Record<string, Property>;

/** No law changes a permeability by more than this factor, so that it stays positive. */
const LIMIT = 1e6;
/** `Law` of assembly/physics/pores/permeability.ts. */
const LAW = { rate: 0, exponent: 1, limit: 2, size: 3 } as const;

/** Over the open cells, by the volumes of their terms. */
export class PermeabilityLaw {
  private hasWarned = false;

  private constructor(
    private readonly reservoir: Reservoir,
    private readonly laws: F64,
  ) {}

  /** Undefined if no open cell has one. */
  static async of(reservoir: Reservoir): Promise<PermeabilityLaw | undefined> {
    const { region, pores, unknownOfCell } = reservoir;
    const { whole, open } = region;
    const { arena } = pores.space;
    const given = Object.keys(LAW_KEYS).flatMap(
      (key) => whole.latestEntry(key)?.find((entry) => entry >= 0) ?? [],
    );
    if (given.length === 0) return undefined;
    if (!whole.latestEntry(`${KEY}.type`))
      throw badInput("needs a type: exponential, linear or power.", ["materials", given[0], KEY]);

    const [types, measures] = await Promise.all(
      ["type", "of"].map((key) =>
        valuesInCells(arena, whole.mesh, whole.materialOr(`${KEY}.${key}`, 0), { cells: open }),
      ),
    );
    const read = (key: string, needing: readonly string[]): Promise<Float64Array> => {
      const cells = open.filter((_, i) => needing.includes(TYPES[types[i]]));
      if (cells.length === 0) return Promise.resolve(new Float64Array(0));
      const value = materialIn(whole, `${KEY}.${key}`, cells, 0.5);
      requireConstant([value]);
      return valuesInCells(arena, whole.mesh, value, { cells });
    };
    const sensitivities = (await read("sensitivity", ["exponential", "linear"])).values();
    const porosities = (await read("porosity", ["power"])).values();
    const exponents = (await read("exponent", ["power"])).values();

    const { measures: volumes, biot, lambda, shear } = pores.rock;
    const laws = new Float64Array(LAW.size * open.length);
    open.forEach((cell, i) => {
      const [type, pore, at] = [TYPES[types[i]], unknownOfCell[cell], LAW.size * i];
      laws[at + LAW.limit] = LIMIT;
      if (type === "none") return;
      if (biot[pore] === 0) {
        throw badInput(
          `the pores at ${formatPoint(cellPosition(whole.mesh, cell))} do not follow the rock, since biot is 0 there. Give them ${KEY}: { type: none }, or another biot.`,
          ["materials"],
        );
      }
      const modulus = MEASURES[measures[i]] === "stress" ? lambda[pore] + (2 * shear[pore]) / 3 : 1;
      const perVolume =
        type === "power"
          ? 1 / porosities.next().value!
          : (sensitivities.next().value! * modulus) / biot[pore];
      laws[at + LAW.rate] = perVolume / volumes[pore];
      laws[at + LAW.exponent] = type === "power" ? exponents.next().value! : Number(type === "linear");
    });
    return types.some((type) => type > 0) ? new PermeabilityLaw(reservoir, arena.f64(laws)) : undefined;
  }

  /** For each cell, the factor at its mean volume and the derivative by that. */
  inCells(arena: Arena, volumes: F64): F64 {
    const cells = this.laws.length / LAW.size;
    const out = arena.f64(2 * cells);
    arena.runtime.parallel("lawInCells", cells, VECTOR_GRAIN, this.laws, volumes, this.reservoir.terms, out);
    return out;
  }

  /** The factor, as `PointSet.evaluate` would give it. */
  atPoints({ arena, items, grain, handle, count }: PointSet, bases: CellBases, volumes: F64): I32 {
    const [out, scratch] = [arena.f64(count), arena.perThread(8 * bases.terms)];
    arena.runtime.parallel(
      "lawAtPoints",
      items.length,
      grain,
      this.laws,
      volumes,
      bases.handle,
      handle,
      scratch,
      out,
    );
    return arena.struct(out, 1, 0, 1);
  }

  /** For each cell, the volume that changes its permeability by about its own size; infinite where none does. */
  scales(): Float64Array {
    const laws = this.laws.view;
    return new Float64Array(laws.length / LAW.size).map(
      (_, cell) => 1 / Math.abs(laws[LAW.size * cell + LAW.rate]),
    );
  }

  /** The most by which a cell's factor differs between two states, as a part of the smaller. */
  largestChange(one: Float64Array, other: Float64Array): number {
    return this.reservoir.pores.space.arena.scope((scratch) => {
      const [first, second] = [one, other].map((volumes) =>
        this.inCells(scratch, scratch.f64(volumes)).toArray(),
      );
      let ratio = 1;
      for (let i = 0; i < first.length; i += 2)
        ratio = Math.max(ratio, first[i] / second[i], second[i] / first[i]);
      return ratio - 1;
    });
  }

  /** What to tell of volumes at which the limit holds the permeability, the first time that it does. */
  warningAt(volumes: F64): string | undefined {
    const { whole, open } = this.reservoir.region;
    if (this.hasWarned) return undefined;
    const held = whole.space.arena.scope((scratch) =>
      this.inCells(scratch, volumes).view.findIndex(
        (factor, i) => i % 2 === 0 && !(factor > 1 / LIMIT && factor < LIMIT),
      ),
    );
    if (held < 0) return undefined;
    this.hasWarned = true;
    const position = formatPoint(cellPosition(whole.mesh, open[held / 2]));
    return `${KEY} would change the permeability at ${position} more than a millionfold, or close the pores there, so it is held at that limit.`;
  }
}
