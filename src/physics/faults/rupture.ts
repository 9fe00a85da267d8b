/**
 * A fault that weakens faster than the rock unloads it has no equilibrium nearby, and Newton's method finds none.
 * The rupture is then followed: each pass holds the friction at what the last pass's slip has left of it, so the slip
 * grows towards the first state in which the fault is at rest again.
 */
import type { NonlinearReport } from "../../linalg/nonlinear/driver.js";
import type { Contact } from "./contact.js";
import type { ContactProblem } from "./problem.js";
import { Law, Outcome } from "./records.js";

/** Iterations that Newton's method has before a rupture is assumed. */
const NEWTON_TRIAL = 10;
const MOST_PASSES = 500;
/** A pass weakens some point by this part of the whole at least, so that a rupture that starts slowly gets going. */
const LEAST_WEAKENING = 0.02;

type Solve = () => Promise<NonlinearReport>;

export async function followRupture(
  contact: Contact,
  problem: ContactProblem,
  solve: Solve,
): Promise<NonlinearReport> {
  const [paths, distances] = [contact.law(Law.path), contact.law(Law.distance)];
  const totals = { iterations: 0, nonlinearIterations: 0 };
  const counted = async (): Promise<NonlinearReport> => {
    const report = await solve();
    totals.iterations += report.iterations;
    totals.nonlinearIterations += report.nonlinearIterations;
    return { ...report, ...totals };
  };
  // Whole steps find the points that slide soonest, but they may go round in circles, or overshoot in yielding rock.
  const persist = async (): Promise<NonlinearReport> => {
    const report = await counted();
    if (report.converged) return report;
    problem.merit = "residual";
    return counted().finally(() => (problem.merit = "none"));
  };
  if (paths.every((path, point) => path >= distances[point])) return persist();

  const tryNewton = async (): Promise<NonlinearReport> => {
    contact.setLaw(Law.frozenPath, () => -1);
    problem.matricesLeft = NEWTON_TRIAL;
    const report = await counted();
    problem.matricesLeft = Infinity;
    return report;
  };
  /** How far each point has weakened, from 0 to 1. */
  const weakeningOf = (advances?: Float64Array): Float64Array =>
    paths.map((path, point) =>
      distances[point] > 0 ? Math.min(1, (path + (advances?.[point] ?? 0)) / distances[point]) : 1,
    );

  let report = await tryNewton();
  let [frozen, lastGain, nextTrial, wait] = [weakeningOf(), Infinity, 1, 1];
  for (let pass = 0; !report.converged && pass < MOST_PASSES; pass++) {
    contact.setLaw(Law.frozenPath, (point) => frozen[point] * distances[point]);
    const held = await persist();
    if (!held.converged) {
      report = held;
      break;
    }
    const reached = weakeningOf(contact.outcome(Outcome.advance));
    const gains = reached.map((part, point) => part - frozen[point]);
    const gain = gains.reduce((sum, value) => sum + Math.abs(value), 0);
    const largest = gains.reduce((most, value) => Math.max(most, value), 0);
    const isSettling = gain < lastGain;
    if (isSettling && (pass >= nextTrial || largest === 0)) {
      report = await tryNewton();
      nextTrial = pass + (wait *= 2);
    }
    const isSlow = pass > 1 && largest > 0 && largest < LEAST_WEAKENING && gain > 0.9 * lastGain;
    const boost = isSlow ? LEAST_WEAKENING / largest : 1;
    frozen = reached.map((part, point) => Math.min(1, part + (boost - 1) * Math.max(0, gains[point])));
    lastGain = gain;
    if (!report.converged)
      report = { ...report, ...totals, failure: "a rupture on a fault did not come to rest." };
  }
  contact.setLaw(Law.frozenPath, () => -1);
  return report;
}
