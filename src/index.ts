/** The package's main entry. */
export { converge, type Convergence, type ConvergeOptions } from "./model/converge.js";
export { modelJsonSchema } from "./model/json-schema.js";
export type { Limits } from "./model/limits.js";
export { type ModelFile, parseModel } from "./model/model-file.js";
export type { Field, FieldInfo, Frame, Result, ResultData, Table } from "./model/result.js";
export type { Checkup, Files, RunOptions } from "./model/run.js";
export type { DeckModel, Model } from "./model/schema.js";
export type { Summary } from "./model/summary.js";
export { check, run } from "./model/worker/anywhere.js";
export { PorolithError } from "./runtime/errors.js";
export { useKernelModule } from "./runtime/loader.js";
export type { Progress } from "./runtime/monitor.js";
