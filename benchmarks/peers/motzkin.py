"""The table 0..N of examples/motzkin.toml as CSV, by stepping python-flint polynomials."""

import sys

from flint import fmpz_poly

zero, row = fmpz_poly(), [fmpz_poly([1])]
print("steps,state,coefficients")
for n in range(int(sys.argv[1]) + 1):
    if n:
        row = [
            a + b.left_shift(1) + c for a, b, c in zip([zero, *row], [*row, zero], [*row[1:], zero, zero], strict=True)
        ]
    for level, poly in enumerate(row):
        print(f"{n},{level},{' '.join(map(str, poly.coeffs()))}")
