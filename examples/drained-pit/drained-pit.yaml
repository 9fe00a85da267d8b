version: 1
title: A pit in clay, and its heave
description: >
  Half of a pit 6 m deep is dug in a week, in two lifts. The unloading draws a suction in the clay below, which holds the floor
  down at first. Water seeps in from the ground's surface and from the pit, and the floor goes on rising for months.
physics: poroelasticity
gravity: [0, -9.81]
mesh:
  box: { min: [0, -24], max: [36, 0], cells: [18, 16] }
  groups:
    upper: { cells: x < 10 && y > -3 }
    lower: { cells: x < 10 && y < -3 && y > -6 }
materials:
  - { young: 40 MPa, poisson: 0.3, density: 2000, fluidDensity: 1000 }
  - { permeability: 0.1 mD, viscosity: 1 cP, storage: 2e-10 }
initial:
  pressure: { hydrostatic: 0 }
  stressRatio: 0.7
boundaries:
  - { group: [xmin, xmax], displacement: { x: 0 } }
  - { group: ymin, displacement: [0, 0] }
  # A group of cells stands for the faces that they leave bare.
  - { group: [ymax, upper, lower], pressure: 0 }
stages:
  - { name: first lift, from: 0, remove: upper }
  - { name: second lift, from: 3 day, remove: lower }
  - { name: swelling, from: 7 day }
time: { end: 200 day, step: 1.5 day, growth: 1.6 }
output:
  probes:
    floor: [0, -6]
    below: [1, -12]
