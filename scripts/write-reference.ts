/** npm run docs */
import { writeFileSync } from "node:fs";
import { MODEL_PAGE, modelPage } from "./reference/model-page.js";
import { SOLVER_PAGE, solverPage } from "./reference/solver-page.js";

writeFileSync(MODEL_PAGE, modelPage());
writeFileSync(SOLVER_PAGE, await solverPage());
