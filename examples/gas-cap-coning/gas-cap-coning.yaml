version: 1
title: Gas and water cone into an oil rim
description: >
  A section through a fold, per metre of a horizontal well. The well draws oil from between a gas cap and an aquifer,
  and pulls the gas down and the water up until both break in. As the pressure falls, gas also comes out of the oil.
physics: multiphase
method: { type: ntpfa }
mesh:
  box: { min: [-400, 0], max: [400, 60], cells: [41, 12], cell: quadrilateral }
  map: [x, y - 2100 + 70*exp(-(x/300)^2)]
gravity: [0, -9.81]
fluids:
  water: { density: 1030, viscosity: 0.5 cP, compressibility: 4e-5 /bar, referencePressure: 200 bar }
  oil:
    density: 860
    live:
      - { dissolvedGas: 25, table: [[50 bar, 1.11, 2.2 cP]] }
      - { dissolvedGas: 100, table: [[200 bar, 1.31, 1.1 cP], [300 bar, 1.29, 1.25 cP]] }
  gas:
    density: 0.85
    table: [[50 bar, 0.024, 0.014 cP], [120 bar, 0.0093, 0.016 cP], [300 bar, 0.004, 0.026 cP]]
curves:
  water:
    residuals: [0.2, 0.15]
    endPoints: [0.5, 0.9]
    relativePermeability: { model: corey, exponents: [3, 2] }
    capillaryPressure: { model: van-genuchten, pressure: 0.05 bar, n: 3 }
  gas: { residuals: [0.03, 0.1] }
equilibrium: { datum: -1995, pressure: 200 bar, gasContact: -1995, waterContact: -2028 }
materials:
  - { porosity: 0.22, permeability: [300 mD, 60 mD], rockCompressibility: 5e-5 /bar }
boundaries:
  - { group: [xmin, xmax], waterInflow: 4 mm/day }
wells:
  producer: { at: [0, -2008], radius: 0.1, oilRate: -0.45 m^2/day, bottomHolePressure: 150 bar }
time: { end: 2 year, step: 2 day, report: 1 month, adaptive: true }
output:
  probes:
    aboveWell: [0, -2002]
    belowWell: [0, -2018]
