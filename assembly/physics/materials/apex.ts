// Where a stress in too much tension goes: a cone's apex, which no further strain moves.

import { get, set } from "../../runtime/array";
import { STIFFNESS_ENTRIES, STRESS_COMPONENTS } from "../moduli";
import { APEX_STIFFNESS, Material } from "./properties";

export function returnToApex(material: Material, stress: usize, tangent: usize): void {
  for (let i = 0; i < STRESS_COMPONENTS; i++) set<f64>(stress, i, i < 3 ? material.surface.apex : 0);
  for (let k = 0; tangent && k < STIFFNESS_ENTRIES; k++)
    set<f64>(tangent, k, APEX_STIFFNESS * get<f64>(material.stiffness, k));
}
