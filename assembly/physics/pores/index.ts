export { integratePores, poreScratch, pressureAtPoints } from "./divergence";
export { addPatchPenalties } from "./patches";
export { addStressLoad, recoverGivenStress } from "./stress";
