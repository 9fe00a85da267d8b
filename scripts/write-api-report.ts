/** npm run api */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { API_REPORT, apiReport, linesLost } from "./reference/api-report.js";

const report = apiReport();
const lost = existsSync(API_REPORT) ? linesLost(readFileSync(API_REPORT, "utf8"), report) : [];
writeFileSync(API_REPORT, report);
if (lost.length > 0)
  console.warn(`These lines are gone or changed. Make sure that none breaks a user:\n\n${lost.join("\n")}`);
