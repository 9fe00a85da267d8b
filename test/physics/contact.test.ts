import { expect, test } from "vitest";
import { SparseMatrix, squareShape } from "../../src/linalg/matrix.js";
import { prepare } from "../../src/model/prepare.js";
import { Contact } from "../../src/physics/faults/contact.js";
import { ContactState, Law, Outcome } from "../../src/physics/faults/records.js";
import { moduliOf } from "../../src/physics/moduli.js";
import { Monitor } from "../../src/runtime/monitor.js";
import { seededRandom } from "../../src/runtime/random.js";
import { openArena } from "../../src/runtime/runtime.js";
import { expectClose } from "../support/assertions.js";
import { on } from "../support/faults.js";
import { CELLS } from "../support/models.js";

test.each([
  ["quadrilateral", 3],
  ["hexahedron", 1],
  ["tetrahedron", 2],
])("the tangent of the contact is the derivative of its residual: %s of order %i", async (cell, order) => {
  const dim = CELLS[cell];
  const each = (value) => Array(dim).fill(value);
  const model = {
    physics: "elasticity",
    method: { order },
    mesh: {
      box: { min: each(-1), max: each(1), cells: each(dim === 2 ? 16 : 4), cell },
      map: ["x", "y + 0.2*sin(x)", "z"].slice(0, dim),
      groups: { wavy: { faces: on("y - 0.2*sin(x)") }, upright: { faces: on("x") } },
    },
    materials: [{ young: 1, poisson: 0.3 }],
    boundaries: [{ group: "xmin", displacement: each(0) }],
    faults: [
      { group: "wavy", friction: 0.6, weakening: { friction: 0.2, distance: 3 }, pressure: 1 },
      { group: "upright", friction: 0.3, cohesion: 6 },
    ],
  };
  const arena = openArena(1);
  try {
    const moment = { time: 0, monitor: new Monitor() };
    const { space, entries } = await prepare(model, {
      arena,
      ...moment,
      readFile: () => undefined,
      limits: {},
    });
    const rock = {
      moduli: moduliOf(space, entries, undefined),
      prescriptions: entries.prescriptions("displacement"),
      stress: [],
    };
    const contact = await Contact.of(space, entries.faults, rock, moment);
    await contact.readLaws(moment);
    contact.setPressures();
    const random = seededRandom(7);
    contact.setLaw(Law.path, () => 4 * random());

    const size = dim * contact.rows;
    const [x, direction] = [0, 1].map(() => Float64Array.from({ length: size }, () => 2 * random() - 1));
    const residualAt = (step) => {
      const residual = arena.f64(size);
      contact.addResidual(arena.f64(x.map((value, i) => value + step * direction[i])), residual);
      return residual.toArray();
    };
    const [ahead, behind] = [residualAt(1e-7), residualAt(-1e-7)];
    residualAt(0);
    expect(new Set(contact.outcome(Outcome.state))).toEqual(new Set(Object.values(ContactState)));
    const { start, index } = contact.pattern(arena);
    const matrix = new SparseMatrix(
      arena,
      squareShape(contact.rows, dim),
      start,
      index,
      arena.f64(index.length * dim * dim),
    );
    contact.addTangent(matrix);
    const product = arena.f64(size);
    matrix.apply(arena.f64(direction), product);
    expectClose(
      product.view,
      ahead.map((value, i) => (value - behind[i]) / 2e-7),
      1e-7,
    );
  } finally {
    arena.release();
  }
});
