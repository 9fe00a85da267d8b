/** The larger downloads. */
import { zipSync } from "fflate";
import { writePvd } from "../../../src/formats/vtk/write-pvd.js";
import { writeVtu } from "../../../src/formats/vtk/write-vtu.js";
import { surfacesOf, type Frame, meshOfFrame, type ResultData } from "../../../src/model/result.js";

export { renderReport } from "../../../src/view/report.js";

export const frameVtu = (result: ResultData, frame: Frame): Uint8Array =>
  writeVtu(meshOfFrame(result, frame));

/** At the final time, for a result that has fractures or faults. */
export function surfacesVtu(result: ResultData): Uint8Array {
  const surfaces = surfacesOf(result)!;
  return frameVtu(surfaces, surfaces.frames.at(-1)!);
}

/** The frames, with the index by which ParaView opens them as a series. */
export function seriesZip(result: ResultData): Uint8Array {
  const steps = result.frames.map(({ time }, index) => ({
    time,
    file: `series/step-${String(index).padStart(5, "0")}.vtu`,
  }));
  const files = steps.map(({ file }, index) => [file, frameVtu(result, result.frames[index])]);
  return zipSync({ "result.pvd": writePvd(steps), ...Object.fromEntries(files) }, { level: 0 });
}
