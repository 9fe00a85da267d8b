/** What the faults have done up to the last accepted step. */
import { skewReach, TIE } from "../../mesh/ties.js";
import { log } from "../../runtime/math.js";
import type { SavedState } from "../problem.js";
import type { Contact } from "./contact.js";
import type { FaultSummary } from "./faults.js";
import { dot, lengthOf } from "./points.js";
import { ContactState, Law, Outcome } from "./records.js";

/** An open point has slipped if its slip is this part of its opening. */
const LEAST_SLIP = 1e-6;
/** Points that fail within this part of a step fail together. */
const SAME_INSTANT = 1e-6;
/** Hanks and Kanamori (1979), for a moment in N·m. */
const MAGNITUDE_OFFSET = 6.033;

/** `rest` is the jump at which the two sides of a point met, if a stage brought them together. */
const POINT_VECTORS = ["slip", "shear", "slid", "rest"] as const;
const POINT_SCALARS = [
  "opening",
  "normal",
  "pressure",
  "friction",
  "margin",
  "path",
  "state",
  "hasSlipped",
] as const;
/** `onset` is a time, and `hypocentre` a point or −1. */
const FAULT_SCALARS = ["work", "radiated", "onset", "hypocentre"] as const;

type Name = (typeof POINT_VECTORS | typeof POINT_SCALARS | typeof FAULT_SCALARS)[number];

const extremesOf = (values: readonly number[]): { min: number; max: number } => ({
  min: values.reduce((a, b) => Math.min(a, b), values[0] ?? 0),
  max: values.reduce((a, b) => Math.max(a, b), values[0] ?? 0),
});

/** The mean of the friction coefficient over a stretch of the path. */
function meanFriction(law: Float64Array, from: number, length: number): number {
  const [first, last, distance] = [law[Law.friction], law[Law.finalFriction], law[Law.distance]];
  const weakening = Math.min(length, distance - from);
  if (!(weakening > 0)) return last;
  return last + ((first - last) * (1 - (from + weakening / 2) / distance) * weakening) / length;
}

export class FaultHistory {
  /** `normal` is the effective traction, and `margin` the distance to failure. */
  readonly state = {} as Record<Name, Float64Array>;
  /** For each fault, the area that each of its points has in it. */
  private areas: Map<number, number>[] = [];

  constructor(private readonly contact: Contact) {
    const { count, dim, faces } = contact.points;
    for (const name of POINT_VECTORS) this.state[name] = new Float64Array(dim * count);
    for (const name of POINT_SCALARS) this.state[name] = new Float64Array(count);
    for (const name of FAULT_SCALARS) this.state[name] = new Float64Array(faces.faults.length);
    this.state.hypocentre.fill(-1);
    this.measure();
  }

  /** Takes the contact's faces as they now are. */
  measure(): void {
    const { count, faces, ofSlot, shares } = this.contact.points;
    this.areas = faces.faults.map(() => new Map());
    for (const { fault, firstSlot, slots } of this.contact.faces) {
      const own = this.areas[fault];
      for (let slot = firstSlot; slot < firstSlot + slots; slot++)
        if (ofSlot[slot] < count) own.set(ofSlot[slot], (own.get(ofSlot[slot]) ?? 0) + shares[slot]);
    }
  }

  /** Forgets the past of some points, whose sides now meet as in the contact's last evaluation. */
  renew(renewed: readonly number[]): void {
    const { contact, state } = this;
    for (const point of renewed) {
      const of = (vectors: Float64Array): Float64Array => contact.points.vectorAt(vectors, point);
      for (const name of POINT_SCALARS) state[name][point] = 0;
      for (const name of POINT_VECTORS) of(state[name]).fill(0);
      for (const vectors of [state.rest, state.slid]) of(vectors).set(of(contact.gaps.view));
    }
    this.handOver();
  }

  /** The strength less the shear traction, in the contact's last evaluation. */
  margins(): Float64Array {
    const { contact } = this;
    const [states, frictions, normals, shears] = (["state", "friction", "normal", "shear"] as const).map(
      (key) => contact.outcome(Outcome[key]),
    );
    return contact
      .law(Law.cohesion)
      .map((cohesion, point) =>
        states[point] === ContactState.stuck && contact.bearing[point] > 0
          ? cohesion - frictions[point] * normals[point] - shears[point]
          : 0,
      );
  }

  /** The faults that slide for the first time, in the contact's last evaluation. */
  newlyFailed(): number[] {
    const advances = this.contact.outcome(Outcome.advance);
    const slides = (fault: number): boolean =>
      [...this.areas[fault].keys()].some((point) => advances[point] > 0);
    return [...this.areas.keys()].filter((fault) => this.state.hypocentre[fault] < 0 && slides(fault));
  }

  pointsOf(fault: number): number[] {
    return [...this.areas[fault].keys()];
  }

  /** Of the points that slide, finds the first to fail as the margins go linearly to those of a `welded` fault. */
  noteOnset(fault: number, welded: Float64Array, [start, end]: readonly [number, number]): void {
    const { state } = this;
    const advances = this.contact.outcome(Outcome.advance);
    const partOf = (point: number): number => {
      const before = Math.max(0, state.margin[point]);
      return welded[point] < 0 ? before / (before - welded[point]) : 1;
    };
    const sliding = this.pointsOf(fault).filter((point) => advances[point] > 0);
    const { min } = extremesOf(sliding.map(partOf));
    const first = sliding.filter((point) => partOf(point) <= min + SAME_INSTANT);
    const { max } = extremesOf(first.map((point) => advances[point]));
    const reachOf = (point: number): number => skewReach(this.contact.points.positionOf(point));
    state.hypocentre[fault] = first
      .filter((point) => advances[point] >= (1 - TIE) * max)
      .reduce((best, point) => (reachOf(point) < reachOf(best) ? point : best));
    state.onset[fault] = start + min * (end - start);
  }

  /** Takes the contact's last evaluation, which was at these unknowns, as the end of a step. */
  commit(unknowns: Float64Array): void {
    const { contact, state } = this;
    const { points } = contact;
    const { dim, count } = points;
    const [laws, outcomes] = [contact.laws.view, contact.outcomes.view];
    const [work, excess] = [new Float64Array(count), new Float64Array(count)];
    state.margin.set(this.margins());
    state.pressure.set(contact.pressures);
    for (let point = 0; point < count; point++) {
      const of = (vectors: Float64Array): Float64Array => points.vectorAt(vectors, point);
      const normal = of(points.normals);
      const alongFault = (vector: Float64Array): Float64Array =>
        vector.map((value, i) => value - dot(vector, normal) * normal[i]);
      const outcome = outcomes.subarray(Outcome.length * point);
      const shear = alongFault(of(contact.tractions.view));
      const isOpen = outcome[Outcome.state] === ContactState.open;
      state.opening[point] = 0;
      if (outcome[Outcome.state] !== ContactState.stuck) {
        const rest = of(state.rest);
        const jump = rest.map((value) => 0 - value);
        for (const [node, weight] of contact.jumps[point])
          jump.forEach((_, i) => (jump[i] += weight * unknowns[dim * node + i]));
        const slip = alongFault(jump);
        const step = slip.map((value, i) => value - of(state.slip)[i]);
        work[point] = (dot(of(state.shear), step) + dot(shear, step)) / 2;
        if (isOpen) {
          state.opening[point] = Math.max(0, dot(jump, normal));
        } else {
          const law = laws.subarray(Law.length * point);
          const compression = -(Math.min(0, state.normal[point]) + outcome[Outcome.normal]) / 2;
          const friction = meanFriction(law, state.path[point], outcome[Outcome.advance]);
          excess[point] = work[point] - (law[Law.cohesion] + friction * compression) * lengthOf(step);
        }
        if (lengthOf(slip) > LEAST_SLIP * state.opening[point]) state.hasSlipped[point] = 1;
        of(state.slip).set(slip);
        of(state.slid).set(
          alongFault(of(contact.gaps.view)).map((value, i) => value + dot(rest, normal) * normal[i]),
        );
      }
      of(state.shear).set(shear);
      state.path[point] += outcome[Outcome.advance];
      for (const key of ["normal", "friction", "state"] as const) state[key][point] = outcome[Outcome[key]];
    }
    this.areas.forEach((_, fault) => {
      state.work[fault] += this.integral(fault, (point) => work[point]);
      // A point that fails within the step was below its strength at first, and so a quiet step falls short of zero.
      state.radiated[fault] += Math.max(
        0,
        this.integral(fault, (point) => excess[point]),
      );
    });
    this.handOver();
  }

  save(): SavedState {
    return Object.fromEntries(
      Object.entries(this.state).map(([name, values]) => [`faults.${name}`, values.slice()]),
    );
  }

  restore(saved: SavedState): void {
    for (const [name, values] of Object.entries(this.state)) values.set(saved[`faults.${name}`]);
    this.handOver();
  }

  summaries(): Record<string, FaultSummary> {
    const { faults } = this.contact.points.faces;
    return Object.fromEntries(faults.map(({ name }, fault) => [name, this.summaryOf(fault)]));
  }

  private handOver(): void {
    this.contact.slid.view.set(this.state.slid);
    this.contact.setLaw(Law.path, (point) => this.state.path[point]);
  }

  private integral(fault: number, valueOf: (point: number) => number): number {
    return [...this.areas[fault]].reduce((sum, [point, area]) => sum + area * valueOf(point), 0);
  }

  /** The area of the points that pass a test. In each face, a tip counts with the points beside it. */
  private areaWhere(fault: number, holds: (point: number) => boolean): number {
    const { points } = this.contact;
    let area = 0;
    for (const face of this.contact.faces.filter((one) => one.fault === fault)) {
      const own = points.pointsOf(face);
      const atTip = own.some((point) => point < points.count && holds(point));
      own.forEach((point, a) => {
        if (point < points.count ? holds(point) : atTip) area += points.shares[face.firstSlot + a];
      });
    }
    return area;
  }

  private summaryOf(fault: number): FaultSummary {
    const { state, contact } = this;
    const { points } = contact;
    const over = (valueOf: (point: number) => number): { min: number; max: number } =>
      extremesOf(this.pointsOf(fault).map(valueOf));
    const slipAt = (point: number): number => lengthOf(points.vectorAt(state.slip, point));
    const slippedArea = this.areaWhere(fault, (point) => state.hasSlipped[point] > 0);
    const moment = this.integral(fault, (point) => contact.shearModuli[point] * slipAt(point));
    const hypocentre = state.hypocentre[fault];
    const hasMagnitude = points.dim === 3 && slippedArea > 0 && moment > 0;
    return {
      area: contact.faces.reduce((sum, face) => sum + (face.fault === fault ? points.areaOf(face) : 0), 0),
      slippedArea,
      openArea: this.areaWhere(fault, (point) => state.state[point] === ContactState.open),
      slip: { max: over(slipAt).max, mean: slippedArea && this.integral(fault, slipAt) / slippedArea },
      opening: { max: over((point) => state.opening[point]).max },
      normalTraction: over((point) => state.normal[point]),
      shearTraction: over((point) => lengthOf(points.vectorAt(state.shear, point))),
      distanceToFailure: over((point) => state.margin[point]),
      ...(hypocentre >= 0 && {
        hypocentre: { position: points.positionOf(hypocentre), time: state.onset[fault] },
      }),
      work: state.work[fault],
      radiatedEnergy: state.radiated[fault],
      moment,
      ...(hasMagnitude && { momentMagnitude: ((2 / 3) * log(moment)) / Math.LN10 - MAGNITUDE_OFFSET }),
    };
  }
}
