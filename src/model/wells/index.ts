/** Finds a model's wells in its mesh, and reads their schedules. */
import type { Scope } from "../../expression/compile.js";
import { cellShape } from "../../mesh/cell-simplices.js";
import { groupNamed } from "../../mesh/groups.js";
import { cellCount, type Mesh } from "../../mesh/mesh.js";
import { ownershipOf, type WholeMesh } from "../../mesh/ownership.js";
import { type Passage, pierce, type Whole } from "../../mesh/pierce.js";
import { cross, dot, scaled } from "../../mesh/vector.js";
import { across, determinantOf } from "../../physics/wells/peaceman.js";
import type { Perforation, Period, Well } from "../../physics/wells/well.js";
import { type Communicator, gatherData, holdsOnAllRanks, singleProcess } from "../../runtime/communicator.js";
import { atKey, badInput, type KeyPath } from "../../runtime/errors.js";
import { formatCount, formatNumber } from "../../runtime/wording.js";
import { describeExtent, extentOf, locateAll, locateOnRanks, positionOf } from "../positions.js";
import type { CheckedModel } from "../schema.js";
import { CONTROL_KEYS, type ListedCell, type WellEntry } from "./schema.js";

const AXES = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };
const PLACE_KEYS = ["at", "path", "cells"] as const;

class WellReader {
  private readonly path: KeyPath;
  private readonly owners?: Int32Array;

  constructor(
    private readonly mesh: Mesh,
    private readonly scope: Scope,
    private readonly name: string,
    private readonly entry: WellEntry,
    private readonly communicator: Communicator,
    private readonly whole?: WholeMesh,
  ) {
    this.path = ["wells", name];
    if (entry.cells) this.owners = ownershipOf(mesh)?.owners;
  }

  read(controlKeys: readonly string[], isTransient: boolean): Well {
    const { mesh, name, entry, path } = this;
    if (mesh.dim !== mesh.spaceDim || (mesh.dim !== 2 && mesh.dim !== 3))
      throw badInput("a well needs a mesh that fills the plane or space.", path);
    if (PLACE_KEYS.filter((key) => entry[key]).length !== 1)
      throw badInput("give its place by one of at, path and cells.", path);
    if (entry.schedule && !isTransient)
      throw badInput("needs a model with time. Add that key, or leave this out.", [...path, "schedule"]);
    return {
      name,
      path,
      dim: mesh.dim,
      datum: this.number(entry, path, "datum", ["m"]),
      isListed: entry.cells !== undefined,
      perforations: entry.cells ? this.listed() : this.drilled(),
      periods: this.periods(controlKeys),
    };
  }

  private number(holder: object, path: KeyPath, key: string, units: readonly string[]): number | undefined {
    const value = (holder as Record<string, number | string | undefined>)[key];
    return value === undefined ? undefined : atKey([...path, key], () => this.scope.number(value, units));
  }

  private bore(holder: object, path: KeyPath): { radius?: number; skin?: number } {
    const radius = this.number(holder, path, "radius", ["m"]);
    if (radius !== undefined && radius <= 0)
      throw badInput(`must be positive, but is ${formatNumber(radius)}.`, [...path, "radius"]);
    return { radius, skin: this.number(holder, path, "skin", ["1"]) };
  }

  private missingRadius(): Error {
    return badInput("this key is required: give the radius of the bore, such as 0.1 m.", [
      ...this.path,
      "radius",
    ]);
  }

  /** From each rank's own perforations, by their places along the well. */
  private gathered(own: [place: number, perforation: Perforation][]): Perforation[] {
    if (this.communicator.ranks === 1) return own.map(([, perforation]) => perforation);
    return gatherData(this.communicator, own)
      .flatMap((list, rank) =>
        list.map(([place, perforation]) => ({ place, perforation: { ...perforation, rank } })),
      )
      .sort((a, b) => a.place - b.place)
      .map(({ perforation }) => perforation);
  }

  /** Those through the cells of other ranks have the cell −1. */
  private passages(): Passage[] {
    const { mesh, scope, entry, communicator } = this;
    const key = [...this.path, entry.at ? "at" : "path"];
    if (entry.at && entry.at.length !== 2)
      throw badInput("needs x and y alone. For a part of a well, use path.", key);
    if (mesh.dim === 2) {
      if (!entry.at) throw badInput("in 2D a well crosses the plane. Give the point with at.", key);
      const [{ location }] = locateAll(mesh, scope, [{ given: entry.at, path: key }], { communicator });
      return [{ cell: location?.cell ?? -1, span: AXES.z }];
    }
    const [low, high] = extentOf(mesh, communicator);
    const whole: Whole = {
      crossings: (own) => communicator.gather(own).flatMap((values) => [...values]),
      locate: (find) =>
        locateOnRanks(mesh, communicator, find).map(({ location, isInside }) =>
          isInside ? { cell: location?.cell ?? -1 } : undefined,
        ),
    };
    const points = entry.at
      ? [high, low].map((corner) => positionOf(mesh, scope, { given: [...entry.at!, corner[2]], path: key }))
      : entry.path!.map((given, index) => positionOf(mesh, scope, { given, path: [...key, index] }));
    const passages = points
      .slice(1)
      .flatMap((to, i) =>
        to.some((value, axis) => value !== points[i][axis]) ? pierce(mesh, points[i], to, whole) : [],
      );
    if (passages.length === 0)
      throw badInput(
        `misses the mesh, which lies within ${describeExtent(mesh, communicator)}. Move it onto a cell.`,
        key,
      );
    return passages;
  }

  private drilled(): Perforation[] {
    const { mesh, entry, path } = this;
    const { radius, skin = 0 } = this.bore(entry, path);
    if (radius === undefined) throw this.missingRadius();
    const open = [entry.group ?? []].flat().map((name) =>
      atKey([...path, "group"], () => {
        const { cells } = groupNamed(mesh, String(name));
        if (!cells) throw badInput(`a well needs a group of cells, and "${name}" has none.`);
        return new Set(cells);
      }),
    );
    const spans = new Map<number, Passage["span"][]>();
    const passages = this.passages();
    for (const { cell, span } of passages) {
      if (cell >= 0 && (open.length === 0 || open.some((cells) => cells.has(cell))))
        spans.set(cell, [...(spans.get(cell) ?? []), span]);
    }
    const all = this.gathered(
      [...spans].map(([cell, within]) => [
        passages.findIndex((passage) => passage.cell === cell),
        { cell, ...cellShape(mesh, cell), spans: within, radius, skin },
      ]),
    );
    if (all.length === 0) throw badInput("the well passes through none of its cells.", [...path, "group"]);
    return all;
  }

  /** −1 for another rank's. */
  private cellOf(given: ListedCell["cell"], path: KeyPath): number {
    const { mesh, communicator, whole } = this;
    if (typeof given === "number") {
      const count = whole?.heldAs.length ?? cellCount(mesh);
      if (given < count) return whole?.ownedAs[given] ?? given;
      throw badInput(`the mesh has ${formatCount(count)} cells, counted from 0.`, path);
    }
    const [i, j, k] = ["I", "J", "K"].map((name) => mesh.cellData.get(name)?.values);
    if (!i || !j || !k)
      throw badInput("this mesh has no I, J and K. Give the cell's number, or the well's path.", path);
    const matches = (value: number, cell: number): boolean =>
      value === given[0] && j[cell] === given[1] && k[cell] === given[2];
    const cell = i.findIndex(matches);
    if (holdsOnAllRanks(communicator, cell < 0))
      throw badInput(`the grid has no active cell (${given.join(", ")}).`, path);
    if (i.findLastIndex(matches) > cell)
      throw badInput("this cell has been refined into several. Give the well's path instead.", path);
    return this.owners && this.owners[cell] !== communicator.rank ? -1 : cell;
  }

  private listed(): Perforation[] {
    const { mesh, entry } = this;
    if (entry.group !== undefined) throw badInput("applies beside at or path only.", [...this.path, "group"]);
    const common = this.bore(entry, this.path);
    const seen = new Set<number>();
    const own = entry.cells!.flatMap((item, position): [number, Perforation][] => {
      const path = [...this.path, "cells", position];
      const given: ListedCell = typeof item === "number" || Array.isArray(item) ? { cell: item } : item;
      const cell = this.cellOf(given.cell, path);
      if (cell < 0) return [];
      if (seen.has(cell)) throw badInput("this cell is listed twice.", path);
      seen.add(cell);
      const { radius = common.radius, skin = common.skin ?? 0 } = this.bore(given, path);
      const index = this.number(given, path, "index", ["m^3", "m^2"]);
      if (index === undefined && radius === undefined) throw this.missingRadius();
      if (index! < 0) throw badInput("must not be negative.", [...path, "index"]);
      if (mesh.dim === 2 && (given.direction ?? "z") !== "z")
        throw badInput("in 2D a well runs along z.", [...path, "direction"]);
      const shape = cellShape(mesh, cell);
      const [direction, [a, b, c]] = [AXES[given.direction ?? "z"], shape.spread];
      // The cell's volume over its area as seen along the well.
      const length = Math.sqrt(dot(a, cross(b, c)) / determinantOf(across(shape.spread, direction)));
      return [[position, { cell, ...shape, spans: [scaled(direction, length)], radius, skin, index }]];
    });
    return this.gathered(own);
  }

  private period(entry: Record<string, unknown>, path: KeyPath, from: number, isRun: boolean): Period {
    const number: Period["number"] = (key, units) => this.number(entry, path, key, units);
    const factors = entry.factors as number[] | undefined;
    if (factors && factors.length !== this.entry.cells?.length)
      throw badInput("needs one factor for each of the well's cells, listed under cells.", [
        ...path,
        "factors",
      ]);
    return {
      from,
      shut: !isRun || entry.shut === true,
      rate: number("rate", this.mesh.dim === 2 ? ["m^3/s", "m^2/s"] : ["m^3/s"]),
      bottomHolePressure: number("bottomHolePressure", ["Pa"]),
      factors,
      path,
      entry,
      number,
    };
  }

  /** A well without controls of its own is shut until its schedule begins. */
  private periods(controlKeys: readonly string[]): Period[] {
    const { entry, path } = this;
    const isRun = (holder: Record<string, unknown>): boolean =>
      controlKeys.some((key) => key !== "factors" && holder[key] !== undefined && holder[key] !== false);
    const noControl = (where: KeyPath): Error =>
      badInput("gives no control. Add a rate, a bottomHolePressure or shut: true.", where);
    if (!isRun(entry) && !entry.schedule?.length) throw noControl(path);
    const periods = [this.period(entry, path, 0, isRun(entry))];
    entry.schedule?.forEach((change, index) => {
      const own = [...path, "schedule", index];
      const from = this.number(change, own, "from", ["s"])!;
      if (from < 0 || (index > 0 && from <= periods.at(-1)!.from))
        throw badInput("must not be negative, and must be later than the entry before.", [...own, "from"]);
      if (!isRun(change)) throw noControl(own);
      if (from === 0) periods.pop();
      periods.push(this.period(change, own, from, true));
    });
    return periods;
  }
}

/** `controls` are the physics's own keys. */
export function wellsOf(
  model: CheckedModel,
  mesh: Mesh,
  scope: Scope,
  controls: object = {},
  communicator = singleProcess,
  whole?: WholeMesh,
): Well[] {
  const controlKeys = Object.keys({ ...CONTROL_KEYS, ...controls });
  return Object.entries(model.wells ?? {}).map(([name, entry]) =>
    new WellReader(mesh, scope, name, entry, communicator, whole).read(controlKeys, model.time !== undefined),
  );
}
