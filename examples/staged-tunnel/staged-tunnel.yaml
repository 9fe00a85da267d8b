version: 1
title: Digging and lining a tunnel
description: >
  Half of a tunnel 30 m down in weak rock. The rock takes 70% of the load that the excavation sets free, and yields beside the
  opening. Then a concrete lining is placed, which shares the rest.
physics: elasticity
parameters: { radius: 5 m, lining: 40 cm, weight: 22 kN/m^3 }
mesh:
  region:
    outline:
      - { to: [0, -30], name: axis }
      - { to: [50, -30], name: base }
      - { to: [50, 30], name: side }
      - { to: [0, 30], name: ground }
    regions:
      - name: opening
        outline: [[0, -radius], { to: [0, radius], through: [radius, 0] }]
      - name: core
        outline: [[0, lining - radius], { to: [0, radius - lining], through: [radius - lining, 0] }]
    size: 0.5 + 0.25*abs(sqrt(x^2 + y^2) - radius)
    order: 2
  groups:
    lining: { cells: abs(sqrt(x^2 + y^2) - radius + lining/2) < lining/2 }
materials:
  - young: 400 MPa
    poisson: 0.3
    bodyForce: [0, -weight]
    plasticity: { model: mohr-coulomb, cohesion: 120 kPa, frictionAngle: 28, dilationAngle: 10 }
  # These cells go with the core, and come back free of stress.
  - { group: lining, young: 30 GPa, poisson: 0.2, plasticity: { model: none } }
initial:
  stress: [0.6*weight*(y - 30), weight*(y - 30), 0.6*weight*(y - 30)]
boundaries:
  - { group: base, displacement: [0, 0] }
  - { group: [axis, side], displacement: { x: 0 } }
stages:
  - { name: digging, remove: [core, lining], release: 0.7 }
  - { name: lining, add: lining }
time: { end: 2, step: 0.25 }
output:
  probes:
    surface: [0, 30]
    crown: [0, 5]
