"""The coefficient of y^N in f = Q^M G, by Cauchy's integral on a circle near the saddle point.

Q is 1 + s y + p y^2 and not constant. G is rational, and has no pole at 0 or at a root of Q. Both are real.

Take a circle |y| = r, and a margin m for which G has no pole in the annulus r e^-m <= |y| <= r e^m. Write c[j] for the
Laurent coefficients of f in that annulus, and max(R) for a bound on |f| where |y| = R.

1. By the residue theorem, the coefficient is c[N] less the residues of f / y^(N + 1) at the poles inside the circle.
2. The mean of f / y^N over K equally spaced points of the circle is the sum of c[N + l K] r^(l K) over all integers l.
3. Cauchy's inequality |c[j]| <= max(R) R^-j, on the outer edge R = r e^m, bounds the terms with l > 0 in sum by
   max(R) R^-N / (e^(m K) - 1). The same on the inner edge bounds those with l < 0. This is the error of aliasing.
4. The points at which |Q|^2 is below a threshold are left out. Each has |f| <= threshold^(M / 2) max |G|, and so that
   times r^-N bounds what they add to the mean.

This holds for any r, m, K and threshold. They are chosen so that the errors are about 2^-precision of the largest
point. Near the saddle point the coefficient is not much smaller than that, and a few hundred points are left.
"""

from collections.abc import Iterator
from itertools import count
from math import ceil

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly

from .near import Near, power
from .rational_function import LocatedPole, RationalFunction, Y, value_at

# In margins, the least distance from log r to the logarithm of a pole's modulus. Correctness needs more than 1, so that
# the annulus has no pole. The excess keeps |G| moderate on its edges.
_POLE_CLEARANCE = 1.25

# The others bear only on speed, and on how narrow the ball is.
_RADIUS_STEP = 1.3  # in margins, between the values of log r that are tried; one step clears a pole at the saddle
_ALIASING_PER_BIT = 0.7  # just above log 2: with m K = 0.7 precision, e^(-m K) is below 2^-precision
_ALIASING_SPARE = 30  # is added to m K, since |f| is larger on the edges than on the circle
_THRESHOLD_PER_BIT = 1.4  # just above 2 log 2: at the threshold, |Q|^M is 2^-precision of its greatest value
_RUN = 32  # so many points in a row are taken without a look at their size
_REUSE = 12  # a circle serves for another N while the two differ by at most so many times 1 / m
_LEAST_MARGIN = 2.0**-26  # the margin is about M^(-1/2), and so this suits any M up to 10^15
_SEARCH_WIDTH = 40.0  # the search for log r goes so far beyond the bits of Q's coefficients
_FLOAT_RESOLUTION = 1e-14  # the relative width at which a bisection in floats must end


class Integrand:
    """The pair Q and G, with bounds for their size on circles about 0."""

    def __init__(self, quadratic: fmpq_poly, function: RationalFunction) -> None:
        self.quadratic, self.function = quadratic, function
        self._circles: dict[int, _Contour] = {}  # the latest at each precision

    def coefficient(self, exponent: int, index: int, ratio: fmpq, ratio_exponent: int) -> Near:
        """Returns ratio^ratio_exponent times the coefficient of y^index in Q^exponent G, for a positive exponent.

        The power of the ratio is taken here since it often cancels that of a pole, whose residue then stays exact.
        """
        circle = self._circles.get(ctx.prec)
        if circle is None or not circle.suits(exponent, index):
            circle = self._circles[ctx.prec] = _Contour(self, exponent, index)
        total = Near(rest=circle.laurent_coefficient(index) * arb(ratio) ** ratio_exponent)
        for pole in circle.inside:
            total -= self._residue(pole, exponent, index, ratio, ratio_exponent)
        return total

    def _residue(self, pole: LocatedPole, exponent: int, index: int, ratio: fmpq, ratio_exponent: int) -> Near:
        """Returns the real part of the residue of ratio^k Q^M G / y^(N + 1); the imaginary parts cancel in pairs.

        The large factor ratio^k Q^M / y^(N + 1) is taken as (Q / y)^M y^(M - N - k - 1) (ratio y)^k. For a weight that
        neither grows nor shrinks exponentially, each of these has the base 1 or -1, or a small exponent.
        """
        place, order = pole
        powers = [(self.quadratic, exponent), (Y, -index - 1)]
        left_over = exponent - index - ratio_exponent - 1
        if isinstance(place, acb):
            ball = self.function.residue(place, order, powers) * (value_at(self.quadratic, place) / place) ** exponent
            return Near(rest=(ball * place**left_over * (place * ratio) ** ratio_exponent).real)
        found = Near(self.function.residue(place, order, powers)) * power(self.quadratic(place) / place, exponent)
        return found * power(place, left_over) * power(ratio * place, ratio_exponent)

    def quadratic_bound(self, radius: arb, low: arb | int = -1, high: arb | int = 1) -> arb:
        """Returns an upper bound for |Q(y)|^2 where |y| is the radius, and the cosine c of arg y is in [low, high].

        With b = s radius and a = p radius^2, |Q|^2 = (b + (1 + a) c)^2 + (1 - a)^2 (1 - c^2). That is a parabola in c
        with the leading coefficient 4 a. So it is greatest at an end, or, if p is negative, perhaps at its vertex.
        """
        s, p = self.quadratic[1], self.quadratic[2]
        b, a = radius * s, radius * radius * p
        cosines = [low, high]
        if p < 0:
            vertex = -b * (1 + a) / (4 * a)
            if not (vertex < low or vertex > high):
                cosines.append(vertex)
        return max(((b + (1 + a) * c) ** 2 + (1 - a) ** 2 * (1 - c * c)).upper() for c in cosines)

    def function_bound(self, radius: arb) -> arb:
        """Returns a ball that holds an upper bound for |G(y)| where |y| is the radius.

        The top is bounded term by term. In the bottom, each factor y - pole is at least ||pole| - radius| in size.
        """
        top = sum((radius**i * abs(c) for i, c in enumerate(self.function.top.coeffs())), arb())
        bottom = arb(abs(self.function.bottom.leading_coefficient()))
        for place, order in self.function.poles():
            bottom *= abs(abs(acb(place)) - radius) ** order
        return top / bottom


class _Contour:
    """A circle with the values of Q^M G at its points, for one M. It is right for every N, and precise near one."""

    def __init__(self, integrand: Integrand, exponent: int, index: int) -> None:
        self._integrand, self._exponent, self._index = integrand, exponent, index
        saddle, self._margin = self._saddle()
        poles = integrand.function.poles()
        log_moduli = [abs(acb(pole.place)).log() for pole in poles]
        self._log_radius = self._clear_of(log_moduli, saddle)
        self._radius = self._log_radius.exp()
        self.inside = [pole for pole, modulus in zip(poles, log_moduli, strict=True) if modulus < self._log_radius]
        # K is even, so that the points are symmetric about the real axis and include both of the real ones.
        self._points = 2 * ceil((_ALIASING_PER_BIT * ctx.prec + _ALIASING_SPARE) / (2 * self._margin))
        drop = (-arb(ctx.prec) * _THRESHOLD_PER_BIT / exponent).exp()
        self._threshold = (integrand.quadratic_bound(self._radius) * drop).upper()
        self._errors = self._error_bounds()
        upper_half = range(self._points // 2 + 1)
        self._runs = [(run.start, self._values(run)) for run in self._large_runs(upper_half)]

    def suits(self, exponent: int, index: int) -> bool:
        """Returns whether the circle is for this M, and near enough to the saddle point of this N."""
        return exponent == self._exponent and abs(index - self._index) * self._margin <= _REUSE

    def laurent_coefficient(self, index: int) -> arb:
        """Returns a ball that holds c[index]: the mean of step 2, widened by the errors of steps 3 and 4."""
        turn = self._root_of_unity(-index)
        total = sum((self._root_of_unity(-index * start) * values(turn) for start, values in self._runs), acb())
        mean = total.real * (-index * self._log_radius).exp() / self._points
        error = sum((bound * (-index * log_radius).exp() for log_radius, bound in self._errors), arb())
        return mean + error * arb(0, 1)

    def _error_bounds(self) -> list[tuple[arb, arb]]:
        """Returns pairs (log R, B) for which the errors of steps 3 and 4 are at most the sum of B R^-N."""
        integrand, half = self._integrand, fmpq(self._exponent, 2)
        found = [(self._log_radius, self._threshold**half * integrand.function_bound(self._radius))]
        aliasing = 1 / (arb(self._margin) * self._points).expm1()
        for log_edge in (self._log_radius - self._margin, self._log_radius + self._margin):
            edge = log_edge.exp()
            found.append(
                (log_edge, integrand.quadratic_bound(edge) ** half * integrand.function_bound(edge) * aliasing)
            )
        return found

    def _saddle(self) -> tuple[float, float]:
        """Returns the log r at which the bound for |Q^M / y^N| is least, and a margin at which it is e times that.

        The logarithm of that bound is convex in log r, by Hadamard's three circles theorem, so bisection finds it.
        """
        quadratic = self._integrand.quadratic
        # For the first and the last coefficient of Q^M, and beyond them, the saddle would be at 0 or at infinity.
        index = min(max(self._index, 0.5), quadratic.degree() * self._exponent - 0.5)

        def log_size(log_radius: float) -> arb:
            square = self._integrand.quadratic_bound(arb(log_radius).exp())
            return (square.log() * self._exponent / 2 - arb(log_radius) * index).mid()

        high = _SEARCH_WIDTH + max(c.height_bits() for c in quadratic.coeffs())
        low, margin = -high, _LEAST_MARGIN
        while high - low > max(margin / 4, _FLOAT_RESOLUTION * abs(high)):
            middle = (low + high) / 2
            if log_size(middle + margin) < log_size(middle):
                low = middle
            else:
                high = middle
        least = log_size(low)
        while margin < 1 and max(log_size(low - margin), log_size(low + margin)) < least + 1:
            margin *= 2
        return low, margin

    def _clear_of(self, log_moduli: list[arb], saddle: float) -> arb:
        """Returns a log r near the saddle whose annulus is shown to hold none of the poles with these moduli."""
        tried = (arb(saddle) + _RADIUS_STEP * self._margin * sign * steps for steps in count() for sign in (-1, 1))
        clearance = _POLE_CLEARANCE * self._margin
        return next(place for place in tried if all(abs(place - modulus) > clearance for modulus in log_moduli))

    def _root_of_unity(self, power_of_it: int) -> acb:
        """Returns a power of e^(2 pi i / K)."""
        return acb(fmpq(2 * (power_of_it % self._points), self._points)).exp_pi_i()

    def _large_runs(self, points: range) -> Iterator[range]:
        """Yields runs of these points of the upper half circle. At all the others, |Q|^2 is below the threshold."""
        low, high = self._root_of_unity(points[-1]).real, self._root_of_unity(points[0]).real  # the cosine falls
        if self._integrand.quadratic_bound(self._radius, low, high) < self._threshold:
            return
        if len(points) <= _RUN:
            yield points
            return
        yield from self._large_runs(points[: len(points) // 2])
        yield from self._large_runs(points[len(points) // 2 :])

    def _values(self, points: range) -> acb_poly:
        """Returns the polynomial whose coefficients are the values of f at a run of points.

        A point that is not real counts twice, since its mirror image adds the same real part to the mean.
        """
        function = self._integrand.function
        quadratic, top, bottom = map(acb_poly, (self._integrand.quadratic, function.top, function.bottom))
        found = []
        for point in points:
            y = self._radius * self._root_of_unity(point)
            value = quadratic(y) ** self._exponent * top(y) / bottom(y)
            is_real = point in (0, self._points // 2)
            found.append(value if is_real else 2 * value)
        return acb_poly(found)
