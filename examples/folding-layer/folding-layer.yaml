version: 1
title: Folding of a stiff bed
description: >
  A bed in rock that is 80 times softer is shortened by a quarter. It buckles at a few percent, from a slight waviness, and
  grows into folds with steep limbs.
physics: elasticity
deformation: finite
parameters: { shortening: 0.25, length: 30 m }
mesh:
  box: { min: [0, -5], max: [length, 5], cells: [32, 10] }
  # The two rows in the middle are the bed, 1 m thick. Those beyond grow thicker.
  map: [x, "0.5*y*(1 + 0.2*max(0, abs(y) - 1)^1.5) + 0.05*cos(4*pi*x/length)"]
  groups:
    bed: { cells: abs(y) < 0.5 }
method: { order: 2 }
materials:
  - { young: 100 MPa, poisson: 0.4 }
  - { group: bed, young: 8 GPa, poisson: 0.25 }
boundaries:
  - { group: xmin, displacement: { x: 0 } }
  - { group: xmax, displacement: { x: -shortening*length*t } }
  - { group: ymin, displacement: { y: 0 } }
time: { end: 1, step: 0.1 }
output:
  probes:
    crest: [15, 0.05]
    trough: [7.5, -0.05]
