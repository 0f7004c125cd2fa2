"""From values modulo primes, and at values of the parameters, to a guess at integer polynomials in those.

What is sought is a vector of polynomials, up to a common factor. Its *image* at a prime and a point is any multiple of
its value there. Images at many points are interpolated, and the results at many primes are joined by the Chinese
remainder theorem. Each stage ends when spare data confirm its result. That makes a guess and no more, which the callers
check exactly; so no constant here bears on correctness.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice
from math import prod
from operator import mul
from typing import NamedTuple

from flint import fmpz, nmod_mat, nmod_poly

from exactwalk_model import waiting
from exactwalk_model.errors import NoFormulaError

from .findings import Exponents
from .rings import PARAMETERS, RING, Point, Poly, replaced

Image = Callable[[int, Point], list[int] | None]  # at a prime and a point; None where those are unlucky
CurveImage = Callable[[int, int], list[int] | None]  # the same where the parameters depend on one variable t
Samples = Iterator[tuple[int, list[int]]]  # values of t with their images, modulo one prime

_PRIME_BITS = 62  # so that a residue fits in one of FLINT's words
_FIRST_CANDIDATE = 2**_PRIME_BITS - 2**31 - 1  # odd, and away from the primes that a user may well write as a weight
_MOST_PRIMES = 4000  # it only ends a search for coefficients that would be too long to use
_MOST_POINTS = 3000  # for each prime
_MOST_UNLUCKY = 3  # so many points without an image show that the guessed shape is wrong
_SPARE_BITS = 32  # a residue looks like a small fraction by chance about once in 2^32 times
# Looking for fractions costs more than one sample or prime, so after a failure their number first grows by this part.
_RETRY_SAMPLES = 32
_RETRY_PRIMES = 8
_SHIFTS = (5, 17, -11, 29)  # one for each parameter, and otherwise arbitrary
_TOO_MANY_TERMS = "its coefficients have too many terms; give a value of alpha"


class BadGuess(Exception):
    """What seemed to hold on the first terms does not."""


class _Interpolation(NamedTuple):
    """A vector of polynomials in t, modulo one prime."""

    length: int  # one more than their greatest degree
    numbers: list[int]  # the coefficients of t^0 in all entries, then those of t^1, and so on
    samples: int  # how many it took


def points() -> Iterator[tuple[int, Point]]:
    """Yields primes of one word, each with values for the parameters. They are the same on every run."""
    chance = random.Random(0)
    for candidate in count(_FIRST_CANDIDATE, -2):
        if fmpz(candidate).is_prime():
            yield candidate, tuple(chance.randrange(candidate) for _ in PARAMETERS)


def lift(image: Image, free: int, stage: str, most_points: int = _MOST_POINTS) -> list[Poly]:
    """Returns a vector of integer polynomials in the first `free` parameters, of which the images are multiples.

    Several parameters become powers of one variable t (Kronecker's substitution). They are shifted too, so that their
    curve misses the points at which all entries vanish. The stage is what a waiting user is told.
    NoFormulaError is raised if one parameter alone takes more than `most_points`, which is about twice its degree.
    """
    several = free > 1
    shifts = _SHIFTS[:free] if several else (0,)
    radices = [_length_in(image, index, stage, most_points) for index in range(free - 1)]
    places = [prod(radices[:index]) for index in range(len(shifts))]  # a parameter is its shift plus t^place
    if several:
        least_degree = (_length_in(image, free - 1, stage, most_points) - 1) * places[
            -1
        ]  # in t, which the last parameter brings
        if least_degree >= _MOST_POINTS:
            raise NoFormulaError(_TOO_MANY_TERMS)

    def on_curve(prime: int, t: int) -> list[int] | None:
        point = [0] * len(PARAMETERS)
        for index, (shift, place) in enumerate(zip(shifts, places, strict=True)):
            point[index] = (shift + pow(t, place, prime)) % prime
        return image(prime, tuple(point))

    in_t = _lift_curve(on_curve, free > 0, stage, _MOST_POINTS if several else most_points)
    polys = [_unpacked(numbers, radices) for numbers in in_t]
    if not several:
        return polys
    back = [(parameter, parameter - shift) for parameter, shift in zip(PARAMETERS, shifts, strict=False)]
    return [replaced(poly, *back) for poly in polys]


def _unpacked(numbers: Sequence[int], radices: Sequence[int]) -> Poly:
    """Returns the polynomial in the parameters from its coefficients in t. The digits of a power of t are theirs."""
    if len(numbers) == 1:
        return RING.constant(numbers[0])
    terms = {}
    for power, c in enumerate(numbers):
        if c:
            digits = []
            for radix in radices:
                power, digit = divmod(power, radix)
                digits.append(digit)
            terms[Exponents(parameters=(*digits, power)).flat()] = c
    return RING.from_dict(terms)


def _length_in(image: Image, index: int, stage: str, most_points: int) -> int:
    """Returns one more than the vector's degree in the parameter with this index."""
    prime, point = next(points())

    def on_line(prime: int, t: int) -> list[int] | None:
        return image(prime, (*point[:index], t, *point[index + 1 :]))

    return _interpolated(_samples(on_line, prime, stage, most_points), prime, 1).length


def _lift_curve(image: CurveImage, varies: bool, stage: str, most_points: int) -> list[list[int]]:
    """Returns the integer coefficients in t of each entry of the vector. Unless it varies with t, each has only one."""
    modulus, samples_needed, next_trial = 1, 1, 0
    residues: list[int] = []
    for done, (prime, _) in enumerate(islice(points(), _MOST_PRIMES), 1):
        samples = _samples(image, prime, f"{stage}, prime {done}", most_points)
        if varies:
            length, found, samples_needed = _interpolated(samples, prime, samples_needed)
        else:
            length, (_, found) = 1, next(samples)
        if not residues:
            residues = found
        elif len(found) == len(residues):
            inverse = pow(modulus, -1, prime)
            residues = [
                old + modulus * ((new - old) * inverse % prime) for old, new in zip(residues, found, strict=True)
            ]
        else:
            raise BadGuess
        modulus *= prime
        if done >= next_trial:
            if integers := _cleared(residues, modulus):
                entries = len(integers) // length
                return [integers[i::entries] for i in range(entries)]
            next_trial = done + done // _RETRY_PRIMES
    raise NoFormulaError(f"its coefficients have more than {_PRIME_BITS * _MOST_PRIMES} bits")


def _samples(image: CurveImage, prime: int, stage: str, most_points: int) -> Samples:
    """Yields random values of t with their images, scaled so that the first entry that is not zero is 1."""
    chance, unlucky = random.Random(prime), 0
    for done in range(most_points):
        waiting.report(f"{stage}, point {done + 1}" if done else stage)
        t = chance.randrange(prime)
        if found := image(prime, t):
            scale = pow(next(c for c in found if c), -1, prime)
            yield t, [c * scale % prime for c in found]
        else:
            unlucky += 1
            if unlucky == _MOST_UNLUCKY:
                raise BadGuess
    raise NoFormulaError(_TOO_MANY_TERMS)


def _interpolated(samples: Samples, prime: int, least: int) -> _Interpolation:
    """Returns the vector of polynomials that the samples are multiples of, from at least so many of them.

    Once they are scaled, the samples' entries are rational functions of t. A random combination of the entries has
    their common denominator and their greatest degree, so only that is followed until it is known.
    """
    chance = random.Random(1)
    mixture: list[int] = []
    taken = []
    nodes = nmod_poly([1], prime)  # vanishes at each t so far
    combination = nmod_poly([], prime)  # has the combination's value at each t so far, as in Newton's interpolation
    fraction = None
    while fraction is None:
        t, values = next(samples)
        taken.append((t, values))
        if not mixture:
            mixture = [chance.randrange(prime) for _ in values]
        value = sum(map(mul, mixture, values)) % prime
        combination += nodes * ((value - combination(t)) / nodes(t))
        nodes *= nmod_poly([prime - t, 1], prime)
        if len(taken) >= least:
            fraction = _as_fraction(combination, nodes)
            least = min(len(taken) + len(taken) // _RETRY_SAMPLES, _MOST_POINTS - _MOST_UNLUCKY)

    top, bottom = fraction
    length = max(top.length(), bottom.length())
    bottom /= bottom.leading_coefficient()
    used = taken[:length]
    vandermonde = nmod_mat([[pow(t, i, prime) for i in range(length)] for t, _ in used], prime)
    denominators = nmod_mat(length, length, prime)
    for i, (t, _) in enumerate(used):
        denominators[i, i] = bottom(t)
    solved = vandermonde.solve(denominators) * nmod_mat([values for _, values in used], prime)
    return _Interpolation(length, list(map(int, solved.entries())), len(taken))


def _as_fraction(value: nmod_poly, modulus: nmod_poly) -> tuple[nmod_poly, nmod_poly] | None:
    """Returns (top, bottom) with top / bottom = value modulo the modulus, if their degrees leave a sample to spare.

    In Euclid's algorithm each remainder is its cofactor times the value, so those are the candidates.
    """
    previous, rest = modulus, value
    previous_cofactor, cofactor = nmod_poly([], value.modulus()), nmod_poly([1], value.modulus())
    while rest:
        if rest.degree() + cofactor.degree() < modulus.degree() - 1:
            return rest, cofactor
        quotient, remainder = divmod(previous, rest)
        previous, rest = rest, remainder
        previous_cofactor, cofactor = cofactor, previous_cofactor - quotient * cofactor
    return None


def _cleared(residues: list[int], modulus: int) -> list[int] | None:
    """Returns the fractions behind the residues times their common denominator, or None if the modulus is too small."""
    small = modulus >> _SPARE_BITS
    denominator = 1

    def scaled(residue: int) -> int:
        """Returns the integer nearest to 0 that is congruent to the residue times the denominator so far."""
        return (residue * denominator + modulus // 2) % modulus - modulus // 2

    for residue in reversed(residues):
        if abs(value := scaled(residue)) > small:
            further = _denominator(value % modulus, modulus, small)
            if further is None or denominator * further > small:
                return None
            denominator *= further
    integers = list(map(scaled, residues))
    return integers if max(map(abs, integers)) <= small else None


def _denominator(residue: int, modulus: int, small: int) -> int | None:
    """Returns b for a fraction a / b with this residue and 0 < |a b| <= small, if Euclid's algorithm finds one."""
    previous, rest = modulus, residue
    previous_cofactor, cofactor = 0, 1
    while rest * abs(cofactor) > small:
        quotient, remainder = divmod(previous, rest)
        previous, rest = rest, remainder
        previous_cofactor, cofactor = cofactor, previous_cofactor - quotient * cofactor
    return abs(cofactor) if rest else None
