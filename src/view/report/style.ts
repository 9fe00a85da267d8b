export const REPORT_STYLE = /* css */ `
:root {
  color-scheme: light dark;
  --muted: light-dark(#5b6676, #97a3b4);
  --border: light-dark(#dce1e8, #303946);
  --panel: light-dark(#f5f7fa, #1c222b);
}
body {
  max-width: 68rem; margin: 0 auto; padding: 1.6rem clamp(0.6rem, 3vw, 2rem) 3rem;
  background: light-dark(#ffffff, #14181f); color: light-dark(#1b2330, #e3e8ef);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: break-word;
}
h1 { margin: 0; font-size: 1.6rem; line-height: 1.2; }
h2 { margin: 2rem 0 0.8rem; font-size: 1.15rem; }
h3 { margin: 0; padding-bottom: 0.3rem; font-size: inherit; border-bottom: 1px solid var(--muted); }
h2, h3 { break-after: avoid; }
header p { margin: 0.3rem 0 1rem; }
header p, .note, footer, summary, th { color: var(--muted); }
.note { margin: 0.5rem 0 0; font-size: 13px; }
.warning { margin: 0 0 0.6rem; padding: 0.45rem 0.8rem; border-left: 3px solid #d99a20; background: var(--panel); }
porolith-view { display: block; height: clamp(34rem, 78vh, 44rem); border: 1px solid var(--border); border-radius: 10px; break-inside: avoid; }
.tables { columns: 26rem; column-gap: 2.5rem; }
section { margin-bottom: 1.4rem; overflow-x: auto; break-inside: avoid; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.22rem 0 0.22rem 0.9rem; border-bottom: 1px solid var(--border); vertical-align: top; }
th { font-weight: 400; text-align: left; }
th:first-child { padding-left: 0; }
.words th { width: 28%; }
.words td, .words th { overflow-wrap: anywhere; }
.numbers td { white-space: pre; }
.numbers td, .numbers thead th { text-align: right; }
figure { max-width: 48rem; margin: 0; break-inside: avoid; }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 26rem), 1fr)); gap: 0 2.5rem; }
.figures figure { margin-top: 1.6rem; }
.figures svg { display: block; margin-top: 0.5rem; }
details { margin-top: 1rem; }
summary { cursor: pointer; }
pre { padding: 0.8rem 1rem; border-radius: 8px; background: var(--panel); font-size: 12.5px; white-space: pre-wrap; }
footer { margin-top: 2rem; font-size: 12px; }
@media (max-width: 480px) { table { font-size: 11.5px; } th, td { padding-left: 0.5rem; } }
@media print {
  :root { color-scheme: light; }
  body { padding: 0; font-size: 11px; }
  porolith-view { height: 28rem; }
  .tables { columns: 2; column-gap: 1.5rem; }
  details:not([open]) { display: none; }
}
`;
