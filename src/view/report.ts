/** `report.html`: one offline file with the picture, the summary and the inputs. */
import type { ResultData } from "../model/result.js";
import { formatCount } from "../runtime/wording.js";
import { figuresOf } from "./figures/index.js";
import { PAGE_SCRIPT, PAGE_SCRIPT_HASH } from "./generated/page-script.js";
import { DATA_ID, packInPieces } from "./report/embedded.js";
import { historyFigure } from "./report/history.js";
import { inputTables } from "./report/input-tables.js";
import { clipped, Markup, markup, table } from "./report/markup.js";
import { reduce } from "./report/reduce.js";
import { REPORT_STYLE } from "./report/style.js";
import { summaryTables } from "./report/summary-tables.js";

export interface ReportOptions {
  /** The heading; by default the name of the physics. */
  readonly title?: string;
  /** The model's YAML or JSON, to be shown as tables and as written. */
  readonly modelText?: string;
  /** @internal What was changed after the text was read, such as `materials.0.young=5 GPa`. */
  readonly overrides?: readonly string[];
}

/** A longer model is cut short, and not parsed. */
const LONGEST_MODEL = 100_000;
const MOST_WARNINGS = 50;

const POLICY = `default-src 'none'; script-src 'sha256-${PAGE_SCRIPT_HASH}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;

function heading({ summary }: ResultData, title: string): Markup {
  const { physics, method, unknowns, converged, warnings } = summary;
  const shown = [...(converged ? [] : ["The solve did not converge."]), ...warnings.slice(0, MOST_WARNINGS)];
  return markup`<header><h1>${title}</h1>
<p>${physics} · ${method.type} of order ${String(method.order)} · ${formatCount(unknowns)} unknowns</p></header>
${shown.map((warning) => markup`<p class="warning">${warning}</p>`)}`;
}

function inputs({ modelText, overrides = [] }: ReportOptions): Markup {
  if (modelText === undefined) return markup``;
  const tables = modelText.length <= LONGEST_MODEL ? inputTables(modelText) : [];
  const changes = {
    title: "Changed for this run",
    rows: overrides.map((change) => change.split(/=(.*)/s, 2)),
  };
  return markup`<h2>Inputs</h2>
<div class="tables">${[changes, ...tables].map(table)}</div>
<details${tables.length > 0 ? "" : " open"}><summary>The model as written</summary>
<pre>${clipped(modelText, LONGEST_MODEL)}</pre></details>`;
}

function reductionNote(notes: readonly string[]): Markup {
  if (notes.length === 0) return markup``;
  return markup`<p class="note">To keep this file small, the picture ${notes.join("; it ")}. The tables are those of the whole result.</p>`;
}

function rankNote({ summary: { ranks = 1 } }: ResultData): Markup {
  if (ranks === 1) return markup``;
  return markup`<p class="note">The picture shows the part of the first of ${String(ranks)} ranks, and result.pvtu has the whole. The tables are those of the whole result.</p>`;
}

/** The report's text in order, for a caller that writes it as it comes. */
export function* reportInPieces(result: ResultData, options: ReportOptions = {}): Generator<string> {
  const title = options.title ?? result.summary.physics;
  const reduced = reduce(result);
  yield markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${new Markup(REPORT_STYLE)}</style>
<main>
${heading(result, title)}
<porolith-view><p>The picture needs JavaScript.</p></porolith-view>
${reductionNote(reduced.notes)}
<div class="figures">${figuresOf(result)}</div>
${rankNote(result)}
<h2>Summary${result.summary.time ? " at the final time" : ""}</h2>
<div class="tables">${summaryTables(result).map(table)}</div>
${historyFigure(result.summary)}
${inputs(options)}
</main>
<footer>Written by Porolith.</footer>
<script type="application/json" id="${DATA_ID}">`.text;
  yield* packInPieces(reduced.result);
  yield `</script>\n<script>${PAGE_SCRIPT}</script>\n</html>\n`;
}

/** The text of a page that needs nothing else, and may load nothing else. */
export function renderReport(result: ResultData, options: ReportOptions = {}): string {
  return [...reportInPieces(result, options)].join("");
}
