/** The faults of a porous solid. */
import { badInput } from "../../runtime/errors.js";
import { formatPoint } from "../../runtime/wording.js";
import type { Moment } from "../../spaces/assembly.js";
import type { Coefficient } from "../../spaces/coefficient.js";
import { Contact } from "../faults/contact.js";
import type { Skeleton } from "./skeleton.js";

/** Undefined for a solid without faults. `pressure` is the initial pore pressure. */
export async function porousContact(
  { space, problem, faults, inSitu, biot, plates }: Skeleton,
  pressure: Coefficient | undefined,
  moment: Moment,
): Promise<Contact | undefined> {
  if (!faults) return undefined;
  if (inSitu.displacement)
    throw badInput("does not tell the tractions on faults. Give a stress instead.", [
      "initial",
      "displacement",
    ]);
  const stress = [
    ...(inSitu.stress ? [{ stress: inSitu.stress }] : []),
    ...(pressure && inSitu.isEffective ? [{ stress: pressure, factor: biot, sign: -1 }] : []),
  ];
  const contact = await Contact.of(space, faults, { ...problem, stress, biot, pressure }, moment);
  const { dim, pairs, facesAt } = contact.points;
  const follows = (node: number): boolean =>
    plates?.followers.subarray(dim * node, dim * (node + 1)).includes(1) ?? false;
  const met = pairs.findIndex(([one, other]) => one !== other && (follows(one) || follows(other)));
  if (met < 0) return contact;
  throw badInput(
    `it meets a rigid plate at ${formatPoint(contact.points.positionOf(met))}. End it short of the plate, or prescribe the plate's displacement.`,
    faults.list[facesAt[met][0].fault].path,
  );
}
