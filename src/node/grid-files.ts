/** The files of a mesh with data: one VTU, or on several ranks one for each and a PVTU that lists them. */
import { writePvtu } from "../formats/vtk/write-pvtu.js";
import { writeVtu } from "../formats/vtk/write-vtu.js";
import type { Mesh } from "../mesh/mesh.js";
import type { Communicator } from "../runtime/communicator.js";

export interface GridNames {
  /** The one to open. */
  readonly name: string;
  /** By rank. */
  readonly pieces: readonly string[];
}

export interface GridFiles extends GridNames {
  /** Is asked for on rank 0. */
  readonly content: () => Uint8Array;
  /** This rank's piece. */
  readonly own?: readonly [name: string, content: Uint8Array];
}

export function gridNames({ ranks }: Communicator, stem: string): GridNames {
  if (ranks === 1) return { name: `${stem}.vtu`, pieces: [] };
  return {
    name: `${stem}.pvtu`,
    pieces: Array.from({ length: ranks }, (_, rank) => `${stem}-rank${rank}.vtu`),
  };
}

/** `piecesIn` leads from the PVTU to its pieces. */
export function gridFiles(
  communicator: Communicator,
  stem: string,
  mesh: Mesh,
  { piecesIn = "", write = writeVtu } = {},
): GridFiles {
  const names = gridNames(communicator, stem);
  if (communicator.ranks === 1) return { ...names, content: () => write(mesh) };
  return {
    ...names,
    content: () =>
      writePvtu(
        mesh,
        names.pieces.map((piece) => piecesIn + piece),
      ),
    own: [names.pieces[communicator.rank], write(mesh)],
  };
}
