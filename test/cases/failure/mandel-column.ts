/**
 * Mandel's problem in a Drucker–Prager solid, solved without the product. Under a rigid plate the strain along x is
 * the same everywhere, the total stress along y is zero, and the rest depends on y alone.
 */
export const MANDEL = {
  width: 10,
  load: 2e6,
  young: 1e8,
  poisson: 0.3,
  biot: 0.9,
  storage: 9.3e-10,
  mobility: 9.869e-11,
  /** Of √J₂ + slope·mean ≤ strength, with associated flow. */
  slope: 0.0562,
  strength: 1.05e6,
};

const { width, load, young, poisson, biot, storage, mobility, slope, strength } = MANDEL;
const [SHEAR, BULK] = [young / (2 + 2 * poisson), young / (3 - 6 * poisson)];
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The normal stresses after a change of the strains along x and y. */
function stressAfter(before: number[], strain: number[]): number[] {
  const volume = sum(strain);
  const trial = before.map((own, i) => own + BULK * volume + 2 * SHEAR * (strain[i] - volume / 3));
  const mean = sum(trial) / 3;
  const shear = Math.sqrt(sum(trial.map((own) => (own - mean) * (own - mean))) / 2);
  const flow = Math.max(0, shear + slope * mean - strength) / (SHEAR + BULK * slope * slope);
  return trial.map((own) => own - flow * (BULK * slope + (SHEAR * (own - mean)) / (shear || 1)));
}

/** After each step of backward Euler: the pressure in the cell at the centre, and the displacement of the drained side. */
export function mandelColumn(cells: number, steps: number[]): { pressure: number; bulge: number }[] {
  const spacing = width / cells;
  let column = Array.from({ length: cells }, () => ({ stress: [0, 0, 0], pressure: 0 }));
  let bulge = 0;
  return steps.map((length) => {
    const conductance = (length * mobility) / (spacing * spacing);
    const next = column.map((cell) => ({ ...cell, stretch: 0 }));
    // Each equation in turn corrects its own unknown, until none is left to correct.
    for (let [along, misfit] = [0, Infinity]; misfit > 1e-10 * load;) {
      misfit = 0;
      for (const [i, cell] of next.entries()) {
        const [below, above] = [
          next[i - 1]?.pressure ?? cell.pressure,
          next[i + 1]?.pressure ?? -cell.pressure,
        ];
        const stored = storage * (cell.pressure - column[i].pressure) + biot * (along + cell.stretch);
        const excess =
          (stored + conductance * (2 * cell.pressure - below - above)) / (2 / BULK + 3 * conductance);
        cell.pressure -= excess;
        cell.stress = stressAfter(column[i].stress, [along, cell.stretch, 0]);
        const across = cell.stress[1] - biot * cell.pressure;
        cell.stretch -= across / (BULK + 2 * SHEAR);
        misfit = Math.max(misfit, Math.abs(excess), Math.abs(across));
      }
      const unbalanced = load + sum(next.map(({ stress, pressure }) => stress[0] - biot * pressure)) / cells;
      along -= unbalanced / (2 * (BULK + 2 * SHEAR));
      misfit = Math.max(misfit, Math.abs(unbalanced));
    }
    column = next;
    bulge += spacing * sum(next.map(({ stretch }) => stretch));
    return { pressure: next[0].pressure, bulge };
  });
}
