"""What library.c does, from Python: prints the seconds of one warm call, and a checksum of its result."""

import sys
import time

import exactwalk

walk = exactwalk.load("kbh")
for _ in range(2):
    result = None
    start = time.perf_counter()
    result = walk.probability(int(sys.argv[1]), "upper:0", *sys.argv[2:])
    seconds = time.perf_counter() - start
residue = 0
for number in [result.numerator] if sys.argv[2:] else result.coefficients:
    residue = (3 * residue + number) % 1_000_000_007
print(seconds, residue)
