/** The memory that finite volumes need, told from the mesh alone. */
import { cellCount, type Mesh, pointCount } from "../../mesh/mesh.js";
import { numberEntities } from "../../mesh/topology.js";
import { FRAME } from "../../spaces/cells/complex.js";
import { type SizeEstimate, withSolver } from "../../spaces/estimate.js";
import type { VolumeType } from "./volume-faces.js";

/** In the complex and in the results. */
const BYTES = { perSlot: 32, perFace: 8 * FRAME.size + 96, perCell: 8 * FRAME.size + 256, perEntry: 12 };
/** By dimension, the entries of a multi-point flux and of a cell's row, for each cell that meets at a vertex. */
const MULTI_POINT_ENTRIES = { flux: [0, 1, 1.6, 2.3], row: [0, 1.5, 2.3, 3.4] };

export function estimateVolumes(mesh: Mesh, type: VolumeType): SizeEstimate {
  const { count: faces, ids } = numberEntities(mesh, "faces");
  const cells = cellCount(mesh);
  const atVertex = mesh.cells.nodes.length / pointCount(mesh);
  const { flux, row } = MULTI_POINT_ENTRIES;
  const [stencils, matrix] =
    type === "tpfa"
      ? [2 * faces, cells + ids.length]
      : [faces * atVertex * flux[mesh.dim], cells * atVertex * row[mesh.dim]];
  const geometry = BYTES.perSlot * ids.length + BYTES.perFace * faces + BYTES.perCell * cells;
  return withSolver(cells, BYTES.perEntry * matrix, geometry + BYTES.perEntry * stencils);
}
