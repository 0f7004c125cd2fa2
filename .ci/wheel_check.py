"""The installed wheel does the main job on its own GMP, beside those of gmpy2 and python-flint."""

import re
import shutil
from importlib.metadata import files
from pathlib import Path

import flint
import gmpy2

import exactwalk

assert not any(map(shutil.which, ("cc", "gcc", "clang")))
assert any(file.match("licenses/gmp/*GPL*") or file.match("licenses/gmp/COPYING*") for file in files("exactwalk"))

walk = exactwalk.load("kbh")
walk.write_table("table.csv", range(301))
assert Path("table.csv").read_bytes().count(b"\n") == 45750
Path("table.csv").unlink()
polynomial = walk.probability(5000, 0)
value = flint.fmpz_poly(list(map(int, polynomial.coefficients)))(flint.fmpq(1, 3))
assert gmpy2.mpq(int(value.p), int(value.q)) == walk.probability(5000, 0, flint.fmpq(1, 3))

copies = set(re.findall(r"([^/]+)/libgmp[-.]", Path("/proc/self/maps").read_text()))
assert copies == {"exactwalk.libs", "gmpy2.libs", "python_flint.libs"}, copies
