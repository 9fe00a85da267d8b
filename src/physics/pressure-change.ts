/** A given change of the pore pressure, which loads a solid and is not changed by it: σ = σ′ − biot·pressureChange·I. */
import { cellCount } from "../mesh/mesh.js";
import type { Arena } from "../runtime/arena.js";
import { badInput } from "../runtime/errors.js";
import type { Moment, VectorTerm } from "../spaces/assembly.js";
import { valuesInCells } from "../spaces/cells/centres.js";
import { numbersFrom } from "../spaces/cells/complex.js";
import type { Coefficient } from "../spaces/coefficient.js";
import { recoverAtNodes } from "../spaces/recovery.js";
import { STRESS_COMPONENTS } from "../spaces/source.js";
import type { FieldDeclaration, LinearProblem, Property, Setting } from "./physics.js";
import { givenStress, stressTerm } from "./poroelasticity/given-stress.js";
import { POROUS_SOLID_MATERIALS } from "./poroelasticity/keys.js";
import type { NodalFields } from "./problem.js";

export const PRESSURE_CHANGE_KEYS = {
  pressureChange: {
    description: "Of the pore pressure since the start; negative where fluid has been taken out.",
    shape: "scalar",
    units: ["Pa"],
    default: 0,
  },
  biot: POROUS_SOLID_MATERIALS.biot,
} satisfies Record<string, Property>;

export const EFFECTIVE_STRESS: FieldDeclaration = {
  name: "effectiveStress",
  shape: "stress",
  units: ["Pa"],
  when: ({ materials }) =>
    materials.some((entry) => (entry as { pressureChange?: unknown }).pressureChange !== undefined),
};

type Loaded = Setting<{ plane?: string; deformation?: string }>;

export class PressureChange {
  /** ∫ biot·pressureChange·div v */
  readonly load: VectorTerm;
  private readonly change: Coefficient;
  readonly biot: Coefficient;

  private constructor(private readonly setting: Loaded) {
    [this.change, this.biot] = [setting.material("pressureChange"), setting.material("biot")];
    this.load = stressTerm(setting.space, 1, this.change, this.biot);
  }

  /** Undefined if no material has the key. */
  static of(setting: Loaded): PressureChange | undefined {
    if (!setting.latestEntry("pressureChange")) return undefined;
    const { plane, deformation = "small" } = setting.options;
    const other = (plane === "stress" && "plane: stress") || (deformation !== "small" && "deformation");
    if (other)
      throw badInput(`pressureChange does not go with ${other}. Leave one of them out.`, ["materials"]);
    return new PressureChange(setting);
  }

  /** At the middle of each cell. */
  inCells(time: number): Promise<Float64Array> {
    const { space, mesh } = this.setting;
    return valuesInCells(space.arena, mesh, this.change, { cells: numbersFrom(0, cellCount(mesh)), time });
  }

  /** The fields of a solid, whose `stress` is the effective one, with both stresses. The change acts from t = 0⁺. */
  async withStresses(arena: Arena, fields: NodalFields, moment: Moment, share = 1): Promise<NodalFields> {
    const { transient } = this.setting;
    const space = fields.space ?? this.setting.space;
    const effectiveStress = fields.values.stress;
    const stress = arena.clone(effectiveStress);
    if (!transient || moment.time > 0) {
      const { values } = await recoverAtNodes(arena, space, givenStress(this.change, 1, this.biot), moment);
      const [total, pressures] = [stress.view, values.view];
      for (let node = 0; node < pressures.length; node++)
        for (let axis = 0; axis < 3; axis++)
          total[STRESS_COMPONENTS * node + axis] -= share * pressures[node];
    }
    return { ...fields, values: { ...fields.values, stress, effectiveStress } };
  }

  applyTo(elastic: LinearProblem): LinearProblem {
    return {
      ...elastic,
      loads: [...elastic.loads, { term: this.load }],
      fields: async (arena, solution, moment) =>
        this.withStresses(arena, await elastic.fields(arena, solution, moment), moment),
    };
  }
}
