/** The index of a VTK unstructured grid that lies in several files. */
import type { Mesh } from "../../mesh/mesh.js";
import { VtkXmlWriter } from "./xml-writer.js";
import { writtenComponents } from "./write-vtu.js";

/** `piece` is any of them, for its arrays. `files` are relative to the index. */
export function writePvtu(piece: Mesh, files: readonly string[]): Uint8Array {
  const xml = new VtkXmlWriter();
  const declare = (Name: string, components: number): void =>
    xml.element("PDataArray", { type: "Float64", Name, NumberOfComponents: components });
  const declareAll = (arrays: Mesh["cellData"]): void =>
    arrays.forEach(({ components }, name) => declare(name, writtenComponents(components)));
  xml.element("VTKFile", { type: "PUnstructuredGrid", version: "1.0", byte_order: "LittleEndian" }, () =>
    xml.element("PUnstructuredGrid", { GhostLevel: 0 }, () => {
      xml.element("PPointData", {}, () => declareAll(piece.pointData));
      xml.element("PCellData", {}, () => declareAll(piece.cellData));
      xml.element("PPoints", {}, () => declare("Points", 3));
      for (const Source of files) xml.element("Piece", { Source });
    }),
  );
  return xml.toBytes();
}
