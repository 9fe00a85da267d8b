/** One rank's part of a refined mesh, made without refining the rest. */
import { isStandard } from "../../mesh/kinds.js";
import { cellCount, countKinds, type Mesh } from "../../mesh/mesh.js";
import { isPart, ownershipOf } from "../../mesh/ownership.js";
import { partOfMesh } from "../../mesh/part.js";
import { refine } from "../../mesh/refine/refine.js";
import { largestOverRanks } from "../../runtime/communicator.js";
import { ownPart, type Sharing } from "./partition.js";

/** A coarser mesh is refined whole, since its parts could not be even. */
const FEWEST_CELLS_PER_RANK = 100;

/** Refines once, and drops the ghosts that then lie too far out. Children get keys of their own before some go. */
function refineAndTrim(part: Mesh, { communicator, ghostLayers }: Sharing): Mesh {
  const finer = refine(part);
  const { keys: parents, ...ownership } = ownershipOf(finer)!;
  const places = new Uint8Array(parents.length);
  for (let cell = 1; cell < places.length; cell++)
    places[cell] = parents[cell] === parents[cell - 1] ? places[cell - 1] + 1 : 0;
  const children =
    1 +
    largestOverRanks(
      communicator,
      places.reduce((most, place) => Math.max(most, place)),
    );
  const keys = parents.map((parent, cell) => parent * children + places[cell]);
  return partOfMesh(finer, { ...ownership, keys }, ghostLayers);
}

/** The result may still be whole. */
export function refinedPart(mesh: Mesh, levels: number, sharing: Sharing): Mesh {
  // How a polytope is refined depends on the cells around it.
  if (isPart(mesh) || ![...countKinds(mesh.cells).keys()].every(isStandard)) return refine(mesh, levels);
  for (let level = 0; level < levels; level++) {
    const isCoarse = !isPart(mesh) && cellCount(mesh) < FEWEST_CELLS_PER_RANK * sharing.communicator.ranks;
    mesh = isCoarse ? refine(mesh) : refineAndTrim(ownPart(mesh, sharing), sharing);
  }
  return mesh;
}
