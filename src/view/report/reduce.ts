/** Brings a result within the size of a report, and says what was left out. */
import { flaggedIndices } from "../../mesh/groups.js";
import { cellCount, type CellSet, type Mesh, pickData, pointCount } from "../../mesh/mesh.js";
import { haveSameCells, presentCells } from "../../mesh/presence.js";
import {
  presenceIn,
  surfaceKindOf,
  surfacesOf,
  type Frame,
  type ResultData,
  type Table,
  withSurfaces,
} from "../../model/result.js";
import { formatCount } from "../../runtime/wording.js";
import { type Skin, skinOf, skinOfCells } from "../geometry/skin.js";
import { coarsen } from "./coarsen.js";

/** For the mesh and the fields, before base64 adds a third. */
const MOST_BYTES = 5e6;
/** The mesh is reduced before a series is thinned below this. */
const FEWEST_FRAMES = 10;
/** For the probes' history, and for all lines together. */
const MOST_TABLE_ENTRIES = 50_000;

const VALUE_BYTES = 4;
/** A point of a triangulation comes with two triangles, each with a kind, a start and three nodes. */
const TRIANGLE_BYTES_PER_POINT = 2 * 17;

/** At most `count` items, evenly spread, with the first and the last. */
export function thin<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}

function thinTable({ header, rows }: Table, entries: number): Table {
  return { header, rows: thin(rows, Math.max(2, Math.floor(entries / header.length))) };
}

function cellBytes(cells?: CellSet): number {
  if (!cells) return 0;
  const arrays = [cells.kinds, cells.start, cells.nodes, ...Object.values(cells.polyhedronFaces ?? {})];
  return arrays.reduce((sum, array) => sum + array.byteLength, 0);
}

function meshBytes({ points, cells, groups, cellData, pointData }: Mesh): number {
  let bytes = points.byteLength + cellBytes(cells);
  for (const group of groups.values())
    bytes +=
      cellBytes(group.faces) +
      cellBytes(group.edges) +
      (group.cells?.byteLength ?? 0) +
      (group.points?.byteLength ?? 0);
  for (const { values } of [...cellData.values(), ...pointData.values()])
    bytes += VALUE_BYTES * values.length;
  return bytes;
}

/** A mesh made from part of the result's, and where its points and cells come from. */
interface Part {
  readonly mesh: Mesh;
  readonly sources?: Readonly<Record<"point" | "cell", Int32Array>>;
}

function partOf({ mesh, sources }: Part, { cells, owners }: Skin): Part {
  const numbers = new Int32Array(pointCount(mesh));
  for (let i = 0; i < cells.nodes.length; i++) numbers[cells.nodes[i]] = 1;
  const kept = flaggedIndices(numbers);
  kept.forEach((point, index) => (numbers[point] = index));
  const coordinates = new Map([["", { components: mesh.spaceDim, values: mesh.points }]]);
  const trace = (items: Int32Array, origins?: Int32Array): Int32Array =>
    origins ? items.map((i) => origins[i]) : items;
  return {
    mesh: {
      ...mesh,
      dim: Math.min(mesh.dim, 2),
      points: pickData(coordinates, kept).get("")!.values,
      cells: { ...cells, nodes: cells.nodes.map((point) => numbers[point]) },
      groups: new Map(),
      cellData: pickData(mesh.cellData, owners),
      pointData: pickData(mesh.pointData, kept),
    },
    sources: { point: trace(kept, sources?.point), cell: trace(owners, sources?.cell) },
  };
}

function frameOf(result: ResultData, frame: Frame, { sources }: Part): Frame {
  if (!sources) return frame;
  const values = result.fields.map(({ name, components, location }) => {
    const [picked] = pickData(
      new Map([[name, { components, values: frame.values[name] }]]),
      sources[location],
    ).values();
    return [name, picked.values];
  });
  return { time: frame.time, values: Object.fromEntries(values) };
}

interface Reduced {
  result: ResultData;
  notes: string[];
}

function reducePart(result: ResultData): Reduced {
  const componentsAt = (where: string): number =>
    result.fields.reduce((sum, { location, components }) => sum + (location === where ? components : 0), 0);
  const frameBytes = (points: number, cells: number): number =>
    VALUE_BYTES * (points * componentsAt("point") + cells * componentsAt("cell"));
  const framesThatFit = ({ mesh }: Part): number =>
    Math.floor((MOST_BYTES - meshBytes(mesh)) / frameBytes(pointCount(mesh), cellCount(mesh)));
  const needed = Math.min(result.frames.length, FEWEST_FRAMES);

  const notes: string[] = [];
  let part: Part = { mesh: result.mesh };
  let candidates = result.frames;
  const present = presenceIn(result, result.frames[result.frames.length - 1]);
  if (framesThatFit(part) < needed && present) {
    // A surface or a coarser mesh holds the walls of one stage only.
    part = partOf(part, skinOfCells(part.mesh, presentCells(present)));
    candidates = candidates.filter((frame) => haveSameCells(presenceIn(result, frame), present));
    notes.push("holds only the surface of the cells that are there at the end");
  } else if (framesThatFit(part) < needed && part.mesh.dim === 3) {
    part = partOf(part, skinOf(part.mesh));
    notes.push("holds only the outer surface, without groups or anything inside to cut");
  }
  if (framesThatFit(part) < needed) {
    const bytesPerPoint =
      meshBytes(part.mesh) / pointCount(part.mesh) + TRIANGLE_BYTES_PER_POINT + needed * frameBytes(1, 2);
    part = partOf(part, coarsen(part.mesh, Math.max(8, Math.floor(MOST_BYTES / bytesPerPoint))));
    notes.push(`is drawn on a coarser mesh of ${formatCount(pointCount(part.mesh))} points`);
  }
  const frames = thin(candidates, Math.max(needed, framesThatFit(part)));
  if (frames.length < result.frames.length)
    notes.push(`shows ${frames.length} of ${result.frames.length} times`);

  const probes = thinTable(result.probes, MOST_TABLE_ENTRIES);
  const given = Object.entries(result.lines);
  const lines = given.map(
    ([name, table]) => [name, thinTable(table, MOST_TABLE_ENTRIES / given.length)] as const,
  );
  if (
    probes.rows !== result.probes.rows ||
    lines.some(([name, { rows }]) => rows !== result.lines[name].rows)
  )
    notes.push("plots only some of the samples");

  const reduced: ResultData = {
    ...result,
    mesh: part.mesh,
    inputPoints: part.sources ? pointCount(part.mesh) : result.inputPoints,
    frames: frames.map((frame) => frameOf(result, frame, part)),
    probes,
    lines: Object.fromEntries(lines),
    histories:
      result.histories &&
      Object.fromEntries(
        Object.entries(result.histories).map(([name, table]) => [name, thinTable(table, MOST_TABLE_ENTRIES)]),
      ),
    vectors: result.vectors && { ...result.vectors, ...thinTable(result.vectors, MOST_TABLE_ENTRIES) },
  };
  return { result: reduced, notes };
}

/** Fractures or faults have as much room again as the rock. */
export function reduce(result: ResultData): Reduced {
  const rock = reducePart(result);
  const whole = surfacesOf(result);
  if (!whole) return rock;
  const times = new Set(rock.result.frames.map(({ time }) => time));
  const fractures = reducePart({ ...whole, frames: whole.frames.filter(({ time }) => times.has(time)) });
  const notes = [
    ...rock.notes,
    ...(fractures.notes.length > 0 ? [`has the ${surfaceKindOf(result)} in less detail`] : []),
  ];
  return { result: withSurfaces(rock.result, fractures.result), notes };
}
