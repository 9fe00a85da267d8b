import { run } from "../../../src/index.js";
import { cellCentroids, cellMeasures } from "../../../src/mesh/geometry.js";
import { atLeast, atMost, between, decreasing, defineCase, increasing, near } from "../case.js";
import { faultAt, faultedReservoir, GRIDS, topAt } from "./faulted-reservoir-model.js";
import { onsets } from "./faulted-section.js";

const DAY = 86400;
const PUBLISHED_END = 850 * DAY;
const RUNS = { published: ["coarse", { days: 2040, step: 170 }], small: ["tiny", { days: 850, step: 850 }] };

const NOTE =
  "The grid has 13 × 10 × 19 cells, graded towards the fault; case 1 also runs to day 850 on the published 39 × 40 × 43. " +
  "The dome, the fault's place, the second horizontal stress and the oil's curves are lost. Here the dome has 100 m of relief, " +
  "the fault is 240 m from the well, both horizontal stresses are 0.7 of the vertical one, and the oil has 0.5 cP and 5e-10 per Pa; " +
  "the well has a skin of −4. The subsidence depends on these choices, so agreement within a factor of 2 is weak evidence. " +
  "The paper's times are not reproduced: its first case has yielded and slipped by day 850. Here the pressure has then dropped by 8.4 MPa, " +
  "and the rock needs 11.3 and the fault 12.2, so production goes on to day 2040, down to 1 bar in the well. The published grid leaves " +
  "the same margins at day 850: 1.07 MPa on the fault against 1.08, and 0.067 of the strength against 0.073. The drop follows from the " +
  "lost data, and the drop that is needed from the cells, since the stress is singular where the reservoir's top meets the fault: " +
  "in a vertical section it falls by about a tenth each time that they are halved. The paper uses finite strain; here strains stay near 1e-4, and are taken as small.";
const SLIPS_FIRST =
  "The paper's order of events is not reproduced: there the rock yields before the fault slips, and here after. So the effect " +
  "of plasticity on slip is checked in case 1 alone.";

/** For each frame: the mean drop of pressure in the reservoir on either side of the fault, and where the rock yields most. */
function courseOf({ mesh, frames }) {
  const [centres, measures] = [cellCentroids(mesh), cellMeasures(mesh)];
  const isFootwall = (cell) => centres[3 * cell] > faultAt(centres[3 * cell + 2]);
  const reservoir = [...mesh.groups.get("reservoir").cells];
  const mean = (cells, valueOf) =>
    cells.reduce((sum, cell) => sum + measures[cell] * valueOf(cell), 0) /
    cells.reduce((sum, cell) => sum + measures[cell], 0);
  return frames.map(({ time, values: { pressure, plasticStrain } }) => {
    const drop = (cell) => frames[0].values.pressure[cell] - pressure[cell];
    const most = plasticStrain?.reduce(
      (best, strain, cell) => (strain > plasticStrain[best] ? cell : best),
      0,
    );
    return {
      time,
      drop: mean(
        reservoir.filter((cell) => !isFootwall(cell)),
        drop,
      ),
      footwallDrop: mean(reservoir.filter(isFootwall), drop),
      cell: most,
      yieldsAt: plasticStrain?.[most] > 0 ? [...centres.subarray(3 * most, 3 * most + 3)] : undefined,
    };
  });
}

/** What a run comes to. Drops of pressure are means over the hanging wall's reservoir, in MPa. */
async function outcome(number, size, isPlastic) {
  const [grid, times] = RUNS[size];
  const result = await run(faultedReservoir(number, grid, { ...times, isPlastic }));
  const course = courseOf(result);
  const index = course.findIndex(({ time }) => time >= PUBLISHED_END);
  const { header, rows } = result.probes;
  const sinking = (probe) => -100 * rows[index][header.indexOf(`${probe}.displacement.z`)];
  const dropAt = (time) => {
    const next = course.findIndex((state) => state.time >= time);
    const [before, after] = [course[next - 1], course[next]];
    return (
      (before.drop + ((after.drop - before.drop) * (time - before.time)) / (after.time - before.time)) / 1e6
    );
  };

  // The cell that yields first nears its surface steadily, so the last two states before tell where it gets there.
  const first = course.findIndex(({ yieldsAt }) => yieldsAt);
  const yielding = first > 1 ? course[first] : undefined;
  const [earlier, later] = [first - 2, first - 1].map((frame) => ({
    margin: yielding && result.frames[frame].values.distanceToYield[yielding.cell],
    drop: course[frame]?.drop / 1e6,
  }));
  const { hypocentre, slippedArea } = result.summary.faults.fault;
  return {
    sinking: [sinking("reservoirTop"), sinking("modelTop")],
    drop: course[index].drop / 1e6,
    footwallShare: Math.abs(course[index].footwallDrop) / course[index].drop,
    yieldsAt: yielding?.yieldsAt,
    yieldDrop: yielding
      ? later.drop + (later.margin * (later.drop - earlier.drop)) / (earlier.margin - later.margin)
      : Infinity,
    hypocentre: hypocentre?.position,
    slipDrop: hypocentre ? dropAt(hypocentre.time) : Infinity,
    lastDrop: course.at(-1).drop / 1e6,
    slippedArea,
  };
}

const known = new Map();
function outcomeOf(number, size, isPlastic = true) {
  const key = [number, size, isPlastic].join();
  if (!known.has(key)) known.set(key, outcome(number, size, isPlastic));
  return known.get(key);
}

const sealed = ({ footwallShare }) =>
  atMost("change of the footwall's pressure at day 850, over the hanging wall's", footwallShare, 0.1);

function inFootwall({ yieldsAt = [NaN, NaN, NaN] }) {
  return between(
    "the first cell to yield lies beyond the fault by, m",
    yieldsAt[0] - faultAt(yieldsAt[2]),
    0,
    100,
  );
}

function atReservoirTop({ hypocentre = [NaN, NaN, NaN] }) {
  const layer = 160 / GRIDS.coarse.within;
  return near(
    "height of the hypocentre over the reservoir's top, m",
    hypocentre[2] - topAt(faultAt(-1500), hypocentre[1]),
    0,
    { absolute: layer },
  );
}

async function againstElastic(number, own) {
  const elastic = await outcomeOf(number, "published", false);
  return [
    increasing("drop of pressure at the first slip, elastic and plastic, MPa", [
      elastic.slipDrop,
      own.slipDrop,
    ]),
    decreasing("slipped area, elastic and plastic, m²", [elastic.slippedArea, own.slippedArea]),
  ];
}

const common = { source: "Zhao and Jha 2021", note: NOTE };

/** For a reservoir that is softer than that of case 1. */
async function softer(number, size) {
  const [own, stiff] = [await outcomeOf(number, size), await outcomeOf(1, size)];
  const checks = [
    sealed(own),
    increasing("drop of pressure at day 850, here and in case 1, MPa", [own.drop, stiff.drop]),
  ];
  if (size === "small") return checks;
  return [
    ...checks,
    inFootwall(own),
    atReservoirTop(own),
    increasing("drop of pressure at the first yield, here and in case 1, MPa", [
      own.yieldDrop,
      stiff.yieldDrop,
    ]),
    increasing("drop of pressure at the first slip, here and in case 1, MPa", [own.slipDrop, stiff.slipDrop]),
  ];
}

async function orderInSection(number) {
  return [
    increasing(
      "in the section under cells of 50 m: drop at the first yield and slip, MPa",
      await onsets(number, "paper"),
    ),
    decreasing("the same under cells of 23 m", await onsets(number, "graded")),
  ];
}

/** The first case as far as the paper takes it. */
async function onPublishedGrid(coarse) {
  const result = await run(faultedReservoir(1, "published"));
  const sinking = ["reservoirTop", "modelTop"].map(
    (probe) => -100 * result.summary.probes[probe].displacement[2],
  );
  const { drop, footwallDrop } = courseOf(result).at(-1);
  return [
    between("on the published grid: subsidence above the reservoir, cm", sinking[0], 1.5, 6),
    between("and of the model's top, cm", sinking[1], 0.6, 2.4),
    sealed({ footwallShare: Math.abs(footwallDrop) / drop }),
    near(
      "both, and the drop of pressure in MPa, against the coarse grid",
      [...sinking, drop / 1e6],
      [...coarse.sinking, coarse.drop],
      { relative: 0.05 },
    ),
  ];
}

export default [
  defineCase({
    id: "faulted-reservoir-1",
    title: "Production beside a sealing fault, in uniform rock",
    ...common,
    async run({ size }) {
      const own = await outcomeOf(1, size);
      const checks = [
        between("subsidence above the reservoir at day 850, cm (3 published)", own.sinking[0], 1.5, 6),
        between("subsidence of the model's top, cm (1.2 published)", own.sinking[1], 0.6, 2.4),
        sealed(own),
      ];
      if (size === "small") return checks;
      const [graded, halved] = [await onsets(1, "graded"), await onsets(1, "halved")];
      return [
        ...checks,
        inFootwall(own),
        atReservoirTop(own),
        ...(await againstElastic(1, own)),
        decreasing("in the section: drop at the first yield as the cells are halved, MPa", [
          graded[0],
          halved[0],
        ]),
        decreasing("the same at the first slip", [graded[1], halved[1]]),
        ...(await onPublishedGrid(own)),
      ];
    },
  }),
  defineCase({
    id: "faulted-reservoir-2",
    title: "Production beside a sealing fault, from a softer reservoir",
    ...common,
    note: `${NOTE} ${SLIPS_FIRST} The order depends on the cells: the section has the paper's where those over the reservoir have the paper's average of 50 m, and ours where they are 23 m high, about as here.`,
    run: async ({ size }) => [
      ...(await softer(2, size)),
      ...(size === "small" ? [] : await orderInSection(2)),
    ],
  }),
  defineCase({
    id: "faulted-reservoir-3",
    title: "Production beside a sealing fault, under a softer burden",
    ...common,
    async run({ size }) {
      const [own, stiff] = [await outcomeOf(3, size), await outcomeOf(1, size)];
      const checks = [
        sealed(own),
        increasing("drop of pressure at day 850, here and in case 1, MPa", [own.drop, stiff.drop]),
      ];
      if (size === "small") return checks;
      return [
        ...checks,
        inFootwall(own),
        decreasing("drop of pressure at the first yield, here and in case 1, MPa", [
          own.yieldDrop,
          stiff.yieldDrop,
        ]),
        atLeast(
          "drop of pressure that the fault bears without slip, against case 1's, MPa",
          Math.min(own.slipDrop, own.lastDrop),
          stiff.slipDrop,
        ),
      ];
    },
  }),
  defineCase({
    id: "faulted-reservoir-4",
    title: "Production beside a sealing fault, from a much softer reservoir",
    ...common,
    note: `${NOTE} ${SLIPS_FIRST} Under cells of 50 m the section yields and slips within 0.3 MPa of each other, but still slips first. The burden's printed 12.9 GPa contradicts its bulk modulus, which gives 26.4 GPa. The paper says both that this fault does not slip by day 850 and that it slips at a smaller drop of pressure; both hold here.`,
    run: ({ size }) => softer(4, size),
  }),
];
