/** A reservoir in its accepted state, as a deck's summary vectors read it. */
import type { CellValue, Production, WellFlow } from "../production.js";
import { type Phase, PHASES } from "./keys.js";
import type { Reservoir } from "./reservoir.js";
import { cellValuesOf, overMesh } from "./results.js";

export function productionOf(reservoir: Reservoir, time: number): Production {
  const { phases, wells, equations, state, rock } = reservoir;
  const byPhase = (values: readonly number[]): Record<Phase, number> =>
    Object.fromEntries(PHASES.map((phase) => [phase, values[phases.names.indexOf(phase)] ?? 0])) as Record<
      Phase,
      number
    >;
  const flows = new Map(
    wells.states.map(
      ({
        name,
        control,
        bottomHolePressure,
        reservoirRate,
        efficiency,
        rates,
        produced,
        injected,
      }): [string, WellFlow] => [
        name,
        {
          isShut: control === "shut",
          bottomHolePressure,
          reservoirRate,
          efficiency,
          rates: byPhase(rates),
          produced: byPhase(produced),
          injected: byPhase(injected),
        },
      ],
    ),
  );

  const find = (name: CellValue): Float64Array => {
    if (name === "poreVolume") return overMesh(reservoir, equations.poreVolumes.view);
    const component = phases.names.indexOf(name as Phase);
    if (component >= 0) return overMesh(reservoir, equations.amounts.view, state.size, component);
    return cellValuesOf(reservoir, name) ?? new Float64Array(rock.rowOfCell.length);
  };
  const known: Partial<Record<CellValue, Float64Array>> = {};
  const cells = (name: CellValue): Float64Array => (known[name] ??= find(name));
  return { time, communicator: rock.communicator, well: (name) => flows.get(name), cells };
}
