/** The chief summary vectors of a deck against time. The viewer plots them all. */
import type { ResultData } from "../../model/result.js";
import { thin } from "../report/reduce.js";
import { vectorPlots } from "../state/vector-plots.js";
import { drawCurves } from "./curves.js";
import type { Figure } from "./svg.js";

/** The first few of these that the deck asks for are drawn. */
const CHIEF = "FOPR FPR FWCT FGOR WBHP FWPR FGPR FOPT WOPR BPR".split(" ");
const MOST_FIGURES = 4;
const MOST_POINTS = 500;

export function production({ vectors }: ResultData): Figure[] {
  if (!vectors || vectors.rows.length < 2) return [];
  const plots = vectorPlots({ ...vectors, rows: thin(vectors.rows, MOST_POINTS) });
  const chosen = CHIEF.flatMap((keyword) => plots.find(({ title }) => title.startsWith(`${keyword}:`)) ?? []);
  return chosen.slice(0, MOST_FIGURES).map(({ title, data }) => {
    const { x, xLabel, quantity, curves } = data();
    const lines = curves.map(({ label, y }) => ({
      name: curves.length > 1 ? label : undefined,
      points: y.map((value, i) => [x[i], value]),
    }));
    return {
      title,
      picture: drawCurves(title, lines, [[xLabel], [quantity]]),
      caption: `Time counts from ${vectors.start.slice(0, 10)}.`,
    };
  });
}
