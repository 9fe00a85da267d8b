/** The figures of a field study, for the report and the workbench. */
import type { ResultData } from "../../model/result.js";
import { type Markup, markup } from "../report/markup.js";
import { production } from "./production.js";
import { stressPaths } from "./stress-paths.js";
import { subsidence } from "./subsidence.js";

/** Those that the result has the fields for. */
export function figuresOf(result: ResultData): Markup[] {
  return [...production(result), subsidence(result), stressPaths(result)].flatMap((figure) =>
    figure
      ? markup`<figure><h3>${figure.title}</h3>${figure.picture}<figcaption class="note">${figure.caption}</figcaption></figure>`
      : [],
  );
}
