"""Far coefficients of 1 / D by halving the index: 1 / D(z) = D(-z) / V(z^2), as Bostan and Mori do, in balls."""

from functools import lru_cache
from typing import Any

from flint import arb, arb_poly, ctx, fmpz

from exactwalk_model import waiting

_QUIET_DEGREE = 200


def coefficient(top: Any, bottom: Any, index: int) -> Any:
    """Of top / bottom, where the top has the lower degree. Close roots cost a few bits each, which are added."""
    extra, wanted = 3 * len(bottom) + 64, ctx.prec
    while True:
        with ctx.workprec(wanted + extra):
            terms = _window(tuple(bottom.coeffs()), index, ctx.prec) if top else []
            found = sum((c * term for c, term in zip(top.coeffs(), terms, strict=False)), arb())
        if found.rel_accuracy_bits() >= wanted or extra > 12 * len(bottom) + 1000:
            return found
        extra *= 2


@lru_cache(maxsize=8)  # most states of a walk have one denominator
def _window(bottom: tuple[Any, ...], index: int, _precision: int) -> list[Any]:
    """The coefficients up to the index, the last first."""
    length = len(bottom)
    report = waiting.report if length > _QUIET_DEGREE else lambda _: None
    even, odd = (list(map(arb, bottom[parity::2])) for parity in (0, 1))
    rounds = []
    while index:
        report(f"halving the step count, {index.bit_length()} times more")
        first, second = arb_poly(even), arb_poly(odd)
        rounds.append((first, second, index % 2))
        squared = _pruned((first * first - (second * second).left_shift(1)).coeffs())
        even, odd, index = squared[::2], squared[1::2], index // 2
    found = [arb()] * length + [1 / even[0]]  # one more than is needed, the last last
    for done, (first, second, parity) in enumerate(reversed(rounds)):
        report(f"doubling the step count, {len(rounds) - done} times more")
        series, half = arb_poly(found), length // 2 + 1
        evens, odds = series * first, series * second
        both = [c for i in range(length - half, length + 1) for c in (evens[i], -odds[i])]
        found = both[len(both) - 2 + parity - length :][: length + 1]
    report(None)
    return found[:0:-1]


def _pruned(coefficients: list[Any]) -> list[Any]:
    """A coefficient that is negligible beside the largest root's powers keeps only its size, which is quicker."""
    sizes = [_bits(c) for c in coefficients]
    slope = max(((size - sizes[0]) // i for i, size in enumerate(sizes) if i and size is not None), default=0)
    slope -= len(sizes).bit_length()
    return [
        arb(0, c.abs_upper()) if size is not None and size < sizes[0] + slope * i - ctx.prec else c
        for i, (c, size) in enumerate(zip(coefficients, sizes, strict=True))
    ]


def _bits(ball: Any) -> Any:
    mantissa, exponent = ball.abs_upper().man_exp()
    return fmpz(mantissa.bit_length()) + exponent if mantissa else None
