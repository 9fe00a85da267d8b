export { anchorPressures, storeInCells, surveyCells } from "./balance";
export { fluidScratchBytes, describeCells, findCellSaturations } from "./cells";
export { lawScratchBytes, shrinkageAt, solubilityAt } from "./fluids";
export { addTwoPointFluxes, findHalfConductances } from "./two-point";
export { updateCells } from "./update";
export { addNonlinearFluxes, blockStillPhases, nonlinearScratchBytes } from "./nonlinear";
export { addConnection, findRates, findResponse, flowsBytes } from "./wells";
