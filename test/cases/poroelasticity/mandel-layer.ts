/**
 * Mandel's slab of unit width while only a thin layer has drained, with any permeability, by Chebyshev collocation. It
 * shares nothing with the product. No stress acts along x, so the strains follow from the pressure p and its mean P:
 * εx = (αp − λεy)/M and εy = (αP(1 − λ/M) − F)/(M − λ²/M), with M = λ + 2μ.
 */

/** The pressure is uniform up to here. The layer is mirrored about this place, so that both its ends are drained. */
const START = 0.7;
const WIDTH = 1 - START;
const DEGREE = 64;
const STEPS = 500;

const range = [...Array(DEGREE + 1).keys()];
const NODES = range.map((i) => Math.cos((Math.PI * i) / DEGREE));
const weight = (i) => (i % DEGREE === 0 ? 0.5 : 1);
const sum = (values) => values.reduce((total, value) => total + value);

const DERIVATIVE = range.map((i) => {
  const row = range.map((j) =>
    i === j ? 0 : ((-1) ** (i + j) * weight(j)) / weight(i) / (NODES[i] - NODES[j]) / WIDTH,
  );
  return row.with(i, -sum(row));
});
const slopes = (values) =>
  DERIVATIVE.map((row) => row.reduce((total, entry, j) => total + entry * values[j], 0));

const coefficients = (values) =>
  range.map(
    (k) =>
      (2 *
        weight(k) *
        sum(values.map((value, i) => weight(i) * value * Math.cos((Math.PI * k * i) / DEGREE)))) /
      DEGREE,
  );

/** Of the antiderivative by x that is zero at START, for an even series. */
const integrated = (a) =>
  range.map((k) => (k % 2 === 0 ? 0 : (WIDTH * ((k === 1 ? 2 : 1) * a[k - 1] - a[k + 1])) / (2 * k)));

function formula(series) {
  const angle = `acos((max(x, ${START}) - ${START})/${WIDTH})`;
  return series
    .flatMap((value, k) => (Math.abs(value) > 1e-10 ? `(${value})*cos(${k}*${angle})` : []))
    .join(" + ");
}

export function drainingLayer({ lambda, shear, biot, storage, force }, mobilityOfStrain) {
  const confined = lambda + 2 * shear;
  const lateral = 1 - lambda / confined;
  const squeeze = confined - lambda ** 2 / confined;
  const capacity = storage + biot ** 2 / confined;
  const shared = (biot * lateral) ** 2 / squeeze;
  const meanOf = (p) => START * p[DEGREE / 2] + sum(integrated(coefficients(p)));
  const strainY = (mean) => (biot * mean * lateral - force) / squeeze;
  const velocities = (p, mean) =>
    slopes(p).map(
      (slope, i) => -slope * mobilityOfStrain((biot * p[i]) / confined + lateral * strainY(mean)),
    );

  /** A state is the pressures at the nodes, and then their mean. */
  const rates = (state) => {
    const v = velocities(state.slice(0, -1), state.at(-1));
    const ofMean = -v[0] / (capacity + shared);
    return [
      ...slopes(v).map((divergence, i) =>
        i % DEGREE === 0 ? 0 : (-divergence - shared * ofMean) / capacity,
      ),
      ofMean,
    ];
  };

  return {
    sample: (pressureAt) => NODES.map((node) => pressureAt(START + WIDTH * Math.abs(node))),
    /** By the classical Runge–Kutta method. */
    advance(p, duration) {
      const dt = duration / STEPS;
      let state = [...p, meanOf(p)];
      const moved = (by, factor) => state.map((value, i) => value + factor * dt * by[i]);
      for (let step = 0; step < STEPS; step++) {
        const k1 = rates(state);
        const k2 = rates(moved(k1, 0.5));
        const k3 = rates(moved(k2, 0.5));
        const k4 = rates(moved(k3, 1));
        state = moved(
          k1.map((first, i) => first + 2 * k2[i] + 2 * k3[i] + k4[i]),
          1 / 6,
        );
      }
      return state.slice(0, -1);
    },
    /** The fields that go with some pressures, as expressions. */
    fields(p) {
      const [mean, series] = [meanOf(p), coefficients(p)];
      const integral = `${p[DEGREE / 2]}*min(x, ${START}) + ${formula(integrated(series))}`;
      return {
        pressure: formula(series),
        displacement: [
          `(${biot}*(${integral}) - (${lambda * strainY(mean)})*x)/${confined}`,
          `(${strainY(mean)})*y`,
        ],
        velocity: [formula(coefficients(velocities(p, mean))), 0],
      };
    },
  };
}
