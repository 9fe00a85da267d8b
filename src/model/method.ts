/** The method that a model asks for, or that suits its mesh, and whether its physics takes that. */
import { isStandard } from "../mesh/kinds.js";
import { countKinds, type Mesh, meshOrder } from "../mesh/mesh.js";
import type { Discretisation, Physics } from "../physics/physics.js";
import { PHYSICS } from "../physics/table.js";
import { badInput } from "../runtime/errors.js";
import { formatCount, listNames } from "../runtime/wording.js";
import { estimateSize, estimateVirtualSize } from "../spaces/estimate.js";
import type { LagrangeOptions } from "../spaces/lagrange.js";
import { virtualSpace } from "../spaces/virtual/space.js";
import type { CheckedModel } from "./schema.js";

type Method = CheckedModel["method"];

const STANDARD_CELLS = "triangles, quadrilaterals, tetrahedra, hexahedra, wedges or pyramids";

function finiteElements(mesh: Mesh, physics: Physics, method: Method, leastOrder = 1): LagrangeOptions {
  const counts = countKinds(mesh.cells);
  const kinds = [...counts.keys()];
  const general = kinds.find((kind) => !isStandard(kind));
  if (general) {
    const other = physics.virtual?.highestOrder(mesh.dim) ? "Set method.type to vem, or mesh" : "Mesh";
    throw badInput(
      `finite elements need standard cells, and this mesh has ${formatCount(counts.get(general)!)} of the kind ${general.name}. ${other} it with ${STANDARD_CELLS}.`,
      ["mesh"],
    );
  }
  const misplaced = (["projector", "warpedFaces"] as const).find((key) => method[key] !== undefined);
  if (misplaced) throw badInput("applies to type: vem only.", ["method", misplaced]);
  const { order = Math.max(leastOrder, ...kinds.map((kind) => kind.order)), serendipity, ordering } = method;
  if (serendipity && order !== 2) throw badInput("applies to order 2 only.", ["method", "serendipity"]);
  if (mesh.dim > 3 && (!physics.takesAnyDimension || order > 1)) {
    throw badInput(
      `in ${mesh.dim} dimensions only diffusion and system are solved, at order 1.`,
      physics.takesAnyDimension ? ["method", "order"] : ["physics"],
    );
  }
  return { order, serendipity: serendipity ?? kinds.some((kind) => kind.serendipity), ordering };
}

function virtualElements(mesh: Mesh, { name, virtual }: Physics, method: Method): LagrangeOptions {
  const kinds = [...countKinds(mesh.cells).keys()];
  const hasPolytopes = !kinds.every(isStandard);
  const takes = (physics: Pick<Physics, "virtual">): boolean =>
    (mesh.dim === 2 || mesh.dim === 3) && Boolean(physics.virtual?.highestOrder(mesh.dim));
  const useFem = hasPolytopes ? `use type: fem on a mesh of ${STANDARD_CELLS}` : "use type: fem";
  if (!takes({ virtual })) {
    const others = PHYSICS.filter(takes).map((other) => other.name);
    const solved = others.length > 0 ? `they solve ${listNames(others)}` : "they need a mesh in 2D or 3D";
    const need = hasPolytopes ? ", which this mesh's polygons or polyhedra need," : "";
    throw badInput(
      `virtual elements${need} do not solve ${name} in ${mesh.dim}D: ${solved}. Instead, ${useFem}.`,
      ["method", "type"],
    );
  }
  const curved = kinds.find((kind) => kind.order > 1);
  if (curved && (method.order !== 1 || hasPolytopes)) {
    const takesCorners = !hasPolytopes && (virtual!.defaultOrder ?? 1) === 1;
    const make = takesCorners ? "Set method.order to 1, which takes the corners alone, or make" : "Make";
    throw badInput(
      `virtual elements need straight cells given by their corners, and this mesh has the kind ${curved.name}. ${make} the mesh with order 1, or ${useFem}.`,
      ["method", "type"],
    );
  }
  const { order = virtual!.defaultOrder ?? 1, ordering } = method;
  const highest = virtual!.highestOrder(mesh.dim);
  if (order > highest) {
    throw badInput(
      `virtual elements solve ${name} in ${mesh.dim}D up to order ${highest}. Lower the order, or ${useFem}.`,
      ["method", "order"],
    );
  }
  if (method.serendipity) throw badInput("applies to type: fem only.", ["method", "serendipity"]);
  if (method.projector && order > 1) throw badInput("applies to order 1 only.", ["method", "projector"]);
  if (method.warpedFaces && mesh.dim < 3)
    throw badInput("applies to 3D cells only.", ["method", "warpedFaces"]);
  return { order, ordering };
}

/** For a physics with `size` unknowns at each node, unless it tells otherwise. */
export function discretise(
  mesh: Mesh,
  physics: Physics,
  model: Pick<CheckedModel, "method" | "adapt" | "materials">,
  size: number,
): Discretisation & { type: string } {
  const { method: given, adapt } = model;
  if (physics.discretiseCells) return physics.discretiseCells(mesh, given, model);
  const type = given.type ?? ([...countKinds(mesh.cells).keys()].every(isStandard) ? "fem" : "vem");
  const method = { ...given, type };
  const elements =
    type === "fem"
      ? finiteElements(mesh, physics, method, physics.leastOrder?.(mesh, model))
      : virtualElements(mesh, physics, method);
  const own = physics.discretise?.(mesh, method, elements);
  if (own) return { type, ...own };
  if (type === "fem") return { type, elements, estimate: estimateSize(mesh, elements, size) };
  const { projector = physics.virtual!.projector, warpedFaces } = method;
  // Bisection leaves only simplices with hanging nodes.
  const stabilisesByCorners = adapt !== undefined;
  return {
    type,
    elements,
    // Curved cells are standard ones, whose corners are coupled as those of finite elements are.
    estimate:
      meshOrder(mesh) > 1
        ? estimateSize(mesh, elements, size)
        : estimateVirtualSize(mesh, elements.order, size),
    facts: physics.virtual!.facts?.(mesh.dim, method),
    space: (arena, opened) =>
      virtualSpace(arena, opened, { ...elements, projector, warpedFaces, stabilisesByCorners }),
  };
}
