/** `porolith/formats`: from the bytes of files to meshes and matrices, and back. Nothing here touches a disk. */
export { type VectorTable, writeSmspec, writeUnsmry } from "./eclipse/write-summary.js";
export type { FileReader } from "./files.js";
export { writeGmsh } from "./gmsh/write.js";
export { readMatrixMarket, readMatrixMarketVectors } from "./matrix-market/read.js";
export {
  type MatrixMarketOptions,
  writeMatrixMarket,
  writeMatrixMarketVectors,
} from "./matrix-market/write.js";
export { readMesh } from "./read-mesh.js";
export { type SeriesStep, writePvd } from "./vtk/write-pvd.js";
export { type VtuOptions, writeVtu } from "./vtk/write-vtu.js";
