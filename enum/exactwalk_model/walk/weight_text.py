"""A weight as text that a model file may have."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm

from ..numbers import rational_text
from .monomials import Divisor, K, Monomial

Terms = Mapping[Monomial, Fraction]  # of a polynomial


def weight_text(numerators: Mapping[tuple[Divisor, ...], Terms], words: Mapping[str, str], times: str) -> str:
    """Returns the sum of the numerators, each over its divisors. `words` replaces names, and `times` joins factors."""
    summands = []
    for divisors, numerator in numerators.items():
        if divisors:
            summands.append(_quotient_text(numerator, divisors, words, times))
        else:
            summands += _term_texts(numerator, words, times)
    return _sum_text(summands)


def _sum_text(summands: Iterable[tuple[bool, str]]) -> str:
    """Returns the sum of texts, each of which comes with whether it is subtracted."""
    text = ""
    for is_negative, summand in summands:
        if text:
            text += " - " if is_negative else " + "
        elif is_negative:
            text = "-"
        text += summand
    return text or "0"


def _term_texts(polynomial: Terms, words: Mapping[str, str], times: str) -> list[tuple[bool, str]]:
    """Returns for each term whether it is negative, and its text without the sign."""
    texts = []
    for monomial, c in sorted(polynomial.items(), key=lambda term: (term[0].degree, term[0].rate, term[0])):
        factors = _factor_texts(monomial, words, times)
        if abs(c) != 1 or not factors:
            factors.insert(0, rational_text(abs(c)))
        texts.append((c < 0, times.join(factors)))
    return texts


def _quotient_text(
    numerator: Terms, divisors: tuple[Divisor, ...], words: Mapping[str, str], times: str
) -> tuple[bool, str]:
    """Returns whether a minus stands before the quotient, and its text without that. It has only whole numbers."""

    def bracketed(polynomial: Terms) -> str:
        text = _sum_text(sorted(_term_texts(polynomial, words, times), key=lambda summand: summand[0]))  # N - k
        return f"({text})" if len(polynomial) > 1 else text

    is_negative = all(c < 0 for c in numerator.values())
    common = lcm(*(c.denominator for c in numerator.values()))
    below = [rational_text(Fraction(common))] if common > 1 else []
    for divisor, count in Counter(divisors).items():
        below.append(bracketed(dict(divisor)) + (f"^{count}" if count > 1 else ""))
    bottom = f"({times.join(below)})" if len(below) > 1 else below[0]
    multiplier = -common if is_negative else common
    top = bracketed({monomial: c * multiplier for monomial, c in numerator.items()})
    return is_negative, f"{top}/{bottom}"


def _factor_texts(monomial: Monomial, words: Mapping[str, str], times: str) -> list[str]:
    """Returns the text of each power in a monomial."""
    powers, rates, k = dict(monomial.powers), dict(monomial.rates), words.get(K, K)
    texts = []
    for name in sorted(powers | rates):
        power, rate = powers.get(name, 0), rates.get(name, 0)
        exponent = str(power)
        if rate:
            exponent = f"{rate}{times}{k}" if rate > 1 else k
            if power:
                exponent += f"{power:+}"
            if exponent != k:
                exponent = f"({exponent})"
        word = words.get(name, name)
        texts.append(word if exponent == "1" else f"{word}^{exponent}")
    if monomial.ratio != 1:
        ratio = rational_text(monomial.ratio)
        texts.append(f"{ratio}^{k}" if ratio.isdigit() else f"({ratio})^{k}")
    return texts
