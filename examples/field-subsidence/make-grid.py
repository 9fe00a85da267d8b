"""Writes sand.grdecl: a domed sand of three beds, cut by a normal fault, whose lowest bed pinches out to the east."""
from itertools import groupby
from math import exp, pi, sin
from pathlib import Path
from textwrap import fill

NX, NY, NZ = 14, 9, 3
LENGTH, WIDTH = 4200, 2700
FAULT = 8  # the row of pillars that the fault follows
BEDS = ((0.24, 300), (0.15, 40), (0.21, 150))  # porosity, and permeability in mD


def pillar(i, j):
    x, y = LENGTH * i / NX, WIDTH * j / NY
    x += 250 * sin(pi * i / NX) * (j / NY - 0.5)
    lean = 120 * sin(pi * i / NX)
    return [x - lean, y, 1200, x + lean, y, 1800]


def depth(i, j, k, is_dropped):
    x, y = i / NX, j / NY
    top = 1550 - 160 * exp(-(((x - 0.45) / 0.35) ** 2) - ((y - 0.5) / 0.45) ** 2)
    throw = 70 * sin(pi * (0.15 + 0.7 * y)) * (NX - i) / (NX - FAULT) if is_dropped else 0
    return top + throw + sum([35, 20, min(35, max(0, 120 * (0.8 - x)))][:k])


def is_active(i, j, k):
    is_inside = ((i + 0.5) / NX - 0.5) ** 2 + ((j + 0.5) / NY - 0.5) ** 2 < 0.3
    return is_inside and round(depth(i, j, k + 1, False)) > round(depth(i, j, k, False))


def keyword(name, values):
    runs = [(len(list(run)), value) for value, run in groupby(values)]
    return f"{name}\n{fill(' '.join(f'{n}*{value}' if n > 1 else str(value) for n, value in runs), 120)} /\n\n"


cells = [(i, j, k) for k in range(NZ) for j in range(NY) for i in range(NX)]
corners = [(i, j, k) for k in range(2 * NZ) for j in range(2 * NY) for i in range(2 * NX)]
Path(__file__).with_name("sand.grdecl").write_text(
    f"-- Made by make-grid.py.\nSPECGRID\n{NX} {NY} {NZ} 1 F /\n\n"
    + keyword("COORD", [round(value) for j in range(NY + 1) for i in range(NX + 1) for value in pillar(i, j)])
    + keyword("ZCORN", [round(depth((i + 1) // 2, (j + 1) // 2, (k + 1) // 2, i // 2 >= FAULT)) for i, j, k in corners])
    + keyword("ACTNUM", [int(is_active(*cell)) for cell in cells])
    + keyword("PORO", [BEDS[k][0] for _, _, k in cells])
    + keyword("PERMX", [BEDS[k][1] for _, _, k in cells])
    + keyword("PERMY", [BEDS[k][1] for _, _, k in cells])
    + keyword("PERMZ", [BEDS[k][1] // 10 for _, _, k in cells])
)
