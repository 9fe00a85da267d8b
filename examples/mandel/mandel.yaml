version: 1
title: Mandel's slab
description: A quarter of a wet slab between rigid plates. As its side drains and softens, the core takes more of the load, and its pressure rises before it falls.
physics: poroelasticity
mesh:
  box: { min: [0, 0], max: [100, 20], cells: [60, 8] }
materials:
  - { young: 100 MPa, poisson: 0.2, permeability: 100 mD, viscosity: 1 cP }
boundaries:
  - { group: xmin, displacement: { x: 0 } }
  - { group: ymin, displacement: { y: 0 } }
  - { group: ymax, rigidPlate: { y: -100 MN/m } }
  - { group: xmax, pressure: 0 }
time: { end: 10 day, step: 10 min, growth: 1.2, maxStep: 12 h, theta: 0.5 }
output:
  probes: { core: [0, 0], side: [90, 0] }
  lines: { across: { from: [0, 10], to: [100, 10] } }
