/** What a checkpoint holds. Its hash tells damage, but not that another program or release wrote it. */
import * as z from "zod";
import { cellCount, type Mesh, pointCount } from "../../mesh/mesh.js";
import type { FieldInfo } from "../result.js";
import type { RecordState } from "../steps/record.js";

const count = z.int().min(0);
const doubles = z.instanceof(Float64Array);
const namedDoubles = z.record(z.string(), doubles);
const hashes = z.record(z.string(), z.string());
const savedState = z.record(z.string(), z.custom(ArrayBuffer.isView));

const table = z
  .object({ header: z.array(z.string()).min(1), values: doubles })
  .refine(({ header, values }) => values.length % header.length === 0);

const frame = z.object({
  time: z.number(),
  values: namedDoubles,
  inFractures: namedDoubles.optional(),
  onFaults: namedDoubles.optional(),
});

export const checkpointSchema = z.object({
  fingerprint: z.object({ keys: hashes, files: hashes }),
  layout: z.string(),
  warnings: z.array(z.string()),
  march: z.object({
    clock: z.object({
      time: z.number().min(0),
      planned: count,
      landing: count,
      length: z.number().min(0),
      calm: count,
      steps: count,
    }),
    counts: z.object({ iterations: count }).catchall(count),
    evolution: savedState,
    errors: savedState.optional(),
  }),
  record: z.object({
    series: z.object({ frames: z.array(frame), seen: count, stride: count.min(1) }),
    keptTimes: doubles,
    candidates: count,
    probes: table,
    histories: z.record(z.string(), table),
  }),
});

/** Whether each frame that was kept has these fields over this mesh. */
export function holdsFields({ series }: RecordState, fields: readonly FieldInfo[], mesh: Mesh): boolean {
  return fields.every(({ name, components, location }) => {
    const length = components * (location === "cell" ? cellCount : pointCount)(mesh);
    return series.frames.every(({ values }) => values[name]?.length === length);
  });
}
