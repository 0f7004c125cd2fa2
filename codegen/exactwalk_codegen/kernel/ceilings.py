"""A sum's values under every high ceiling at once, for a walk on tracks whose weights are numbers.

Let g(s) be the generating function of what is still to come from the state s, with z = y / quadratic marking a stride:

    g(s) = final(s) + z * (the sum of weight * g(t) over the strides from s to t),

where final(s) is what the walks that stop at s add to the sum. Between the boundary and the states near the ceiling,
each track has a stretch of `length` plain states, on which `final` does not change. At the j-th of them

    g = c + a (down y)^j + b (up y)^(length + 1 - j),    c = final * quadratic / ((1 - up y)(1 - down y)),

with two unknowns a and b for the whole stretch. So the answer is one rational function of y, U = (up y)^length and
D = (down y)^length. Each of its coefficients in U and D costs a few runs along the row, and serves all lengths.

For many step counts, a sum over the ceilings is first taken as one series in y, and then read off as a series in z.
"""

from collections.abc import Callable, Iterator
from math import gcd, isqrt
from typing import Literal, NamedTuple, TypeAlias

from flint import fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from exactwalk_model.errors import NoFormulaError
from exactwalk_model.model import Model
from exactwalk_model.walk.states import State
from exactwalk_model.walk.target import Target
from exactwalk_model.walk.weights import ONE, Weight

from .substitution import coefficients_in_z
from .tracks import find_tracks, stepped

# These two bear only on speed.
_MOST_EQUATIONS = 48  # with more, eliminating would take too long
_DIVIDED_SHARE = 1 / 2  # in a sum, stretches up to this share of √n are divided out one by one

_RING = fmpz_mpoly_ctx.get(("y", "U", "D"), "lex")
_Y, _U, _D = _RING.gens()
_ZERO, _ONE = _RING.constant(0), _RING.constant(1)


class _Amplitude(NamedTuple):
    """The a or the b of the stretch that a state stands for."""

    stretch: State
    name: Literal["a", "b"]


# A sum of multiples of the unknowns: a state stands for its g, and None for 1. All unknowns are multiplied by
# (1 - up y)(1 - down y), so that the multipliers are polynomials.
_Unknown: TypeAlias = State | _Amplitude | None
_LinearForm: TypeAlias = dict[_Unknown, fmpz_mpoly]
Report: TypeAlias = Callable[[float], None]
_ByPowers: TypeAlias = dict[tuple[int, int], fmpz_poly]  # for each U^i D^j, its coefficient as a polynomial in y


class Ceilings:
    """A target's values among the walks that stay under a ceiling. Raises NoFormulaError if the method does not apply.

    The equations are set up under the lowest ceilings, where each stretch is a single state.
    """

    def __init__(self, model: Model, target: Target, phases: set[int]) -> None:
        """Solves the equations for the step counts to come, whose parities are the `phases`."""
        core = model.core
        tracks = find_tracks(core)
        if any(tracks.spacing % period for period in core.periods):
            raise NoFormulaError("the tracks do not repeat with the rules")
        if target.moment and None in target.ends:
            raise NoFormulaError("a moment changes along the tracks")
        self._core, self._target = core, target
        self._stride, self._spacing = tracks.stride, tracks.spacing
        self._up, self._stay, self._down = (
            self._scaled(weight, tracks.stride) for weight in (tracks.up, tracks.stay, tracks.down)
        )
        self._quadratic = 1 + self._stay * _Y + self._up * self._down * _Y**2
        self._cleared = (1 - self._up * _Y) * (1 - self._down * _Y)
        self._falling = _U if self._up == self._down else _D  # one variable fewer, where D equals U

        # No stride from a state below the floor or above the top meets a rule of its own, or an end of the target.
        reach = tracks.stride * core.longest_jump
        special = [*core.fixed_levels, *(end for end in target.ends if end is not None)]
        self._floor = min(tracks.lowest, min(special) - reach)
        self._top = max(tracks.highest, max(special) + reach)
        self._first = self._top + tracks.spacing + reach  # the lowest ceiling that leaves a stretch of length 1
        self._functions = {
            (phase, extra): self._function(phase, self._first + extra)
            for phase in {parity % tracks.stride for parity in phases}
            for extra in range(tracks.spacing)
        }

    def lowest(self, length: int) -> int:
        """Returns the lowest ceiling that leaves a stretch of this length."""
        return self._first + (length - 1) * self._spacing

    def values(self, steps: int, shortest: int, highest: int) -> list[fmpz]:
        """Returns the value under each ceiling from lowest(shortest) to the highest, times denominator^steps."""
        strides, phase = divmod(steps, self._stride)
        found = [fmpz(0)] * max(highest + 1 - self.lowest(shortest), 0)
        # [z^m] H = [y^m] H W, where W = quadratic^(m - 1) (1 - up down y^2). The row has W's coefficient of y^(m - i)
        # at the power i, so that a factor y shifts it down.
        product = self._up * self._down
        power = fmpz_poly([1, self._stay, product]).pow_trunc(max(strides - 1, 0), strides + 1)
        row = _reversed(power * fmpz_poly([1, 0, -product]), strides + 1)
        for extra in range(self._spacing):
            for (i, j), run in _runs(row, *self._functions[phase, extra], shortest):
                ratio = fmpz(self._up) ** i * fmpz(self._down) ** j  # U^i D^j = (ratio y^(i + j))^length
                factor = ratio**shortest
                for longer, place in enumerate(range(extra, len(found), self._spacing)):
                    if (i + j) * longer >= len(run):
                        break
                    found[place] += factor * run[(i + j) * longer]
                    factor *= ratio
        return found

    def sums(self, steps: range, multiplier: Callable[[int], int], levels: range, report: Report) -> list[fmpz]:
        """Returns at each step count the sum of multiplier * value over these ceilings, which start below lowest(1).

        The values are times denominator^steps. `report` is told the share of the work that is done.
        """
        phases = self._stride // gcd(self._stride, steps.step)  # so many occur in turn
        found = [fmpz(0)] * len(steps)
        for turn in range(min(phases, len(steps))):
            part = steps[turn::phases]
            first, phase = divmod(part[0], self._stride)
            strides = range(first, part[-1] // self._stride + 1, part.step // self._stride)
            series = fmpz_poly()
            for low in range(levels.start, min(self._first, levels.stop)):
                series += multiplier(low) * _quotient(*self._function(phase, low), strides[-1])
            for extra in range(self._spacing):
                factors = list(map(multiplier, range(self._first + extra, levels.stop, self._spacing)))
                for share, term in self._summands(self._functions[phase, extra], factors, strides[-1]):
                    series += term
                    report((turn + (extra + share) / (self._spacing + 1)) / phases)
            found[turn::phases] = coefficients_in_z(series, self._stay, self._up * self._down, strides)
        return found

    def _summands(
        self, function: tuple[_ByPowers, _ByPowers], factors: list[int], last: int
    ) -> Iterator[tuple[float, fmpz_poly]]:
        """Yields series that add up to the sum of factors[length - 1] * function, each with the share that is done.

        They are reversed from y^last. A short stretch costs one division. All the longer ones together cost one product
        for each U^i D^j, and since that is a multiple of y^((i + j) length), there are few of those (Dirichlet's
        hyperbola method).
        """
        shortest = int(_DIVIDED_SHARE * isqrt(last)) + 1
        for length, factor in enumerate(factors[: shortest - 1], 1):
            top, bottom = ({(0, 0): self._at_length(poly, length)} for poly in function)
            yield length / shortest / 2, factor * _quotient(top, bottom, last)
        longer = factors[shortest - 1 :]
        for (i, j), run in _runs(fmpz_poly([1]).left_shift(last), *function, shortest) if longer else ():
            if i + j == 0:
                yield 1 / 2, sum(longer) * run
                continue
            ratio = fmpz(self._up) ** i * fmpz(self._down) ** j
            spread, power = [fmpz(0)] * len(run), ratio**shortest  # reversed, like the run
            for place, factor in zip(range(len(run) - 1, -1, -(i + j)), longer, strict=False):
                spread[place] = factor * power
                power *= ratio
            yield 1 - len(run) / (last + 1) / 2, (run * fmpz_poly(spread)).right_shift(len(run) - 1)

    def _at_length(self, poly: _ByPowers, length: int) -> fmpz_poly:
        """Returns the polynomial in y alone for a stretch of this length."""
        terms = (
            (c * (fmpz(self._up) ** i * fmpz(self._down) ** j) ** length).left_shift((i + j) * length)
            for (i, j), c in poly.items()
        )
        return sum(terms, fmpz_poly())

    def _function(self, phase: int, ceiling: int) -> tuple[_ByPowers, _ByPowers]:
        """Returns the numerator and the denominator of the start's g, in lowest terms.

        A ceiling below lowest(1) leaves no stretch above the boundary, and so no U and no D.
        """
        equations: list[_LinearForm] = []
        states = [self._core.start]
        for state in states:  # the list grows meanwhile
            row = self._row(state, self._stride, ceiling)
            if self._is_stretch(state, ceiling):
                ends = self._ends_of_stretch(state, row, phase, ceiling)
                equations += [{neighbour: -_ONE, **value} for neighbour, value in ends.items()]
                neighbours = list(ends)
            else:
                equations.append(self._equation(state, row, phase, ceiling))
                neighbours = list(row)
            states += [neighbour for neighbour in neighbours if neighbour not in states]
            if len(equations) > _MOST_EQUATIONS:
                raise NoFormulaError("the boundary is too large")
        top, bottom = _solved(equations, self._core.start)
        bottom *= self._cleared
        common = top.gcd(bottom)
        return _by_powers(top / common), _by_powers(bottom / common)

    def _is_stretch(self, state: State, ceiling: int) -> bool:
        """Returns whether the state stands for a stretch: one toward the ceiling, or an endless one below the floor."""
        is_upper = ceiling >= self._first and self._top < state.level <= self._top + self._spacing
        return is_upper or self._is_endless(state)

    def _is_endless(self, state: State) -> bool:
        """Returns whether the state stands for a stretch without a lower end, whose a is zero."""
        return state.level < self._floor

    def _equation(self, state: State, row: dict[State, int], phase: int, ceiling: int) -> _LinearForm:
        """Returns the form that is zero by the equation for g(state), which it has multiplied by the quadratic."""
        equation: _LinearForm = {state: -self._quadratic, None: self._constant(state, phase, ceiling) * self._cleared}
        for end, weight in row.items():
            value: _LinearForm
            if self._is_stretch(end, ceiling):
                value = self._on_entering(end, state, self._constant(end, phase, ceiling))
            elif ceiling >= self._first and (end.level > self._top) != (state.level > self._top):
                raise NoFormulaError("a move passes over a track")
            else:
                value = {end: _ONE}
            for unknown, c in value.items():
                equation[unknown] = equation.get(unknown, _ZERO) + weight * _Y * c
        return equation

    def _on_entering(self, stretch: State, source: State, constant: fmpz_mpoly) -> _LinearForm:
        """Returns g at the end of the stretch that lies next to the source."""
        a, b = _Amplitude(stretch, "a"), _Amplitude(stretch, "b")
        if self._is_endless(stretch):
            return {None: constant, b: self._up * _Y}
        if source.level < stretch.level:  # j = 1
            return {None: constant, a: self._down * _Y, b: _U}
        return {None: constant, a: self._falling, b: self._up * _Y}  # j = length

    def _ends_of_stretch(
        self, stretch: State, row: dict[State, int], phase: int, ceiling: int
    ) -> dict[State, _LinearForm]:
        """Returns g at the states next to the stretch, where its formula holds with j = length + 1 and with j = 0."""
        below, above = (State(stretch.layer, stretch.level + jump) for jump in (-self._spacing, self._spacing))
        plain = {below: self._down, stretch: self._stay, above: self._up}
        if row != {end: weight for end, weight in plain.items() if weight} or self._is_stretch(above, ceiling):
            raise NoFormulaError("a track is not plain")
        constant = self._constant(stretch, phase, ceiling)
        a, b = _Amplitude(stretch, "a"), _Amplitude(stretch, "b")
        if self._is_endless(stretch):
            return {above: {None: constant, b: _ONE}}
        return {
            above: {None: constant, a: self._falling * self._down * _Y, b: _ONE},
            below: {None: constant, a: _ONE, b: _U * self._up * _Y},
        }

    def _constant(self, state: State, phase: int, ceiling: int) -> fmpz_mpoly:
        """Returns final(state) * quadratic. The walks that stop at the state still take `phase` single steps."""
        final = sum(weight * self._target.factor(end) for end, weight in self._row(state, phase, ceiling).items())
        return final * self._quadratic

    def _row(self, state: State, steps: int, ceiling: int) -> dict[State, int]:
        """Returns where so many steps under the ceiling lead from the state, with integer weights."""
        row = {state: ONE}
        for _ in range(steps):
            row = {end: weight for end, weight in stepped(self._core, row).items() if end.level <= ceiling}
        return {end: self._scaled(weight, steps) for end, weight in row.items()}

    def _scaled(self, weight: Weight, steps: int) -> int:
        """Returns the weight of so many steps times denominator^steps."""
        assert weight.number is not None
        return int(weight.number * self._core.denominator**steps)


def _solved(equations: list[_LinearForm], wanted: State) -> tuple[fmpz_mpoly, fmpz_mpoly]:
    """Returns one unknown as a numerator and a denominator, by Bareiss's elimination, whose divisions are exact."""
    rows = [{unknown: c for unknown, c in equation.items() if c} for equation in equations]
    previous = _ONE
    while len(rows) > 1:
        index, unknown = _pivot(rows, wanted)
        chosen = rows.pop(index)
        pivot = chosen.pop(unknown)
        for i, row in enumerate(rows):
            factor = row.pop(unknown, _ZERO)
            sums = {key: pivot * row.get(key, _ZERO) - factor * chosen.get(key, _ZERO) for key in row | chosen}
            rows[i] = {key: c / previous for key, c in sums.items() if c}
        previous = pivot
    (last,) = rows
    return -last.get(None, _ZERO), last[wanted]


def _pivot(rows: list[_LinearForm], wanted: State) -> tuple[int, _Unknown]:
    """Returns a row's number and an unknown to eliminate with it: the shortest row, and its shortest multiplier."""

    def sizes(choice: tuple[int, _Unknown]) -> tuple[int, int]:
        index, unknown = choice
        return len(rows[index]), len(rows[index][unknown])

    choices = [(i, unknown) for i, row in enumerate(rows) for unknown in row if unknown not in (None, wanted)]
    return min(choices, key=sizes)


def _by_powers(poly: fmpz_mpoly) -> _ByPowers:
    """Returns the coefficient of each U^i D^j in the polynomial."""
    found: _ByPowers = {}
    for exponents, c in poly.terms():
        y_power, i, j = map(int, exponents)
        found[i, j] = found.get((i, j), fmpz_poly()) + fmpz_poly([c]).left_shift(y_power)
    return found


def _runs(
    row: fmpz_poly, top: _ByPowers, bottom: _ByPowers, shortest: int
) -> Iterator[tuple[tuple[int, int], fmpz_poly]]:
    """Yields each (i, j) with the row times y^((i + j) shortest) and times the coefficient of U^i D^j in top / bottom.

    The row is reversed, and so are the polynomials in y here. Then a division of power series in y is a division with
    remainder. The runs get shorter as i + j grows, so only finitely many are not zero.
    """
    width = max(map(len, [*top.values(), *bottom.values()]))
    top = {key: _reversed(c, width) for key, c in top.items()}
    bottom = {key: _reversed(c, width) for key, c in bottom.items()}
    lead = bottom.pop((0, 0))
    pending = {(i, j): row.right_shift((i + j) * shortest) * c for (i, j), c in top.items()}
    while pending:
        i, j = min(pending, key=sum)
        run = pending.pop((i, j)) // lead
        if not run:
            continue
        yield (i, j), run
        for (more_i, more_j), c in bottom.items():
            later = i + more_i, j + more_j
            pending[later] = pending.get(later, fmpz_poly()) - run.right_shift((more_i + more_j) * shortest) * c


def _quotient(top: _ByPowers, bottom: _ByPowers, last: int) -> fmpz_poly:
    """Returns the series of a quotient that has neither U nor D, reversed from y^last."""
    return sum((run for _, run in _runs(fmpz_poly([1]).left_shift(last), top, bottom, 0)), fmpz_poly())


def _reversed(poly: fmpz_poly, length: int) -> fmpz_poly:
    """Returns the polynomial's first `length` coefficients in the opposite order."""
    coefficients = poly.coeffs()[:length]
    coefficients += [fmpz(0)] * (length - len(coefficients))
    return fmpz_poly(coefficients[::-1])
