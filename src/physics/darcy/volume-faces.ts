/** What finite volumes make of a flow's faces, and what they cannot take. */
import { badInput } from "../../runtime/errors.js";
import { formatCount, formatNumber, formatPoint } from "../../runtime/wording.js";
import { cellCentroid, type CellComplex, FRAME } from "../../spaces/cells/complex.js";
import { uniformValues } from "../../spaces/source.js";
import type { Skew } from "../../spaces/volumes/two-point.js";
import { FaceKind } from "../../spaces/volumes/volumes.js";
import type { Flow } from "./flow.js";

export type VolumeType = "tpfa" | "mpfa";

/** How a model asks for another scheme. */
export type SchemeKey = (type: string) => string;

export const asMethod: SchemeKey = (type) => `method: { type: ${type} }`;

function faceCentroid({ faceFrames, origin }: CellComplex, face: number): number[] {
  return origin.map((shift, axis) => shift + faceFrames.view[FRAME.size * face + axis]);
}

function refuseUnsupported({ media, fractures }: Flow, type: VolumeType, keyOf: SchemeKey): void {
  if (fractures) throw badInput(`do not apply to type: ${type}. Use ${keyOf("mixed")}.`, ["fractures"]);
  const convection = media[0].convection?.layers.findLast(
    ({ source }) => !uniformValues(source, 0)?.every((value) => value === 0),
  );
  if (convection) throw badInput(`does not apply to type: ${type}. Use ${keyOf("mixed")}.`, convection.path);
}

export function faceKindsOf(flow: Flow, type: VolumeType, keyOf: SchemeKey): Uint8Array {
  refuseUnsupported(flow, type, keyOf);
  const { complex, pressures, inflows } = flow;
  const { faceSlotStart, faceOfSlot, faceCount } = complex;
  const kinds = new Uint8Array(faceCount);
  for (let face = 0; face < faceCount; face++) {
    const cells = faceSlotStart[face + 1] - faceSlotStart[face];
    kinds[face] = cells === 1 ? FaceKind.sealed : FaceKind.inner;
    if (cells > 2) {
      const position = formatPoint(faceCentroid(complex, face));
      throw badInput(`${cells} cells share the face at ${position}, so they overlap. Mend the mesh there.`, [
        "mesh",
      ]);
    }
  }
  for (const [key, conditions] of [
    ["inflow", inflows],
    ["pressure", pressures],
  ] as const) {
    for (const { group, slots, value } of conditions) {
      if (slots.some((slot) => kinds[faceOfSlot[slot]] === FaceKind.inner)) {
        throw badInput(
          `"${group}" has faces inside the mesh, where type: ${type} takes no ${key}. Use ${keyOf("mixed")}.`,
          value.layers[0].path,
        );
      }
      for (const slot of slots) kinds[faceOfSlot[slot]] = FaceKind[key];
    }
  }
  return kinds;
}

export function inconsistency(
  complex: CellComplex,
  { count, largest, worst }: Skew,
  keyOf: SchemeKey,
): string {
  return (
    `tpfa is inconsistent on this mesh with this permeability: at ${formatCount(count)} of ` +
    `${formatCount(complex.faceCount)} faces the flow across is not driven along the line between the two cells' ` +
    `centres. A flux can be wrong by ${formatNumber(100 * largest, 2)}% at ${formatPoint(faceCentroid(complex, worst))}, ` +
    `and refining does not cure that. Use ${keyOf("mpfa")} or ${keyOf("mixed")}.`
  );
}

export function instability(complex: CellComplex, cells: readonly number[], keyOf: SchemeKey): string {
  return (
    `mpfa is unstable in ${formatCount(cells.length)} of ${formatCount(complex.cellCount)} cells, such as that at ` +
    `${formatPoint(cellCentroid(complex, cells[0]))}: they are too skewed for this permeability, and a higher pressure ` +
    `there draws fluid in. The pressure may be far off. Use ${keyOf("mixed")}.`
  );
}
