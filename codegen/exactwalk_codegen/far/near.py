"""Numbers with an exact part, so that a value at a tie or exponentially near one can be rounded."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from flint import arb, ctx, fmpq, fmpz

from exactwalk_model.numbers import decimal_text

_ROUNDS = 4  # of doubling the precision
_MOST_SHIFT = 100_000  # digits between the point and a tie that is looked into


class Undecided(ArithmeticError):
    """The balls do not settle it, as with a zero or a tie that comes of cancellation."""


@dataclass(frozen=True)
class Near:
    """exact + rest, where the rest is a ball with a precision of its own."""

    exact: Any = field(default_factory=fmpq)
    rest: Any = field(default_factory=arb)

    @property
    def ball(self) -> Any:
        return self.rest + self.exact

    def __bool__(self) -> bool:
        """False only if it is known to be zero."""
        return self.exact != 0 or not self.rest.is_zero()

    def __add__(self, other: "Near") -> "Near":
        return Near(self.exact + other.exact, self.rest + other.rest)

    def __sub__(self, other: "Near") -> "Near":
        return Near(self.exact - other.exact, self.rest - other.rest)

    def __mul__(self, other: "Near") -> "Near":
        return Near(self.exact * other.exact, self.rest * other.ball + other.rest * self.exact)

    def __truediv__(self, other: "Near") -> "Near":
        if not abs(other.rest) < abs(arb(other.exact)):
            return Near(rest=self.ball / other.ball) if self or other.ball.contains(0) else self
        return self * Near(1 / other.exact, -other.rest / (other.ball * other.exact))


def power(base: Any, exponent: int) -> Near:
    """Of a rational; exact while that is short."""
    if abs(base) == 1 or not base or not exponent:
        return Near(base ** (exponent and 2 - exponent % 2))
    return Near(base**exponent) if abs(exponent) * base.height_bits() < 4096 else Near(rest=arb(base) ** exponent)


def rounded(value: Callable[[], Near | None], digits: int, spare_bits: int) -> str | None:
    """As numbers.rounded_text would give it. `value` is called at rising precisions, and may say there is none."""
    for doublings in range(_ROUNDS):
        with ctx.workprec((int(3.33 * digits) + spare_bits + 60) << doublings):
            if (found := value()) is None:
                return None
            if text := _text(found, digits) if found else "0":
                return text
    raise Undecided


def _text(value: Near, digits: int) -> str | None:
    ball = value.ball
    if not ball.is_finite() or ball.rel_accuracy_bits() < 3.33 * digits + 8:
        return None
    sign = 1 if ball > 0 else -1
    # At a power of ten either exponent gives the same digits.
    exponent = int((abs(ball).log() / arb(10).log()).mid().floor().unique_fmpz())
    shift = digits - 1 - exponent
    scaled = abs(ball) * arb(10) ** shift + fmpq(1, 2)
    kept = above = scaled.upper().floor().unique_fmpz()
    if not scaled > above:
        if abs(shift) > digits + _MOST_SHIFT:
            return None
        excess = sign * value.rest + (sign * value.exact - (above - fmpq(1, 2)) / fmpq(10) ** shift)
        if excess.contains(0) and not excess.is_zero():
            return None
        kept = above - int(above % 2 if excess.is_zero() else excess < 0)
    if not fmpz(10) ** (digits - 1) <= kept <= fmpz(10) ** digits:
        return None
    return "-" * (sign < 0) + decimal_text(str(kept), exponent, digits)
