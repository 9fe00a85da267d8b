/** The pressure of the mixture element, which has the nodes and the basis of the displacement. */
import { cellPosition } from "../../../mesh/geometry.js";
import { cellCount } from "../../../mesh/mesh.js";
import { DisjointSets } from "../../../runtime/disjoint-sets.js";
import { notSolved } from "../../../runtime/errors.js";
import { formatPoint } from "../../../runtime/wording.js";
import { valuesInCells } from "../../../spaces/cells/centres.js";
import { Coefficient } from "../../../spaces/coefficient.js";
import { Constraints } from "../../../spaces/constraints.js";
import { loadTerm } from "../../../spaces/load.js";
import { type Layout, SCALAR } from "../../../spaces/source.js";
import { nodesPerCell, type Space } from "../../../spaces/space.js";
import { GRAVITY } from "../../darcy/flow.js";
import { operatorTerms } from "../../operator.js";
import type { LinearProblem } from "../../physics.js";
import { type FlowRegion, materialIn } from "../region.js";

const AXES = 3;

/** Its coefficients have one value in each open cell, and are zero in the others. */
export interface NodalFlow extends Pick<
  LinearProblem,
  "size" | "stiffness" | "loads" | "exchanges" | "describeGroup"
> {
  readonly constraints: Constraints;
  /** With the nodes of no open cell. */
  readonly fixed: Uint8Array;
  readonly mobility: Coefficient;
  readonly biot: Coefficient;
  /** The velocity that gravity drives. */
  readonly drift?: Coefficient;
}

/** A scalar as a vector along one axis. */
export function alongAxis({ layers, options }: Coefficient, axis: number): Coefficient {
  const filling = Array.from({ length: AXES }, (_, i) => (i === axis ? 0 : -1));
  return new Coefficient(layers, {
    ...options,
    layout: { components: AXES, fillings: new Map([[1, filling]]) },
  });
}

function overMesh({ whole, open }: FlowRegion, inOpen: Float64Array): Coefficient {
  const components = inOpen.length / open.length;
  const values = new Float64Array(components * cellCount(whole.mesh));
  open.forEach((cell, i) =>
    values.set(inOpen.subarray(i * components, (i + 1) * components), cell * components),
  );
  const layout: Layout =
    components === 1
      ? SCALAR
      : { components, fillings: new Map([[components, [...Array(components).keys()]]]) };
  return new Coefficient([{ source: { type: "cells", data: { components, values } }, path: ["materials"] }], {
    layout,
  });
}

/** Flags the nodes of no open cell. Throws with status 3 if some open cells are cut off from every node that is `fixed`. */
function dryNodes(space: Space, { permeability }: FlowRegion, fixed: Uint8Array): Uint8Array {
  const sets = new DisjointSets(space.nodeCount + 1);
  const cellOfNode = new Int32Array(space.nodeCount).fill(-1);
  for (const block of space.blocks) {
    const [nodes, perCell] = [block.nodes.view, nodesPerCell(block)];
    nodes.forEach((node, i) => {
      const cell = block.cells[Math.floor(i / perCell)];
      if (!(permeability[cell] > 0)) return;
      cellOfNode[node] = cell;
      sets.join(node, nodes[i - (i % perCell)]);
      if (fixed[node]) sets.join(node, space.nodeCount);
    });
  }
  const { of } = sets.labels();
  const cutOff = cellOfNode.find((cell, node) => cell >= 0 && of[node] !== of[space.nodeCount]);
  if (cutOff === undefined) return Uint8Array.from(cellOfNode, (cell) => Number(cell < 0));
  throw notSolved(
    `the fluid at ${formatPoint(cellPosition(space.input, cutOff))} is cut off from every pressure condition, so a steady flow leaves its pressure open. Give a pressure on a boundary.`,
    ["boundaries"],
  );
}

export async function nodalFlowOf(region: FlowRegion): Promise<NodalFlow> {
  const { whole, open } = region;
  const { space, mesh, option, prescriptions, faceConditions } = whole;
  const sample = (value: Coefficient): Promise<Float64Array> =>
    valuesInCells(space.arena, mesh, value, { cells: open });
  const viscosity = await sample(whole.material("viscosity"));
  const permeability = await sample(materialIn(whole, "permeability", open));
  const entries = permeability.length / open.length;
  const mobility = permeability.map((value, i) => value / viscosity[Math.floor(i / entries)]);

  const gravity = option("gravity", GRAVITY);
  let drift: Float64Array | undefined;
  if (gravity) {
    const [g, density] = [await sample(gravity), await sample(materialIn(whole, "fluidDensity", open))];
    drift = g.map((own, i) => {
      const cell = Math.floor(i / AXES);
      if (entries === 1) return density[cell] * mobility[cell] * own;
      return (
        density[cell] * [0, 1, 2].reduce((sum, j) => sum + mobility[AXES * i + j] * g[AXES * cell + j], 0)
      );
    });
  }

  const isOpen = overMesh(region, new Float64Array(open.length).fill(1));
  const constraints = new Constraints(space, 1, prescriptions("pressure"));
  const dry = dryNodes(space, region, constraints.fixed);
  const operator = {
    diffusivity: overMesh(region, mobility),
    reaction: overMesh(region, await sample(whole.material("reaction"))),
  };
  const scalar = { size: 1, factor: isOpen };
  return {
    size: 1,
    stiffness: operatorTerms(space, space.blocks, operator),
    loads: [
      { term: loadTerm(space.blocks, whole.material("source"), scalar) },
      ...faceConditions("inflow").map(({ group, blocks, value }) => ({
        group,
        term: loadTerm(blocks, value, scalar),
      })),
    ],
    exchanges: [],
    describeGroup: ([reaction], [load]) => ({ inflow: reaction + load }),
    constraints,
    fixed: dry.map((flag, node) => flag | constraints.fixed[node]),
    mobility: operator.diffusivity,
    biot: overMesh(region, await sample(whole.material("biot"))),
    drift: drift && overMesh(region, drift),
  };
}
