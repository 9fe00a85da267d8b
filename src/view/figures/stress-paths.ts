/** How the effective stress at each probe has moved: towards compaction on the right, or towards shear failure above. */
import type { ResultData } from "../../model/result.js";
import { thin } from "../report/reduce.js";
import { drawCurves } from "./curves.js";
import type { Figure } from "./svg.js";

const MOST_PROBES = 12;
const MOST_POINTS = 300;
const COMPONENTS = ["xx", "yy", "zz", "xy", "yz", "xz"];

/** The mean stress, compression positive, and von Mises's. */
export function invariantsOf([xx, yy, zz, xy, yz, xz]: readonly number[]): number[] {
  const normal = ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2;
  return [-(xx + yy + zz) / 3, Math.sqrt(normal + 3 * (xy * xy + yz * yz + xz * xz))];
}

export function stressPaths({ fields, probes, summary }: ResultData): Figure | undefined {
  const named = (name: string): ResultData["fields"][number] | undefined =>
    fields.find((field) => field.name === name);
  // In a dry rock that can yield, the stress is the effective one.
  const field = named("effectiveStress") ?? (named("plasticStrain") && named("stress"));
  if (!field) return undefined;
  const names = Object.keys(summary.probes);
  const curves = names
    .slice(0, MOST_PROBES)
    .map((name) => {
      const columns = COMPONENTS.map((part) => probes.header.indexOf(`${name}.${field.name}.${part}`));
      const points = thin(probes.rows, MOST_POINTS).map((row) =>
        invariantsOf(columns.map((column) => row[column])),
      );
      return { name, points: points.filter((point) => point.every(Number.isFinite)) };
    })
    .filter(({ points }) => points.length > 1);
  if (curves.length === 0) return undefined;
  const title = "Stress paths";
  const which = names.length > MOST_PROBES ? `the first ${MOST_PROBES} probes` : "the probes";
  return {
    title,
    picture: drawCurves(title, curves, [
      ["mean effective stress p′", field.unit],
      ["deviatoric stress q", field.unit],
    ]),
    caption: `At ${which}, from the ring to the dot. Compression is positive, and q is von Mises's stress.`,
  };
}
