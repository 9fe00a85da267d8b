/** Writes a mesh and its data as a VTK unstructured grid. */
import { joinCells } from "../../mesh/cell-set.js";
import { growableIntegers } from "../../mesh/growable.js";
import { type CellSet, countKinds, type DataArray, type Mesh, pointCount } from "../../mesh/mesh.js";
import { PRESENT } from "../../mesh/presence.js";
import { GHOST_ARRAY, HIDDEN_CELL, VtkType, type WrittenKind, writtenKind } from "./cell-types.js";
import { groupArrays } from "./group-arrays.js";
import { type Attributes, VtkXmlWriter } from "./xml-writer.js";

export interface VtuOptions {
  /** Keeps the groups, as arrays named `group:NAME`. Their faces and edges become extra cells. */
  groups?: boolean;
}

const TENSOR_COMPONENTS = ["XX", "YY", "ZZ", "XY", "YZ", "XZ"];

/** Hides the cells that are not there, which stay so that all frames are numbered alike. */
function ghostArrays({ cellData }: Mesh): Map<string, Uint8Array> | undefined {
  const present = cellData.get(PRESENT);
  if (present?.components !== 1) return undefined;
  return new Map([[GHOST_ARRAY, Uint8Array.from(present.values, (flag) => (flag === 0 ? HIDDEN_CELL : 0))]]);
}

/** Rows of `from` values as rows of three, the rest zero. */
function paddedToThree(values: Float64Array, from: number): Float64Array {
  if (from === 3) return values;
  const rows = values.length / from;
  const padded = new Float64Array(3 * rows);
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < from; i++) padded[3 * row + i] = values[from * row + i];
  }
  return padded;
}

/** Items past the end of the data, which are the faces and edges of groups, have no value. */
function extended({ values, components }: DataArray, items: number): Float64Array {
  if (values.length === items * components) return values;
  const longer = new Float64Array(items * components).fill(NaN, values.length);
  longer.set(values);
  return longer;
}

export function writtenComponents(components: number): number {
  return components === 2 ? 3 : components;
}

function writeData(xml: VtkXmlWriter, name: string, data: DataArray, items: number): void {
  const values = extended(data, items);
  if (data.components === 2) {
    // ParaView takes only three components for a vector. VTK ignores `PaddedFrom`; our reader undoes the padding.
    return xml.dataArray(name, paddedToThree(values, 2), { NumberOfComponents: 3, PaddedFrom: 2 });
  }
  const attributes: Attributes = data.components === 1 ? {} : { NumberOfComponents: data.components };
  if (data.components === TENSOR_COMPONENTS.length) {
    TENSOR_COMPONENTS.forEach((label, index) => (attributes[`ComponentName${index}`] = label));
  }
  xml.dataArray(name, values, attributes);
}

function writeConnectivity(
  xml: VtkXmlWriter,
  { kinds, start, nodes }: CellSet,
  written: WrittenKind[],
): void {
  const connectivity = new Int32Array(nodes.length);
  const offsets = new Int32Array(kinds.length);
  const types = new Uint8Array(kinds.length);
  let next = 0;
  for (let cell = 0; cell < kinds.length; cell++) {
    const { type, order } = written[kinds[cell]];
    const first = start[cell];
    if (order) for (let i = 0; i < order.length; i++) connectivity[next++] = nodes[first + order[i]];
    else for (let i = first; i < start[cell + 1]; i++) connectivity[next++] = nodes[i];
    offsets[cell] = next;
    types[cell] = type;
  }
  xml.dataArray("connectivity", connectivity.subarray(0, next));
  xml.dataArray("offsets", offsets);
  xml.dataArray("types", types);
}

/** The layout that every version of VTK reads: the number of faces, then each face's size and points. */
function writePolyhedronFaces(xml: VtkXmlWriter, { kinds, polyhedronFaces }: CellSet): void {
  if (!polyhedronFaces) return;
  const { cellStart, start, nodes } = polyhedronFaces;
  const stream = growableIntegers(kinds.length + start.length + nodes.length);
  const ends = new Int32Array(kinds.length).fill(-1);
  for (let cell = 0; cell < kinds.length; cell++) {
    if (cellStart[cell] === cellStart[cell + 1]) continue;
    stream.push(cellStart[cell + 1] - cellStart[cell]);
    for (let face = cellStart[cell]; face < cellStart[cell + 1]; face++) {
      stream.push(start[face + 1] - start[face]);
      for (let i = start[face]; i < start[face + 1]; i++) stream.push(nodes[i]);
    }
    ends[cell] = stream.length;
  }
  xml.dataArray("faces", stream.values.subarray(0, stream.length));
  xml.dataArray("faceoffsets", ends);
}

/**
 * The bytes of a `.vtu` file with the mesh's point and cell data. Vectors of two components gain a zero third;
 * six components are a symmetric tensor, xx, yy, zz, xy, yz, xz.
 */
export function writeVtu(mesh: Mesh, options: VtuOptions = {}): Uint8Array {
  return layOut(mesh, options).toBytes();
}

/** The same for the frames of a series, whose shared arrays are encoded once. Each file overwrites the one before. */
export function seriesWriter(): (mesh: Mesh) => Uint8Array {
  let last: VtkXmlWriter | undefined;
  return (mesh) => {
    const earlier = last;
    last = layOut(mesh, {});
    return last.toBytes(earlier);
  };
}

function layOut(mesh: Mesh, options: VtuOptions): VtkXmlWriter {
  const groups = options.groups ? groupArrays(mesh) : undefined;
  const cells = groups?.extraCells.kinds.length ? joinCells([mesh.cells, groups.extraCells]) : mesh.cells;
  const written: WrittenKind[] = [];
  for (const kind of countKinds(cells).keys()) written[kind.code] = writtenKind(kind);
  // VTK reorders the Lagrange hexahedra of older files, while some other readers refuse the newer version.
  const version = written.some(({ type }) => type === VtkType.lagrangeHexahedron) ? "2.2" : "1.0";

  const xml = new VtkXmlWriter();
  const writeArrays = (data: Mesh["cellData"], items: number, flags?: Map<string, Uint8Array>): void => {
    for (const [name, array] of data) if (!flags?.has(name)) writeData(xml, name, array, items);
    for (const [name, values] of flags ?? []) xml.dataArray(name, values);
  };
  const writePiece = (): void => {
    xml.element("PointData", {}, () => writeArrays(mesh.pointData, pointCount(mesh), groups?.onPoints));
    xml.element("CellData", {}, () =>
      writeArrays(mesh.cellData, cells.kinds.length, groups?.onCells ?? ghostArrays(mesh)),
    );
    xml.element("Points", {}, () => {
      xml.dataArray("Points", paddedToThree(mesh.points, mesh.spaceDim), { NumberOfComponents: 3 });
    });
    xml.element("Cells", {}, () => {
      writeConnectivity(xml, cells, written);
      writePolyhedronFaces(xml, cells);
    });
  };
  const file = { type: "UnstructuredGrid", version, byte_order: "LittleEndian", header_type: "UInt32" };
  const counts = { NumberOfPoints: pointCount(mesh), NumberOfCells: cells.kinds.length };
  xml.element("VTKFile", file, () => {
    xml.element("UnstructuredGrid", {}, () => xml.element("Piece", counts, writePiece));
  });
  return xml;
}
