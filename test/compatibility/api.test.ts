import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { API_REPORT, apiReport, linesLost } from "../../scripts/reference/api-report.js";

it("the public interface is the one on record", () => {
  const [recorded, found] = [readFileSync(API_REPORT, "utf8"), apiReport()];
  expect(linesLost(recorded, found), "users may rely on these, and they are gone or changed").toEqual([]);
  expect(linesLost(found, recorded), "these are new: if they are to stay for good, run npm run api").toEqual(
    [],
  );
});
