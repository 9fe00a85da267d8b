/** Every method and preconditioner. Adding one is a new file and a line here. */
import { block } from "./blocks/block.js";
import { fieldSplit } from "./blocks/field-split.js";
import { methods, preconditioners } from "./catalogue.js";
import { coarseCorrection, deflation } from "./deflation/parts.js";
import { directMethods, directPreconditioners } from "./direct/parts.js";
import { schur } from "./domains/schur.js";
import { schwarz } from "./domains/schwarz.js";
import { substructuring } from "./domains/substructuring.js";
import { approximateInverse } from "./factors/inverse.js";
import { ic, ic0, ilu, ilu0, milu } from "./factors/level.js";
import { ict, ilus, ilut } from "./factors/threshold.js";
import { bicg } from "./krylov/bicg.js";
import { bicgstab } from "./krylov/bicgstab.js";
import { cg } from "./krylov/cg.js";
import { fom, gmres } from "./krylov/gmres.js";
import { idr } from "./krylov/idr.js";
import { cr, minres } from "./krylov/minres.js";
import { richardson, stationary } from "./krylov/richardson.js";
import { amg } from "./multigrid/amg.js";
import { classicalAmg } from "./multigrid/classical.js";
import { displacementDecomposition } from "./multigrid/components.js";
import { geometric, superCoarsening } from "./multigrid/geometric.js";
import { multiscale } from "./multigrid/multiscale.js";
import { cpr } from "./preconditioners/cpr.js";
import { solver } from "./preconditioners/nested.js";
import { none } from "./preconditioners/none.js";
import { chebyshev } from "./relaxation/chebyshev.js";
import { gaussSeidel, jacobi, sor, ssor } from "./relaxation/relaxation.js";
import { richardsonSweeps } from "./relaxation/repeat.js";

methods.add(cg, cr, minres);
methods.add(gmres, fom);
methods.add(bicg, bicgstab, idr);
methods.add(richardson, ...[jacobi, gaussSeidel, sor, ssor, chebyshev].map(stationary));

preconditioners.add(none, solver, block, cpr, fieldSplit);
preconditioners.add(richardsonSweeps, jacobi, gaussSeidel, sor, ssor, chebyshev);
preconditioners.add(ic0, ic, ict);
preconditioners.add(ilu0, ilu, milu, ilut, ilus);
preconditioners.add(approximateInverse);
preconditioners.add(schwarz, substructuring, schur);
preconditioners.add(deflation, coarseCorrection);

preconditioners.add(amg, classicalAmg, geometric, superCoarsening, displacementDecomposition, multiscale);

methods.add(...directMethods);
preconditioners.add(...directPreconditioners);

export { methods, preconditioners };
