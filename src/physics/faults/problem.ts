/** A solid's equilibrium with the contact equations added to it. */
import { SparseMatrix, squareShape } from "../../linalg/matrix.js";
import type { NonlinearProblem } from "../../linalg/nonlinear/problem.js";
import { unitedPattern } from "../../linalg/sum.js";
import type { LinearSystem } from "../../linalg/system.js";
import type { Arena, F64 } from "../../runtime/arena.js";
import type { Contact } from "./contact.js";

export class ContactProblem implements NonlinearProblem {
  readonly size: number;
  readonly fixed: Uint8Array;
  merit: NonlinearProblem["merit"] = "none";
  /** How many more matrices it gives before it has no residual, which ends a solve. */
  matricesLeft = Infinity;
  /** Set when a matrix has had a point that does not stick. */
  hasSlid = false;
  /** The solid's last matrix, and the same with empty rows for the points. */
  private own?: { system: LinearSystem; padded: SparseMatrix; arena: Arena; whole: SparseMatrix };
  /** Those of the contact in the last matrix. */
  private tangents?: Float64Array;

  constructor(
    private readonly arena: Arena,
    private readonly solid: NonlinearProblem,
    private readonly contact: Contact,
  ) {
    this.size = contact.rows * contact.points.dim;
    this.fixed = new Uint8Array(this.size);
    this.takeSupports();
  }

  takeSupports(): void {
    this.fixed.set(this.solid.fixed ?? []);
  }

  /** Damped steps are the last resort, after a line search. */
  get mayBeUnstable(): boolean {
    return this.merit !== "none" && Boolean(this.solid.mayBeUnstable);
  }

  async residual(x: F64, r: F64): Promise<number> {
    if (this.matricesLeft < 0) return NaN;
    const { size } = this.solid;
    const scale = await this.solid.residual(x.part(0, size), r.part(0, size));
    this.contact.addResidual(x, r);
    return scale;
  }

  async matrix(kind: "tangent" | "linear", damping?: number): Promise<LinearSystem | "unchanged"> {
    const { contact } = this;
    this.matricesLeft--;
    this.hasSlid ||= contact.slides;
    const given = await this.solid.matrix(kind, damping);
    const tangents = contact.tangents.toArray();
    if (given === "unchanged" && this.tangents?.every((value, k) => value === tangents[k])) return given;
    this.tangents = tangents;
    if (given !== "unchanged") this.take(given);

    const { system, padded, whole } = this.own!;
    whole.values.view.fill(0);
    this.arena.runtime.parallel("addScaledMatrix", whole.rows, whole.grain, whole.handle, 1, padded.handle);
    contact.addTangent(whole);
    const [{ dim, count }, areas] = [contact.points, contact.areas.view];
    const symmetric = system.symmetric && !contact.slides;
    const complement = Float64Array.from({ length: dim * count }, (_, k) => {
      const point = Math.floor(k / dim);
      return -areas[point] * contact.stiffnesses[point];
    });
    // The solid's own element matrices lack the contact.
    const hints = { ...system.hints, elements: undefined, grid: undefined, sides: contact.points.sides() };
    return {
      matrix: whole,
      symmetric: symmetric && contact.isRegular,
      definite: false,
      hints: { dim, fixed: this.fixed },
      multipliers: { size: this.size, first: system.matrix.rows, symmetric, hints, complement },
    };
  }

  private take(system: LinearSystem): void {
    if (this.own?.system.matrix === system.matrix) return void (this.own.system = system);
    this.own?.arena.release();
    const arena = this.arena.child();
    const { rows, start, index, values, height } = system.matrix;
    const shape = squareShape(this.contact.rows, height);
    const longer = arena.i32(shape.rows + 1);
    longer.view.fill(start.view[rows]).set(start.view);
    const padded = new SparseMatrix(arena, shape, longer, index, values);
    const united = arena.scope((scratch) => unitedPattern(arena, padded, this.contact.pattern(scratch)));
    const zeros = arena.f64(united.index.length * height * height);
    this.own = {
      system,
      padded,
      arena,
      whole: new SparseMatrix(arena, shape, united.start, united.index, zeros),
    };
  }
}
