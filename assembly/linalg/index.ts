export * from "./vector";
export * from "./product";
export * from "./folded";
export * from "./structure";
export * from "./transposition";
export * from "./symmetry";
export * from "./diagonal";
export * from "./split";
export * from "./sweep";

export { gatherRange, scatterRange } from "./blocks/range";
export * from "./blocks/pieces";
export * from "./blocks/multiply";
export * from "./blocks/columns";

export * from "./dense/lu";
export { denseQrFactor, multiplyByReflections, solveUpperTriangle } from "./dense/qr";
export * from "./dense/eigen";

export * from "./factors/level";
export * from "./factors/threshold";
export * from "./factors/inverse";
export * from "./domains/gather";
export * from "./deflation/neighbours";
export * from "./deflation/roundoff";
export * from "./domains/neumann";

export { krylovBytes, krylovPrepare } from "./krylov/state";
export * from "./krylov/cg";
export * from "./krylov/gmres";
export * from "./krylov/bicgstab";
export * from "./krylov/bicg";
export * from "./krylov/cr";
export * from "./krylov/minres";
export * from "./krylov/idr";
export * from "./krylov/richardson";

export { diagonalNorms, gradeConnections } from "./multigrid/strength";
export * from "./multigrid/evolution";
export * from "./multigrid/energy";
export * from "./multigrid/clusters";
export * from "./multigrid/supervariables";
export * from "./multigrid/aggregate";
export * from "./multigrid/tentative";
export * from "./multigrid/prolongation";
export * from "./multigrid/galerkin";
export * from "./multigrid/loose-rows";
export * from "./multigrid/restriction";
export * from "./multigrid/folded-sweep";
export * from "./multigrid/classical";
export { countGridTransfer, fillGridTransfer } from "./multigrid/grid";
export * from "./multigrid/multiscale";

export { unitePatterns } from "./graph/graph";
export * from "./graph/minimum-degree";
export * from "./graph/bisect";

export { buildEliminationTree, deferZeroDiagonals } from "./direct/tree";
export { frontRecordBytes } from "./direct/front";
export { runRecordBytes } from "./direct/state";
export * from "./direct/supernodes";
export * from "./direct/plan";
export * from "./direct/factor";
export * from "./direct/substitute";
export * from "./direct/scale";
export * from "./direct/matching";
export * from "./pressure";
