/** Every physics and method gives one answer in any units, at any place, and however its mesh is numbered. */
import { describe, expect, it } from "vitest";
import { readMesh, writeGmsh, writeVtu } from "../../src/formats/index.js";
import { run } from "../../src/index.js";
import { meshOfFrame } from "../../src/model/result.js";
import { pack, unpack } from "../../src/view/report/embedded.js";
import { expectClose, failureOf } from "../support/assertions.js";
import { largestDifference, neutralForm } from "./compare.js";
import { FRAMES, frameOf, meshOf, renumbered } from "./frames.js";
import {
  bent,
  box,
  cornerPoint,
  cornerPointText,
  cutGrid,
  drawing,
  layers,
  network,
  region,
  saddles,
  voronoi,
} from "./meshes.js";
import * as keys from "./models.js";

const { diffusion, system, elasticity, stokes, darcy, poroelasticity, multiphase } = keys;

const [triangles, quadrilaterals] = [bent("triangle", 4, 3), bent("quadrilateral", 6, 4)];
const [tetrahedra, hexahedra] = [bent("tetrahedron", 2, 2, 2), bent("hexahedron", 4, 3, 2)];
const [polygons, polyhedra] = [voronoi(2, 16), voronoi(3, 12)];
const [squares, cubes] = [box("quadrilateral", 4, 4), box("hexahedron", 4, 3, 2)];
const pinchOut = layers(box("quadrilateral", 4, 3));

const method = (choice) => ({ method: choice });
const adapting = (type) => ({ adapt: { tolerance: 0, maxCycles: 3 }, method: { type } });
const sweeping = (scheme) => ({ coupling: { scheme, tolerance: 1e-9 } });

/** With a coarse level even for these small models. */
const AMG = { preconditioner: { type: "amg", coarseSize: 12 } };
/** Around the physics' own preconditioner. */
const GMRES = { method: "gmres" };
const LU = { method: "lu" };

/**
 * A name, a model, and a solver of the other kind than its default. `curved` marks one that follows curves, which
 * a mesh no longer has once it is renumbered.
 */
const TABLE = [
  ["diffusion on a drawn region", diffusion(drawing), AMG],
  ["diffusion on layers that pinch out", diffusion(pinchOut), AMG],
  ["diffusion on a network", diffusion(network("polygon")), AMG],
  ["transport with supg", diffusion(tetrahedra, keys.transport({ stabilization: "supg" })), AMG],
  ["transport on polygons", diffusion(polygons, keys.transport({ stabilization: "upwind" })), AMG],
  ["virtual elements of order 3", diffusion(squares, keys.onFaces(method({ type: "vem", order: 3 }))), AMG],
  ["adaptivity", diffusion(box("triangle", 8, 6), adapting("fem")), AMG],
  ["adaptivity with hanging nodes", diffusion(box("tetrahedron", 2, 2, 1), adapting("vem")), AMG],
  ["a system", system(triangles), AMG],
  ["elasticity", elasticity(hexahedra), AMG],
  ["elasticity of order 2", elasticity(bent("tetrahedron", 4, 2, 2), method({ order: 2 })), AMG],
  ["elasticity on curved cells", elasticity(region(2, 14)), AMG],
  ["elasticity on polyhedra", elasticity(polyhedra), AMG],
  ["elasticity on a refined corner-point grid", elasticity(cornerPoint({ refine: 1 })), AMG],
  ["Mohr–Coulomb", elasticity(quadrilaterals, keys.yielding("mohr-coulomb")), AMG],
  ["Drucker–Prager on polygons", elasticity(polygons, keys.yielding("drucker-prager")), AMG],
  ["finite strain", elasticity(triangles, keys.finiteStrain()), AMG],
  ["a fault", elasticity(cubes, keys.onFaces(keys.fault(true))), GMRES],
  ["Stokes flow", stokes(quadrilaterals), GMRES],
  [
    "a cavity with p1-p1",
    stokes(triangles, (frame) => ({ ...keys.cavity(frame), ...method({ order: 1 }) })),
    GMRES,
  ],
  ["p1-iso-p2", stokes(box("tetrahedron", 2, 1, 1), method({ elements: "p1-iso-p2" })), GMRES],
  ["Stokes flow on polygons", stokes(polygons), GMRES],
  ["mixed elements on warped faces", darcy(saddles, keys.onFaces()), AMG],
  ["mixed elements on a cut grid", darcy(cutGrid, method({ order: 1 })), AMG, "curved"],
  [
    "mixed elements under a map",
    darcy(hexahedra, method({ order: 1, stabilization: "moments" })),
    AMG,
    "curved",
  ],
  [
    "tpfa with wells on edges",
    darcy(cubes, (frame) => ({ ...keys.wellsOnEdges(frame), ...method({ type: "tpfa" }) })),
    AMG,
  ],
  ["mpfa with wells on a corner-point grid", darcy(cornerPoint(), keys.wells(method({ type: "mpfa" }))), AMG],
  ["fractures in 2D", darcy(triangles, keys.fractures()), AMG],
  ["fractures in 3D", darcy(cubes, keys.fractures()), AMG],
  ["Darcy flow on a network", darcy(network("triangle")), AMG],
  ["poroelasticity with wells", poroelasticity(hexahedra, keys.wells()), GMRES],
  ["fixed-stress sweeps", poroelasticity(triangles, sweeping("fixedStress")), AMG],
  ["coupled conjugate gradients", poroelasticity(squares, sweeping("conjugateGradient")), AMG],
  ["explicit coupling", poroelasticity(polygons, { coupling: "explicit" }), AMG],
  ["two phases", multiphase(box("triangle", 4, 3), keys.cellsAcrossContact()), LU],
  ["nonlinear fluxes", multiphase(hexahedra, method({ type: "ntpfa" })), LU],
  ["black oil", multiphase(squares, keys.blackOil()), LU],
  ["two phases in rock that deforms", multiphase(squares, keys.deforming()), GMRES],
];

const SI = frameOf();
const VARIANTS = [
  { frame: "mm, MPa and days on a map" },
  { frame: "tiny numbers", hasOtherSolver: true, isRenumbered: true },
  { frame: "huge numbers", hasOtherSolver: true },
];

function solve(modelIn, frame, solver, seed) {
  const files = { "grid.grdecl": cornerPointText(frame) };
  const model = { ...modelIn(frame), solver: { tolerance: 1e-10, ...solver } };
  if (seed) model.mesh = renumbered(meshOf(model, files), seed);
  return run(model, { files, threads: 1 });
}

describe("the answer is the same in any frame for", () => {
  TABLE.forEach(([name, model, solver, isCurved], row) => {
    it(name, async () => {
      const expected = neutralForm(await solve(model, SI), SI);
      for (const { frame, hasOtherSolver, isRenumbered } of VARIANTS) {
        const seed = isRenumbered && !isCurved && row + 1;
        const found = neutralForm(
          await solve(model, FRAMES[frame], hasOtherSolver && solver, seed),
          FRAMES[frame],
        );
        const { size, where } = largestDifference(found, expected);
        expect(size, `${frame}: ${where}`).toBeLessThan(1e-6);
        expect(found.warnings, frame).toEqual(expected.warnings);
      }
    });
  });
});

describe("what is written", () => {
  it.each(Object.keys(FRAMES))("keeps positions and values, with %s", async (name) => {
    const result = await solve(elasticity(triangles), FRAMES[name]);
    const { points } = result.mesh;
    const { values } = result.frames[0];
    const grid = readMesh(writeVtu(meshOfFrame(result, result.frames[0])), "result.vtu");
    expect(grid.points).toEqual(points);
    expect(grid.pointData.get("stress").values).toEqual(values.stress);
    expect(readMesh(writeGmsh(result.mesh), "mesh.msh").points).toEqual(points);
    const shown = unpack(pack(result));
    expect(shown.mesh.points).toEqual(points);
    for (const field of Object.keys(values)) expectClose(shown.frames[0].values[field], values[field], 1e-7);
  });

  it("tells places on a map apart in a message", async () => {
    const frame = frameOf({ origin: [512_340, 7_123_450] });
    const model = diffusion(squares, { output: { probes: { stray: frame.at(41.25, 3) } } });
    expect((await failureOf(() => solve(model, frame))).message).toMatch("(512381.25, 7123453) is outside");
  });
});
