/** Two columns of two cells, 10 × 20 × 2 each; the second lies 1 deeper. */
export const FAULTED = `-- it's a comment / with a slash
SPECGRID
2 1 2 1 F / the rest isn't read
COORD
0 0 0 0 0 9   10 0 0 10 0 9   20 0 0 20 0 9
0 20 0 0 20 9   10 20 0 10 20 9   20 20 0 20 20 9 /
ZCORN
2*100 2*101 2*100 2*101
2*102 2*103 2*102 2*103 -- first layer
2*102 2*103 2*102 2*103
2*1.04D2 2*105 2*104 2*105/
PORO
0.1 0.2 2*0.3 /
`;

export const BLOCKS = `RUNSPEC
TITLE
GRID
DIMENS
3 2 2 /
FIELD
OIL
START
1 'JAN' 2020 /
GRID
INIT
DXV
10 20 30 /
DY
12*5 /
DZ
6*1 6*2 /
TOPS
6*1000 /
`;
