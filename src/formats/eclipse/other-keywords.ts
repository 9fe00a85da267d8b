/** The keywords of a deck that a run passes over, and what to say of those that it refuses. */
import type { Deck } from "./deck.js";

const words = (text: string): Set<string> => new Set(text.split(/\s+/));

/** These set aside memory, or tell where files go, and so are passed over without a word. */
const SILENT_FLAGS = words("UNIFIN UNIFOUT FMTIN IMPLICIT BLACKOIL NEWTRAN");
const SILENT_RECORDS = words(
  `WELLDIMS REGDIMS FAULTDIM VFPPDIMS VFPIDIMS AQUDIMS SMRYDIMS UDQDIMS UDADIMS UDTDIMS ACTDIMS WSEGDIMS NETWORK
  GRIDOPTS MEMORY NSTACK GDORIENT COORDSYS`,
);

/** These steer another program's printing or iterations, and are listed. */
const FLAGS = words(
  `INIT FMTOUT MULTOUT MULTIN NOGGF NOINSPEC NORSSPEC MONITOR NOMONITO NOWARN WARN FILLEPS INSPEC RSSPEC NOSIM SAVE
  FIPOWG UNIFOUTS SKIPREST RUNSUM EXCEL LOTUS NARROW SEPARATE RPTONLY RPTONLYO`,
);
const RECORDS = words(
  `MESSAGES MSGFILE GRIDFILE OUTSOL EXTRAPMS DEBUG NUPCOL PARALLEL NEXTSTEP NEXT TUNINGDP TSCRIT ZIPPY2 UDQPARAM
  RPTRUNSP RPTGRID RPTGRIDL RPTINIT RPTPROPS RPTREGS RPTSOL RPTRST RPTSCHED RPTSMRY SUMTHIN WPAVE`,
);
const LISTS = words("WRFT WRFTPLT COMPORD");

/** Passes over the keyword that is being read if it changes no answer, and tells whether the user should know. */
export function passOver(deck: Deck): "silent" | "listed" | undefined {
  const { keyword } = deck;
  if (SILENT_RECORDS.has(keyword) || RECORDS.has(keyword) || keyword === "WRFT") deck.record();
  else if (LISTS.has(keyword)) Array.from(deck.records());
  if (SILENT_FLAGS.has(keyword) || SILENT_RECORDS.has(keyword)) return "silent";
  return [FLAGS, RECORDS, LISTS].some((set) => set.has(keyword)) ? "listed" : undefined;
}

export const PASSED_OVER = [SILENT_FLAGS, SILENT_RECORDS, FLAGS, RECORDS, LISTS].flatMap((set) => [...set]);

const FEATURES: readonly [keywords: RegExp, feature: string][] = [
  [/^(VAPOIL|PVTG|RV|RVVD|PDVD|PDEW|DRVDT|VAPPARS)$/, "oil that evaporates into the gas"],
  [
    /^(ENDSCALE|SCALECRS|SWATINIT|JFUNCR?|EN[PK][TRC]VD|I?S(WL|WCR|WU|GL|GCR|GU|OWCR|OGCR)|I?KR[WGO]R?[WG]?|I?PC[WG])$/,
    "scaling of the curves",
  ],
  [/^(SATOPTS|EHYSTR|HYSTER)$/, "hysteresis or directional curves"],
  [/^STONE/, "Stone's models for three phases"],
  [/^(ROCKCOMP|ROCKTAB|ROCKOPTS|OVERBURD)/, "tables or options for compaction"],
  [/^AQ/, "aquifers"],
  [/^(GCON|GEFAC|GECON|GRUPNET|WGRUPCON|GUIDERAT)/, "controls on groups"],
  [/^(WECON|CECON|WTEST|WLIMTOL)/, "economic limits"],
  [/^(VFP|WLIFT|LIFTOPT)/, "lift tables"],
  [/^(WELSEGS|COMPSEGS|WSEG)/, "wells in segments"],
  [/^(ACTION|UDQ|PYACTION)/, "conditional actions"],
  [/^(CARFIN|REFINE|RADFIN|LGR|COARSEN)/, "local refinement or coarsening"],
  [/^(EQLOPTS|THPRES)/, "threshold pressures or other options of the equilibrium"],
  [/^(RESTART|LOAD)$/, "restart files"],
  [/^(DUALP|SIGMA)/, "dual porosity"],
  [
    /^(THERMAL|TEMP|POLYMER|PLY|SOLVENT|MISCIBLE|BRINE|FOAM|TRACER|COMPS|API$|CO2STORE|DIFFUSE)/,
    "heat or further components",
  ],
];

/** What a keyword that is not supported belongs to, where that is known. */
export function featureOf(keyword: string): string | undefined {
  return FEATURES.find(([pattern]) => pattern.test(keyword))?.[1];
}
