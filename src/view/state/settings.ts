/** Everything that the controls choose. */
import { cellCount } from "../../mesh/mesh.js";
import type { Samples } from "../geometry/patch.js";
import type { PaletteName } from "./palettes.js";
import {
  largestMagnitude,
  MAGNITUDE,
  type Place,
  rangeOf,
  type ShownField,
  type Subject,
} from "./subject.js";
import { vectorPlots } from "./vector-plots.js";

export interface Settings {
  /** Without one, the mesh is coloured by its groups. */
  readonly field?: ShownField;
  readonly component: number;
  readonly frame: number;
  readonly playing: boolean;
  readonly edges: boolean;
  readonly deformed: boolean;
  /** Without one, `automaticScale` applies. */
  readonly deformationScale?: number;
  /** Whether they are drawn. Rock in 3D is then clear, but for the side that a cut keeps. */
  readonly fractures: boolean;
  /** Whether the rock around a reservoir is drawn. */
  readonly burden: boolean;
  readonly cut: boolean;
  readonly cutAxis: number;
  /** From 0 to 1 across the mesh. */
  readonly cutAt: number;
  /** Whether the low side is kept, or the high one. */
  readonly keepLow: boolean;
  readonly arrows?: ShownField;
  /** The groups that are picked out. With none, all are shown together. */
  readonly highlighted: readonly string[];
  readonly optionsOpen: boolean;
  readonly palette: PaletteName;
  readonly logarithmic: boolean;
  readonly rangeOfEachFrame: boolean;
  readonly low?: number;
  readonly high?: number;
  /** Vertical exaggeration. */
  readonly stretch: number;
  /** What a click picks. */
  readonly tool: "probe" | "line";
  readonly probe?: Place;
  readonly lineStart?: Samples;
  readonly lineEnd?: Samples;
  /** The `id` of the plot on show. */
  readonly plot?: string;
}

export type Change = (changes: Partial<Settings>) => void;

/** With more cells than this across the picture, edges would hide the field. */
const MOST_CELLS_ACROSS = { 1: 100, 2: 80, 3: 40 } as Record<number, number>;
/** The largest displacement, as a fraction of the mesh's size, that the automatic scale aims at. */
const VISIBLE_DEFORMATION = 0.08;

/** 1, 2 or 5 times a power of ten; never below 1, since a large displacement is best seen as it is. */
export function automaticScale({ displacement, bounds }: Subject): number {
  const wanted = displacement ? (VISIBLE_DEFORMATION * bounds.size) / largestMagnitude(displacement) : 1;
  if (!(wanted > 1 && wanted < Infinity)) return 1;
  const exponent = Math.floor(Math.log10(wanted));
  return Number(`${[5, 2].find((step) => step * 10 ** exponent <= wanted) ?? 1}e${exponent}`);
}

/** The first field, unless the deformed shape shows that already. Faults in a solid are hidden unless theirs is on show. */
function firstField({ fields, displacement, result, mesh, reservoir }: Subject): ShownField | undefined {
  if (result?.faults && mesh.spaceDim === 3) {
    const hasSlipped = Object.values(result.summary.faults ?? {}).some(({ slippedArea }) => slippedArea > 0);
    return fields.find(
      ({ name, ofFractures }) => ofFractures && name === (hasSlipped ? "slip" : "distanceToFailure"),
    );
  }
  const solved = fields.filter((field) => field.solved);
  if (solved[0] !== displacement) return solved[0];
  const named = (wanted: string): ShownField | undefined => solved.find(({ name }) => name === wanted);
  return named("pressure") ?? (reservoir ? displacement : named("vonMises")) ?? solved[0];
}

/** Whether the last time would be washed out on the scale of the whole series. */
function fadesAway({ frames }: ShownField): boolean {
  if (frames.length < 2) return false;
  const [last, all] = [frames.slice(-1), frames].map((arrays) => rangeOf(arrays, MAGNITUDE));
  const part = (last.max - last.min) / (all.max - all.min);
  return part > 1e-6 && part < 0.2;
}

function hasCoarseCells({ mesh, result }: Subject): boolean {
  return cellCount(mesh) ** (1 / mesh.dim) <= MOST_CELLS_ACROSS[mesh.dim] * (result ? 1 : 3);
}

function firstPlot({ mesh, result, times }: Subject, hasRoom: boolean): string | undefined {
  if (result && mesh.spaceDim === 1) return "profile";
  if (hasRoom && result?.vectors) return vectorPlots(result.vectors)[0]?.id;
  return hasRoom && times.length > 1 && result!.probes.header.length > 1 ? "probes" : undefined;
}

export function firstSettings(subject: Subject, hasRoomForPlot = false): Settings {
  const { times, displacement, reservoir, mesh } = subject;
  const field = firstField(subject);
  // From outside, a burden shows the subsidence, and hides the fluid.
  const showsSubsidence = reservoir !== undefined && field !== undefined && field === displacement;
  const burden = !(reservoir && mesh.spaceDim === 3 && field?.name === "pressure");
  return {
    field,
    component: showsSubsidence ? mesh.spaceDim - 1 : MAGNITUDE,
    frame: Math.max(0, times.length - 1),
    playing: false,
    edges: hasCoarseCells(subject),
    deformed: burden && (displacement?.solved ?? false),
    burden,
    fractures: true,
    cut: false,
    cutAxis: 1,
    cutAt: 0.5,
    keepLow: false,
    highlighted: [],
    optionsOpen: false,
    palette: "viridis",
    logarithmic: false,
    rangeOfEachFrame: field ? fadesAway(field) : false,
    stretch: 1,
    tool: "probe",
    plot: firstPlot(subject, hasRoomForPlot),
  };
}

/** Whether two subjects fill about the same space, so that one camera suits both. */
export function fillSameSpace(a: Subject, b: Subject): boolean {
  const isNear = (key: "min" | "extent"): boolean =>
    a.bounds[key].every((value, axis) => Math.abs(value - b.bounds[key][axis]) < 0.02 * a.bounds.size);
  return (
    a.mesh.dim === b.mesh.dim && a.mesh.spaceDim === b.mesh.spaceDim && isNear("min") && isNear("extent")
  );
}

/** Keeps the user's choices when the same problem is solved again. Picked places belong to the old mesh. */
export function carrySettings(
  settings: Settings,
  before: Subject,
  after: Subject,
  first: Settings,
): Settings {
  const signature = ({ fields }: Subject): string =>
    JSON.stringify(fields.map((f) => [f.name, f.components]));
  if (!fillSameSpace(before, after) || signature(before) !== signature(after)) return first;
  const counterpart = (field?: ShownField): ShownField | undefined =>
    field && after.fields[before.fields.indexOf(field)];
  return {
    ...settings,
    field: counterpart(settings.field),
    arrows: counterpart(settings.arrows),
    frame: first.frame,
    playing: false,
    edges: settings.edges === hasCoarseCells(before) ? first.edges : settings.edges,
    highlighted: settings.highlighted.filter((name) => after.mesh.groups.has(name)),
    probe: undefined,
    lineStart: undefined,
    lineEnd: undefined,
  };
}
