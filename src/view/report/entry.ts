/** `porolith/report`: a result as one offline page. */
export { renderReport, type ReportOptions } from "../report.js";
