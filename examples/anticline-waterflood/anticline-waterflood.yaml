version: 1
title: Water flood of an anticline, from a deck
description: >
  An Eclipse-format deck of black oil under a small gas cap, with rock added around it. Two wells produce for a year and
  the ground sinks; then water injected on the flanks lifts it again. The plots have the deck's summary vectors.
deck: ANTICLINE.DATA
parameters: { weight: 2300 * 9.80665 }
mesh:
  burden: { over: { layers: 2 }, under: { thickness: 1 km, layers: 1 }, side: { width: 3 km, layers: 2 } }
materials:
  - { young: 8 GPa, poisson: 0.3, density: 2300 kg/m^3 }
  - { group: reservoir, young: 0.9 GPa, poisson: 0.25 }
initial:
  stress: [0.75*weight*z, 0.75*weight*z, weight*z]
boundaries:
  - { group: [bottom, sides], displacement: [0, 0, 0] }
output:
  probes: { ground: [975, 675, 0] }
