version: 1
title: A field study of subsidence
description: >
  Two wells drain a faulted sand for eight years, and water is put back from the fifth. The corner-point grid holds the
  sand alone, and the program adds the rock around it. The report maps the subsidence and draws the stress paths.
physics: poroelasticity
gravity: [0, 0, -9.81]
mesh:
  file: sand.grdecl
  burden:
    over: { layers: 4, grading: 3 }
    under: { thickness: 3 km, layers: 2 }
    side: { width: 4 km, layers: 3 }
flow: { group: reservoir }
materials:
  - { young: 8 GPa, poisson: 0.3, density: 2300 kg/m^3, fluidDensity: 1000 kg/m^3, viscosity: 1 cP }
  - group: reservoir
    young: 1.5 GPa
    poisson: 0.2
    permeability: { field: PERM }
    storage: { field: PORO, scale: 1e-9 } # times the fluid's compressibility
boundaries:
  - { group: bottom, displacement: [0, 0, 0] }
  - { group: sides, displacement: { x: 0, y: 0 } }
initial:
  pressure: { hydrostatic: 1 bar }
  stress: [0.75*2300*9.81*z, 0.75*2300*9.81*z, 2300*9.81*z]
wells:
  west: { at: [1350, 1350], radius: 0.1 m, rate: -1800 m^3/day, bottomHolePressure: 50 bar }
  east:
    path: [[2900, 1000, -1380], [3300, 1700, -1600]]
    radius: 0.1 m
    schedule: [{ from: 1 year, rate: -700 m^3/day, bottomHolePressure: 50 bar }]
  injector:
    at: [450, 1950]
    radius: 0.1 m
    schedule: [{ from: 5 year, rate: 1500 m^3/day, bottomHolePressure: 220 bar }]
time: { end: 8 year, step: 1 year }
output:
  probes:
    ground: [1900, 1350, 0]
    caprock: [1650, 1350, -1330]
    sand: [1650, 1350, -1435]
    flank: [3450, 1350, -1550]
