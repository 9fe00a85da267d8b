/** From the files that `porolith run` wrote, back to a result. */
import { readVectors } from "../../../src/formats/eclipse/read-summary.js";
import type { FileReader } from "../../../src/formats/files.js";
import { readMesh } from "../../../src/formats/read-mesh.js";
import { decodeText } from "../../../src/formats/text.js";
import { readPvd } from "../../../src/formats/vtk/read-pvd.js";
import { GHOST_ARRAY } from "../../../src/formats/vtk/cell-types.js";
import { type Mesh, pointCount } from "../../../src/mesh/mesh.js";
import type { FieldInfo, Frame, ResultData, Table } from "../../../src/model/result.js";
import { fileReader, type RunOptions } from "../../../src/model/run.js";
import { type Summary, SUMMARY_VERSION } from "../../../src/model/summary.js";
import { badInput } from "../../../src/runtime/errors.js";
import { summaryTables } from "../../../src/view/report/summary-tables.js";

const STRESS_COMPONENTS = 6;
const HISTORIES = ["wells", "fluid", "reservoir", "faults"];

function readSummary(bytes: Uint8Array): Summary {
  let summary: Summary;
  try {
    summary = JSON.parse(decodeText(bytes));
    // Laying it out shows that it has all that the page will read.
    if (summary.version <= SUMMARY_VERSION) summaryTables({ summary, fields: [] });
  } catch {
    throw badInput("summary.json: this is not the summary of a run.");
  }
  if (summary.version <= SUMMARY_VERSION) return summary;
  throw badInput("summary.json: this has no version that this workbench reads. Update porolith.");
}

function readTable(bytes: Uint8Array | undefined): Table {
  const [names, ...lines] = (bytes ? decodeText(bytes) : "time").trimEnd().split("\n");
  const quoted = names.match(/"(?:[^"]|"")*"|[^,]+/g) ?? [];
  const header = quoted.map((name) => name.replace(/^"|"$/g, "").replaceAll('""', '"'));
  const rowOf = (cells: string[]): number[] => header.map((_, column) => parseFloat(cells[column]));
  return { header, rows: lines.map((line) => rowOf(line.split(","))) };
}

function unitOf({ units }: Summary, name: string): Pick<FieldInfo, "unit"> {
  const unit = units?.[name];
  return typeof unit === "string" ? { unit } : {};
}

function fieldsOf(summary: Summary, mesh: Mesh): FieldInfo[] {
  return Object.keys(summary.fields).map((name) => {
    const location = mesh.pointData.has(name) ? "point" : "cell";
    const components = mesh[`${location}Data`].get(name)?.components;
    if (!components) throw badInput(`result.vtu has no field "${name}", and so is not from the same run.`);
    const isStress = components === STRESS_COMPONENTS && summary.mesh.dim <= 3;
    const shape = components === 1 ? "scalar" : isStress ? "stress" : "vector";
    return { name, shape, components, location, ...unitOf(summary, name) };
  });
}

function faultsOf(
  summary: Summary,
  bytes: Uint8Array | undefined,
): (NonNullable<ResultData["faults"]> & Pick<Frame, "values">) | undefined {
  if (!bytes) return undefined;
  const mesh = readMesh(bytes, "faults.vtu");
  const arrays = [...mesh.pointData];
  const fields = arrays.map(([name, { components }]): FieldInfo => ({
    name,
    shape: components > 1 ? "vector" : "scalar",
    components,
    location: "point",
    ...unitOf(summary, name),
  }));
  const values = Object.fromEntries(arrays.map(([name, array]) => [name, array.values]));
  return { mesh: { ...mesh, pointData: new Map() }, fields, values };
}

function savedVectors(names: string[], read: FileReader): ResultData["vectors"] {
  const name = names.find((file) => file.endsWith(".SMSPEC"))?.replace(/\.SMSPEC$/, "");
  const values = name && read(`${name}.UNSMRY`);
  return values ? readVectors(read(`${name}.SMSPEC`)!, values, name) : undefined;
}

export async function readOutput(names: string[], options: RunOptions): Promise<ResultData> {
  const read = fileReader(options.files);
  const summary = readSummary(read("summary.json")!);
  const bytes = read("result.vtu");
  if (!bytes) throw badInput("summary.json needs the result.vtu of the same run. Open them together.");
  const last = readMesh(bytes, "result.vtu");
  const fields = fieldsOf(summary, last);

  const frameOf = (time: number, mesh: Mesh): Frame => {
    const values = fields.map(({ name, location }) => {
      const array = mesh[`${location}Data`].get(name)?.values;
      if (array?.length === last[`${location}Data`].get(name)!.values.length) return [name, array];
      throw badInput(`the series does not match result.vtu in "${name}" at t = ${time}.`);
    });
    return { time, values: Object.fromEntries(values) };
  };
  const index = read("result.pvd");
  const earlier = (index ? readPvd(index, "result.pvd") : []).slice(0, -1).flatMap(({ time, file }) => {
    const step = read(file);
    return step ? [frameOf(time, readMesh(step, file))] : [];
  });

  const isField = new Set([...fields.map(({ name }) => name), GHOST_ARRAY]);
  const lines = names.flatMap((file) => {
    const name = /^line-(.*)\.csv$/.exec(file)?.[1];
    return name ? [[name, readTable(read(file))]] : [];
  });
  const withoutFields = (mesh: Mesh): Mesh => ({
    ...mesh,
    pointData: new Map(),
    cellData: new Map([...mesh.cellData].filter(([name]) => !isField.has(name))),
  });
  const saved = summary.fractures && read("fractures.vtu");
  const fractures = saved && readMesh(saved, "fractures.vtu");
  const inFractures =
    fractures && Object.fromEntries([...fractures.cellData].map(([name, { values }]) => [name, values]));
  const faults = faultsOf(summary, summary.faults && read("faults.vtu"));
  const end = frameOf(summary.time?.end ?? 0, last);
  return {
    summary,
    ...(faults && { faults: { mesh: faults.mesh, fields: faults.fields } }),
    mesh: withoutFields(last),
    ...(fractures && { fractures: withoutFields(fractures) }),
    inputPoints: pointCount(last),
    fields,
    frames: [
      ...earlier,
      { ...end, ...(inFractures && { inFractures }), ...(faults && { onFaults: faults.values }) },
    ],
    probes: readTable(read("probes.csv")),
    lines: Object.fromEntries(lines),
    histories: Object.fromEntries(
      HISTORIES.filter((name) => read(`${name}.csv`)).map((name) => [name, readTable(read(`${name}.csv`))]),
    ),
    vectors: savedVectors(names, read),
  };
}
