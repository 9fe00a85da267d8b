/** What a run with faults solves as it is asked, and a user may not have meant. */
import type { Monitor } from "../../runtime/monitor.js";
import { formatNumber, formatPoint } from "../../runtime/wording.js";
import type { Contact } from "./contact.js";
import { type ContactPoints, dot, lengthOf } from "./points.js";
import { Law } from "./records.js";

/** An initial traction may pass the strength by this part of the normal one without a warning. */
const INITIAL_SLACK = 1e-6;
/** No rock has a coefficient of friction above this, and every rock has such an angle. */
const MOST_FRICTION = 5;
/** The sine of 5°. Such a turn mistakes that part of the normal traction for shear. */
const MOST_TURN = 0.0872;

const nameAt = (points: ContactPoints, point: number): string =>
  points.faces.faults[points.facesAt[point][0].fault].name;

/** Of the initial state, with each point's distance to failure and effective normal traction. */
export function warnOfOverload(
  points: ContactPoints,
  { margin, normal }: Record<"margin" | "normal", Float64Array>,
  monitor: Monitor,
): void {
  const worst = margin.reduce((best, value, point) => (value < margin[best] ? point : best), 0);
  if (!(margin[worst] < -INITIAL_SLACK * Math.abs(normal[worst]))) return;
  monitor.warn(
    `the initial stress is more than the fault "${nameAt(points, worst)}" can bear, by ${formatNumber(-margin[worst], 3)} at ${formatPoint(points.positionOf(worst))}, so it gives way in the first step.`,
  );
}

export function warnOfAngle(contact: Contact, monitor: Monitor): void {
  const frictions = contact.law(Law.friction);
  const point = frictions.findIndex((friction) => friction > MOST_FRICTION);
  if (point < 0) return;
  monitor.warn(
    `the fault "${nameAt(contact.points, point)}" has a friction of ${formatNumber(frictions[point], 3)}, which is taken as a coefficient. If it is an angle, give its tangent.`,
  );
}

/** At finite strain, where the rock turns and the faults' normals do not. */
export function warnOfTurn(points: ContactPoints, displacement: Float64Array, monitor: Monitor): void {
  const placeOf = (point: number): Float64Array => {
    const [one, other] = points.pairs[point].map((node) => points.vectorAt(displacement, node));
    return Float64Array.from(points.positionOf(point), (start, i) => start + (one[i] + other[i]) / 2);
  };
  for (const face of points.faces.all) {
    const own = [...points.pointsOf(face)];
    const first = own.find((point) => point < points.count);
    if (first === undefined) continue;
    const normal = points.vectorAt(points.normals, first);
    const riseTo = (point: number, at: (point: number) => ArrayLike<number>): number => {
      const origin = at(first);
      const chord = Float64Array.from(at(point), (value, i) => value - origin[i]);
      return dot(chord, normal) / lengthOf(chord);
    };
    const turnTo = (point: number): number =>
      Math.abs(riseTo(point, placeOf) - riseTo(point, (one) => points.positionOf(one)));
    if (own.some((point) => point !== first && turnTo(point) > MOST_TURN))
      monitor.warn(
        `the fault "${points.faces.faults[face.fault].name}" has turned by more than 5°. It keeps its first normal, so its tractions and slip are not to be trusted.`,
      );
  }
}
