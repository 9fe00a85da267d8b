/** Legacy VTK files, to version 5.1: unstructured grids, polygonal data and the three structured datasets. */
import type { DataArray } from "../../mesh/mesh.js";
import { formatCount, unknownName } from "../../runtime/wording.js";
import type { MeshFile, MeshFormat } from "../files.js";
import { checkGeneratedCells, checkLimit } from "../limits.js";
import { quote, Scanner } from "../scanner.js";
import { LegacyArrays } from "./legacy-arrays.js";
import {
  type CellLists,
  gridPoints,
  polydataCells,
  POLYDATA_SECTIONS,
  readCellLists,
  structuredCells,
  unstructuredCells,
} from "./legacy-cells.js";
import { addArray, type VtkCells, type VtkPiece } from "./piece.js";
import { meshOfPieces } from "./to-mesh.js";

const COORDINATES = ["X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES"];

/** The sections that describe each kind of dataset. */
const DATASETS: ReadonlyMap<string, readonly string[]> = new Map([
  ["UNSTRUCTURED_GRID", ["POINTS", "CELLS", "CELL_TYPES"]],
  ["POLYDATA", ["POINTS", ...POLYDATA_SECTIONS.keys()]],
  ["STRUCTURED_GRID", ["DIMENSIONS", "POINTS"]],
  ["RECTILINEAR_GRID", ["DIMENSIONS", ...COORDINATES]],
  ["STRUCTURED_POINTS", ["DIMENSIONS", "ORIGIN", "SPACING", "ASPECT_RATIO"]],
]);

/** The attributes whose heading is a name and a type, with their numbers of components. */
const PLAIN_ATTRIBUTES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    VECTORS: 3,
    NORMALS: 3,
    TENSORS: 9,
    TENSORS6: 6,
    GLOBAL_IDS: 1,
    PEDIGREE_IDS: 1,
    EDGE_FLAGS: 1,
  }),
);

/** What a structured grid takes for each point while it is read. Its file may be a few lines. */
const BYTES_PER_GRID_POINT = 200;

/** What follows POINT_DATA or CELL_DATA. */
interface DataSection {
  items: number;
  arrays: Map<string, DataArray>;
  position: number;
}

class LegacyReader {
  private readonly scanner: Scanner;
  private readonly arrays: LegacyArrays;
  private readonly numbers = new Map<string, Float64Array>();
  private readonly lists = new Map<string, CellLists>();
  private readonly data = new Map<string, DataSection>();

  constructor({ bytes, name }: MeshFile) {
    this.scanner = new Scanner(bytes, name);
    this.arrays = new LegacyArrays(this.scanner);
  }

  read(): VtkPiece {
    const { scanner } = this;
    const dataset = this.readHeader();
    const sections = DATASETS.get(dataset)!;
    let data: DataSection | undefined;
    while (!scanner.atEnd()) {
      const { position } = scanner;
      const keyword = scanner.word().toUpperCase();
      if (sections.includes(keyword)) this.readGeometry(keyword);
      else if (keyword === "POINT_DATA" || keyword === "CELL_DATA") data = this.openData(keyword);
      else if (keyword === "FIELD") this.readField(data);
      else if (!data || !this.readAttribute(keyword, data)) {
        scanner.position = position;
        throw scanner.expected(`a section of ${dataset} data (is the count above too low?)`);
      }
    }
    const { points, cells } = this.geometry(dataset);
    const pointData = this.arraysOf("POINT_DATA", points.length / 3);
    return { points, cells, pointData, cellData: this.arraysOf("CELL_DATA", cells.types.length) };
  }

  /** Returns the kind of dataset. */
  private readHeader(): string {
    const { scanner } = this;
    scanner.atEnd();
    scanner.skipLine();
    // The title may be blank, or missing.
    scanner.atEnd();
    const { position } = scanner;
    if (/^(ascii|binary)$/i.test(scanner.line()) && scanner.accept("DATASET")) scanner.position = position;
    const binary = scanner.accept("BINARY");
    if (!binary && !scanner.accept("ASCII")) throw scanner.expected("ASCII or BINARY");
    scanner.expect("DATASET");
    const dataset = scanner.word().toUpperCase();
    if (!DATASETS.has(dataset))
      throw scanner.error(unknownName("dataset", dataset.slice(0, 40), DATASETS.keys()));
    scanner.binary = binary;
    return dataset;
  }

  private readGeometry(keyword: string): void {
    const { scanner, arrays, numbers, lists } = this;
    if (numbers.has(keyword) || lists.has(keyword)) throw scanner.error(`${keyword} is given twice.`);
    if (keyword === "CELLS" || POLYDATA_SECTIONS.has(keyword)) lists.set(keyword, readCellLists(arrays));
    else if (keyword === "CELL_TYPES") numbers.set(keyword, arrays.numbers("int", scanner.count("cells")));
    else if (keyword === "POINTS" || COORDINATES.includes(keyword)) {
      const count = scanner.count("points");
      numbers.set(keyword, arrays.numbers(scanner.word(), count, keyword === "POINTS" ? 3 : 1));
    } else {
      const next = (): number => (keyword === "DIMENSIONS" ? scanner.integer() : scanner.number());
      numbers.set(keyword, Float64Array.of(next(), next(), next()));
    }
  }

  private openData(keyword: string): DataSection {
    const { scanner } = this;
    const items = scanner.integer("the number of items");
    const section = this.data.get(keyword) ?? { items, arrays: new Map(), position: scanner.position };
    if (items !== section.items) throw scanner.error(`${keyword} had ${section.items} items before.`);
    this.data.set(keyword, section);
    return section;
  }

  /** Outside a section of data, the arrays belong to the whole dataset and are passed over. */
  private readField(data: DataSection | undefined): void {
    const { scanner, arrays } = this;
    scanner.word();
    for (let left = scanner.count("arrays"); left > 0; left--) {
      const name = arrays.name();
      if (name === "NULL_ARRAY") continue;
      const components = arrays.components();
      const items = scanner.integer("the number of items");
      if (data && items !== data.items) {
        throw scanner.error(`the array ${quote(name)} has ${items} items where ${data.items} are needed.`);
      }
      const array = arrays.data(scanner.word(), items, components);
      if (data && array) addArray(data.arrays, name, array);
    }
  }

  /** False if the keyword begins no attribute. */
  private readAttribute(keyword: string, data: DataSection): boolean {
    const { scanner, arrays } = this;
    const colourType = scanner.binary ? "unsigned_char" : "float";
    const name = arrays.name();
    let array: DataArray | undefined;
    if (PLAIN_ATTRIBUTES.has(keyword))
      array = arrays.data(scanner.word(), data.items, PLAIN_ATTRIBUTES.get(keyword)!);
    else if (keyword === "SCALARS") array = this.readScalars(data.items);
    else if (keyword === "LOOKUP_TABLE") arrays.numbers(colourType, scanner.count("colours"), 4);
    else if (keyword === "COLOR_SCALARS") {
      const { components, values } = arrays.data(colourType, data.items, arrays.components())!;
      // VTK saves any array of bytes so; in ASCII it divides them by 255.
      array = {
        components,
        values: scanner.binary ? values : values.map((value) => Math.round(255 * value)),
      };
    } else if (keyword === "TEXTURE_COORDINATES") {
      const components = arrays.components();
      array = arrays.data(scanner.word(), data.items, components);
    } else return false;
    if (array) addArray(data.arrays, name, array);
    return true;
  }

  private readScalars(items: number): DataArray | undefined {
    const { scanner, arrays } = this;
    const type = scanner.word();
    const components = !scanner.atLineEnd() && /^\d/.test(scanner.peek()) ? arrays.components() : 1;
    const heading = scanner.position;
    if (scanner.accept("LOOKUP_TABLE")) scanner.word();
    else scanner.position = heading;
    return arrays.data(type, items, components);
  }

  private arraysOf(keyword: string, items: number): Map<string, DataArray> {
    const section = this.data.get(keyword);
    if (!section?.arrays.size || section.items === items) return section?.arrays ?? new Map();
    const counts = `${formatCount(section.items)} items, but the mesh has ${formatCount(items)}`;
    throw this.scanner.error(`${keyword} has ${counts}.`, section.position);
  }

  private needed<T>(sections: Map<string, T>, keyword: string): T {
    if (sections.has(keyword)) return sections.get(keyword)!;
    throw this.scanner.error(`the file ends without ${keyword}. It may have been cut short.`);
  }

  private sized(keyword: string, length: number): Float64Array {
    const values = this.needed(this.numbers, keyword);
    if (values.length === length) return values;
    throw this.scanner.error(`${keyword} has ${values.length} values where ${length} are needed.`);
  }

  private geometry(dataset: string): { points: Float64Array; cells: VtkCells } {
    const { numbers, lists } = this;
    if (dataset === "POLYDATA")
      return { points: this.needed(numbers, "POINTS"), cells: polydataCells(lists) };
    if (dataset === "UNSTRUCTURED_GRID") {
      const points = this.needed(numbers, "POINTS");
      const cells = this.needed(lists, "CELLS");
      return { points, cells: unstructuredCells(cells, this.sized("CELL_TYPES", cells.ends.length)) };
    }
    const dimensions = [...this.needed(numbers, "DIMENSIONS")];
    const total = dimensions[0] * dimensions[1] * dimensions[2];
    if (Math.min(...dimensions) < 1 || total < 2)
      throw this.scanner.error("DIMENSIONS give the grid no cells.");
    const given = dataset === "STRUCTURED_GRID" ? this.sized("POINTS", 3 * total) : undefined;
    const place = `${this.scanner.name}, DIMENSIONS ${dimensions.join(" ")}`;
    checkLimit("bytes", total * BYTES_PER_GRID_POINT, place);
    checkGeneratedCells(
      dimensions.reduce((cells, count) => cells * Math.max(1, count - 1), 1),
      place,
    );
    const points = given ?? gridPoints(dimensions.map((count, axis) => this.planes(dataset, axis, count)));
    return { points, cells: structuredCells(dimensions) };
  }

  private planes(dataset: string, axis: number, count: number): Float64Array {
    if (dataset === "RECTILINEAR_GRID") return this.sized(COORDINATES[axis], count);
    const origin = this.numbers.get("ORIGIN")?.[axis] ?? 0;
    const spacing = (this.numbers.get("SPACING") ?? this.numbers.get("ASPECT_RATIO"))?.[axis] ?? 1;
    return Float64Array.from({ length: count }, (_, i) => origin + i * spacing);
  }
}

export const legacyVtk: MeshFormat = {
  name: "legacy VTK",
  recognises: (head) => /^#\s*vtk\s+DataFile/i.test(head.trimStart()),
  read: (file) => meshOfPieces(file.name, [new LegacyReader(file).read()]),
};
