/** What a model's wells, fluxes and solvers ask of the division of its mesh among ranks. */
import type { Scope } from "../expression/compile.js";
import { superCoarsening } from "../linalg/multigrid/geometric.js";
import { cellCount, type Mesh } from "../mesh/mesh.js";
import { numbersInWhole, type WholeMesh } from "../mesh/ownership.js";
import { cellsAround } from "../mesh/part.js";
import type { Physics } from "../physics/physics.js";
import { isMesh } from "./mesh/index.js";
import type { Bonds, Division } from "./mesh/partition.js";
import type { CheckedModel } from "./schema.js";
import { wellsOf } from "./wells/index.js";
import type { WellEntry } from "./wells/schema.js";

function namesPart(choice: unknown, name: string): boolean {
  return choice instanceof Object
    ? Object.values(choice).some((inner) => namesPart(inner, name))
    : choice === name;
}

function cellsByNumber({ cells = [] }: WellEntry): number[] {
  return cells
    .map((item) => (typeof item === "object" && !Array.isArray(item) ? item.cell : item))
    .filter((cell) => typeof cell === "number");
}

export class ModelDivision implements Division {
  readonly partition: Division["partition"];
  readonly ghostLayers?: number;
  readonly needsWhole: boolean;
  private readonly wells: WellEntry[];
  /** Whether one rank runs each well, and must own all of its cells. */
  private readonly keepsWellsWhole: boolean;
  /** Whether the model can name cells by their numbers in the whole mesh. */
  private readonly usesNumbers: boolean;
  private wholeCells?: number;

  constructor(
    private readonly model: CheckedModel,
    private readonly physics: Physics,
    private readonly scope: Scope,
  ) {
    const { solver, method, coupling, connections } = model as CheckedModel & {
      coupling?: unknown;
      connections?: unknown;
    };
    this.wells = Object.values(model.wells ?? {});
    this.keepsWellsWhole = physics.name === "multiphase";
    const hasNumbers = connections !== undefined || this.wells.some((well) => cellsByNumber(well).length > 0);
    this.usesNumbers = hasNumbers || isMesh(model.mesh);
    // A nonlinear flux takes in the neighbours of both its cells, and a mesh that is made in parts has one layer.
    const hasWideFluxes = namesPart(method, "ntpfa");
    this.ghostLayers = hasWideFluxes ? 2 : physics.ghostLayers?.(model);
    this.needsWhole =
      hasNumbers || hasWideFluxes || (this.keepsWellsWhole && this.wells.some(({ at }) => !at));
    const relaxesLines = namesPart([solver, coupling], superCoarsening.name);
    this.partition = relaxesLines ? "columns" : this.wells.length > 0 ? "wells" : "graph";
  }

  readonly bonds = (whole: Mesh): Bonds => {
    this.wholeCells = cellCount(whole);
    const pairs = (this.model as { connections?: { cells: Int32Array } }).connections?.cells;
    return { sets: this.keepsWellsWhole ? this.cellsOfWells(whole) : [], pairs };
  };

  numbersInWhole(part: Mesh): WholeMesh | undefined {
    return this.usesNumbers && this.wholeCells ? numbersInWhole(this.wholeCells, part) : undefined;
  }

  /** A path may run between two cells, and then count for either; so it takes those around it too. */
  private cellsOfWells(whole: Mesh): number[][] {
    const { model, physics, scope } = this;
    // The groups that a well is open to may not have been made yet.
    const everywhere = Object.entries(model.wells ?? {}).map(([name, well]) => [
      name,
      { ...well, group: undefined },
    ]);
    const wells = wellsOf(
      { ...model, wells: Object.fromEntries(everywhere) },
      whole,
      scope,
      physics.wells?.controls,
    );
    return wells.map(({ perforations }, number) => {
      const cells = perforations.map(({ cell }) => cell);
      return this.wells[number].path ? [...cellsAround(whole, cells)] : cells;
    });
  }
}
