/** Which cells of a deck exchange fluid, and how easily, by the rules of reservoir simulators. */
import { forEachContact, gapBetween } from "../../mesh/corner-point/contacts.js";
import type { Dimensions } from "../../mesh/corner-point/grid.js";
import type { CornerPointMesh } from "../../mesh/corner-point/mesh.js";

/** PINCH, with lengths in metres. */
export interface Pinch {
  /** Cells are joined across left-out cells that are no thicker than this together. */
  readonly threshold: number;
  /** Whether they are joined across thicker ones too, if those were left out for their small pore volume. */
  readonly acrossSmallCells: boolean;
  readonly widestGap: number;
  /** Whether the least MULTZ of the left-out cells counts, and not only that of the upper cell. */
  readonly takesAllMultipliers: boolean;
}

/** By the grid's cells. */
export interface Rock {
  readonly dimensions: Dimensions;
  /** In m² along I, J and K, with net-to-gross in the first two. */
  permeability(cell: number, axis: number): number;
  /** On a side, which is 6 × cell + 0 to 5. */
  multiplier(side: number): number;
  readonly pinch?: Pinch;
  isTooSmall(cell: number): boolean;
}

/** Two cells of the grid, of which `first` has the lower index along the axis. */
export interface Contact {
  readonly first: number;
  readonly second: number;
  readonly axis: number;
  /** Whether their indices differ by one along the axis, and by nothing else. */
  readonly areNeighbours: boolean;
  /** In m³. */
  readonly transmissibility: number;
}

const K_AXIS = 2;

/** The factor on the flow between a cell and the next one of its column that is in the mesh. */
function verticalFactor({ columns }: CornerPointMesh, rock: Rock, upper: number, lower: number): number {
  const layer = rock.dimensions[0] * rock.dimensions[1];
  const gap = gapBetween(columns, upper, lower);
  const { pinch } = rock;
  if (lower === upper + layer) return gap === 0 || (pinch && gap <= pinch.widestGap) ? 1 : 0;
  if (!pinch) return 0;
  let areSmall = pinch.acrossSmallCells;
  let least = rock.multiplier(6 * upper + 5);
  for (let cell = upper + layer; cell < lower; cell += layer) {
    areSmall &&= rock.isTooSmall(cell);
    least = Math.min(least, rock.multiplier(6 * cell + 5));
  }
  if (least === 0 && pinch.takesAllMultipliers) return 0;
  if (gap > pinch.threshold && !(areSmall && gap <= pinch.widestGap)) return 0;
  return pinch.takesAllMultipliers ? least / rock.multiplier(6 * upper + 5) : 1;
}

export function visitContacts(built: CornerPointMesh, rock: Rock, visit: (contact: Contact) => void): void {
  const [nx, ny] = rock.dimensions;
  const strides = [1, nx, nx * ny];
  forEachContact(built, (side, otherSide, half, otherHalf) => {
    const cell = Math.floor(side / 6);
    const other = Math.floor(otherSide / 6);
    const axis = (side % 6) >> 1;
    const own = half * rock.permeability(cell, axis);
    const opposite = otherHalf * rock.permeability(other, (otherSide % 6) >> 1);
    const inSeries = own > 0 && opposite > 0 ? (own * opposite) / (own + opposite) : 0;
    const factor = axis === K_AXIS ? verticalFactor(built, rock, cell, other) : 1;
    const first = side % 2 === 1 ? cell : other;
    const second = side % 2 === 1 ? other : cell;
    visit({
      first,
      second,
      axis,
      areNeighbours: second - first === strides[axis],
      transmissibility: inSeries * factor * rock.multiplier(side) * rock.multiplier(otherSide),
    });
  });
}
