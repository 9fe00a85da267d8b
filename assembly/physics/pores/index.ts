export { integratePores, poreScratch, pressureAtPoints } from "./divergence";
export { addPatchPenalties } from "./patches";
export { addStressLoad, recoverGivenStress } from "./stress";
export { lawAtPoints, lawInCells, scaleFluxes } from "./permeability";
export { addSwelling, swellingScratch } from "./swelling";
