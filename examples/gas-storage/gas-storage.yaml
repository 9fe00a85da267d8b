version: 1
title: Seasonal gas storage in a weak sand
description: >
  A horizontal well fills a shallow sand each summer and draws it down each winter. In the first filling the sand yields, since
  the gas takes the overburden off it while its sides stay confined. The ground keeps part of that heave, and the second
  year's cycle is elastic. Half of a vertical section is solved.
physics: poroelasticity
parameters:
  weight: 17 kN/m^3
  water: 10 kN/m^3
mesh:
  box:
    min: [0, -2000]
    max: [3000, 0]
    cells:
      - [{ to: 600, cells: 20 }, { cells: 12, grading: 16 }]
      - [{ to: -450, cells: 9, grading: 0.04 }, { to: -400, cells: 4 }, { cells: 8, grading: 5 }]
  groups:
    sand: { cells: x < 600 && abs(y + 425) < 25 }
flow: { group: sand }
materials:
  - young: 2 GPa
    poisson: 0.25
    bodyForce: [0, -weight]
    plasticity: { model: mohr-coulomb, cohesion: 0.6 MPa, frictionAngle: 25, dilationAngle: 5 }
  - group: sand
    permeability: 200 mD
    viscosity: 0.015 cP
    storage: 5e-8 # the porosity over the gas's pressure
    plasticity: { cohesion: 0.16 MPa }
initial:
  stress: [1.1*weight*y, weight*y, 1.1*weight*y]
  pressure: "x < 600 && abs(y + 425) < 25 ? 425*water : -water*y"
wells:
  store:
    at: [15, -420]
    radius: 0.1 m
    bottomHolePressure: 6.6 MPa
    schedule:
      - { from: 180 day, bottomHolePressure: 3.5 MPa }
      - { from: 360 day, bottomHolePressure: 6.6 MPa }
      - { from: 540 day, bottomHolePressure: 4.25 MPa }
boundaries:
  - { group: [xmin, xmax], displacement: { x: 0 } }
  - { group: ymin, displacement: [0, 0] }
time: { end: 720 day, step: 30 day }
output:
  probes:
    ground: [0, 0]
    sand: [100, -420]
  lines:
    ground: { from: [0, 0], to: [3000, 0] }
