version: 1
title: Induced slip
description: Water is injected beside a sealing normal fault, until the pressure lets it slip and the slip weakens it.
physics: poroelasticity
parameters:
  slope: -1/tan(pi/3) # the fault dips at 60°, towards x
  weight: 2400*9.81
gravity: [0, 0, -9.81]
mesh:
  box:
    min: [-1500, -1200, -2600]
    max: [1500, 1200, -1400]
    cells:
      - [{ to: 0, cells: 4, grading: 0.12 }, { cells: 5, grading: 8 }]
      - [{ to: 0, cells: 4, grading: 0.2 }, { cells: 4, grading: 5 }]
      - [{ to: -2100, cells: 5, grading: 0.25 }, { to: -1900, cells: 4 }, { cells: 5, grading: 4 }]
  map: [x + slope*(z + 2000)*(1 - abs(x)/1500), y, z]
  groups:
    aquifer: { cells: abs(z + 2000) < 100 }
    boundingFault: { faces: abs(x - slope*(z + 2000)) < 1e-6 }
flow: { group: aquifer }
materials:
  - { young: 20 GPa, poisson: 0.25, density: 2400 kg/m^3, biot: 0.9 }
  - { permeability: 2 mD, viscosity: 0.5 cP, storage: 1e-10, fluidDensity: 1000 kg/m^3 }
initial:
  pressure: { hydrostatic: 0 }
  stress: [0.62*weight*z, 0.8*weight*z, weight*z]
faults:
  - group: boundingFault
    friction: 0.6
    weakening: { friction: 0.5, distance: 5 mm }
    sealing: true
wells:
  injector: { at: [200, 0], radius: 0.1 m, rate: 1000 m^3/day }
boundaries:
  - { group: [xmin, xmax], displacement: { x: 0 } }
  - { group: [ymin, ymax], displacement: { y: 0 } }
  - { group: zmin, displacement: [0, 0, 0] }
  - { group: zmax, normalTraction: weight*z }
time: { end: 160 day, step: 20 day }
output:
  probes: { atFault: [10, 0, -2000] }
