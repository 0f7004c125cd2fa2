"""Weights: sums of monomials in the parameters and the level's k, each of which may be over some polynomials.

In a numerator, k may also be an exponent. Nothing is cancelled across a fraction's bar. Where numbers make a divisor
zero, the terms over it are left out; poles.py sees to it that no answer depends on those.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import comb, gcd, lcm, prod

from .monomials import Divisor, K, Monomial, Powers, joined
from .weight_text import weight_text

__all__ = ["ALPHA", "ONE", "ZERO", "Divisor", "K", "Monomial", "Weight"]

ALPHA = "alpha"


class Weight:
    """A sum of monomials with rational coefficients. It is never changed once it is made."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        total: dict[Monomial, Fraction] = {}
        for monomial, c in terms:
            total[monomial] = total[monomial] + c if monomial in total else c
        self.terms = {monomial: c for monomial, c in total.items() if c}

    @staticmethod
    def of(number: Fraction | int, name: str = "", power: int = 1) -> "Weight":
        """Returns the number, or its product with a power of a name."""
        powers = ((name, power),) if name and power else ()
        return Weight([(Monomial(powers), Fraction(number))])

    @staticmethod
    def growing(name: str, power: int, rate: int) -> "Weight":
        """Returns name^(power + rate * k)."""
        return Weight([(Monomial(joined((), ((name, power),)), joined((), ((name, rate),))), Fraction(1))])

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Weight) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __repr__(self) -> str:
        return f"Weight({self.text()})"

    def __add__(self, other: "Weight") -> "Weight":
        return Weight([*self.terms.items(), *other.terms.items()])

    def __mul__(self, other: "Weight | Fraction | int") -> "Weight":
        if not isinstance(other, Weight):
            return Weight((monomial, c * other) for monomial, c in self.terms.items())
        return Weight((a.times(b), c * d) for a, c in self.terms.items() for b, d in other.terms.items())

    def __pow__(self, exponent: int) -> "Weight":
        result = ONE
        for bit in f"{exponent:b}":
            result = result * result * self if bit == "1" else result * result
        return result

    @property
    def names(self) -> set[str]:
        """The names of its parameters."""
        above = {name for monomial in self.terms for name, _ in (*monomial.powers, *monomial.rates)}
        return above.union(*(divisor.names for divisor in self.divisors)) - {K}

    @property
    def divisors(self) -> list["Weight"]:
        """The polynomials that its terms are divided by, each once."""
        return [Weight(divisor) for divisor in sorted({divisor for term in self.terms for divisor in term.divisors})]

    def by_divisors(self) -> dict[tuple[Divisor, ...], "Weight"]:
        """Returns the numerator that stands over each product of divisors."""
        groups: dict[tuple[Divisor, ...], list[tuple[Monomial, Fraction]]] = {}
        for monomial, c in self.terms.items():
            groups.setdefault(monomial.divisors, []).append((monomial._replace(divisors=()), c))
        return {divisors: Weight(groups[divisors]) for divisors in sorted(groups)}

    def as_quotient(self, checked: Callable[["Weight"], "Weight"] = lambda weight: weight) -> tuple["Weight", "Weight"]:
        """Returns the weight as a top and a bottom. Each product on the way is `checked`, as for its size."""

        def multiplied(weight: Weight, divisors: Counter[Divisor]) -> Weight:
            for divisor in divisors.elements():
                weight = checked(weight * Weight(divisor))
            return weight

        top, bottom, common = ZERO, ONE, Counter[Divisor]()
        for divisors, numerator in self.by_divisors().items():
            own = Counter(divisors)
            top = checked(multiplied(top, own - common) + multiplied(numerator, common - own))
            bottom = multiplied(bottom, own - common)
            common |= own
        return top, bottom

    def reciprocal(self) -> "Weight":
        """Returns 1 over the weight, which must be a polynomial that is not zero and has k in no exponent."""
        if len(self.terms) == 1:
            ((monomial, c),) = self.terms.items()
            names = (name for name, power in monomial.powers for _ in range(power))
            return Weight(
                [(Monomial(divisors=tuple(((Monomial(((name, 1),)), Fraction(1)),) for name in names)), 1 / c)]
            )
        numbers = self.terms.values()
        content = Fraction(gcd(*(c.numerator for c in numbers)), lcm(*(c.denominator for c in numbers)))
        divisor = tuple(sorted((monomial, c / content) for monomial, c in self.terms.items()))
        return Weight([(Monomial(divisors=(divisor,)), 1 / content)])

    def _with_divisors(self, convert: Callable[["Weight"], "Weight"]) -> "Weight":
        """Returns the weight with each divisor converted, and without the terms over one that becomes zero."""
        if not any(monomial.divisors for monomial in self.terms):
            return self
        terms: list[tuple[Monomial, Fraction]] = []
        for divisors, part in self.by_divisors().items():
            for divisor, count in Counter(divisors).items():
                converted = convert(Weight(divisor))
                for _ in range(count):
                    part = part * converted.reciprocal() if converted else ZERO
            terms += part.terms.items()
        return Weight(terms)

    @property
    def varies(self) -> bool:
        """Whether it depends on the level."""
        return any(monomial.varies for monomial in self.terms)

    @property
    def number(self) -> Fraction | None:
        """The weight's value if it depends on nothing, and otherwise None."""
        return None if self.terms.keys() - {_UNIT} else self.terms.get(_UNIT, Fraction(0))

    @property
    def coefficients(self) -> tuple[Fraction, ...]:
        """The coefficients from the power 0 up to the degree, if the weight is a polynomial in one parameter alone."""
        by_degree = {monomial.degree: c for monomial, c in self.terms.items()}
        return tuple(by_degree.get(i, Fraction(0)) for i in range(max(by_degree, default=-1) + 1))

    def at(self, values: Mapping[str, Fraction]) -> "Weight":
        """Returns the weight with numbers for some of its parameters."""

        def split(powers: Powers) -> tuple[Powers, Fraction]:
            number = prod((values[name] ** power for name, power in powers if name in values), start=Fraction(1))
            return tuple(item for item in powers if item[0] not in values), number

        def settled(monomial: Monomial, c: Fraction) -> tuple[Monomial, Fraction]:
            (powers, factor), (rates, ratio) = split(monomial.powers), split(monomial.rates)
            return Monomial(powers, rates, monomial.ratio * ratio, monomial.divisors), c * factor

        return Weight(settled(*term) for term in self.terms.items())._with_divisors(lambda divisor: divisor.at(values))

    def by_exponent(self, name: str) -> dict[tuple[int, int], "Weight"]:
        """Returns the coefficient of each name^(power + rate * k) in the numerators, by (power, rate)."""
        groups: dict[tuple[int, int], list[tuple[Monomial, Fraction]]] = {}
        for (powers, rates, ratio, divisors), c in self.terms.items():
            power, rate = dict(powers).get(name, 0), dict(rates).get(name, 0)
            rest = Monomial(joined(powers, ((name, -power),)), joined(rates, ((name, -rate),)), ratio, divisors)
            groups.setdefault((power, rate), []).append((rest, c))
        return {exponent: Weight(terms) for exponent, terms in groups.items()}

    def replaced(self, name: str, term: "Weight") -> "Weight":
        """Returns the weight with a single term, or zero, in place of a parameter that is in no divisor."""
        monomial, c = next(iter(term.terms.items()), (_UNIT, Fraction(0)))
        total = ZERO
        for (power, rate), rest in self.by_exponent(name).items():
            rates = joined((), tuple((other, e * rate) for other, e in monomial.powers))
            total += rest * term**power * Weight([(Monomial((), rates, c**rate), Fraction(1))])
        return total

    def shifted(self, distance: int) -> "Weight":
        """Returns the weight with k + distance in place of k."""
        terms = []
        for monomial, c in self.terms.items():
            degree, at_zero = monomial.power(K), _at_k(monomial, distance)
            for i in range(degree + 1):  # by the binomial theorem
                term = Monomial(joined(at_zero, ((K, i),)), monomial.rates, monomial.ratio, monomial.divisors)
                terms.append((term, c * monomial.ratio**distance * comb(degree, i) * distance ** (degree - i)))
        return Weight(terms)._with_divisors(lambda divisor: divisor.shifted(distance))

    def at_k(self, k: int) -> "Weight":
        """Returns the weight with this number in place of k."""
        terms = []
        for monomial, c in self.terms.items():
            # Divisors in k alone are all that a question has, and are far quicker as plain integers.
            below, with_parameters = 1, []
            for divisor in monomial.divisors:
                if any(term.degree for term, _ in divisor):
                    with_parameters.append(divisor)
                else:
                    below *= sum(d.numerator * k ** term.power(K) for term, d in divisor)
            if below:
                number = c * Fraction(k ** monomial.power(K), below)
                if monomial.ratio != 1:
                    number *= monomial.ratio**k
                terms.append((Monomial(_at_k(monomial, k), divisors=tuple(with_parameters)), number))
        return Weight(terms)._with_divisors(lambda divisor: divisor.at_k(k))

    def stretched(self, factor: int) -> "Weight":
        """Returns the weight with factor * k in place of k."""
        terms = []
        for monomial, c in self.terms.items():
            rates = tuple((name, rate * factor) for name, rate in monomial.rates)
            terms.append(
                (monomial._replace(rates=rates, ratio=monomial.ratio**factor), c * factor ** monomial.power(K))
            )
        return Weight(terms)._with_divisors(lambda divisor: divisor.stretched(factor))

    def packed(self, places: Mapping[str, Fraction]) -> "Weight":
        """Returns the weight with alpha^place for each parameter that has a place (Kronecker's substitution).

        A place times any exponent of its parameter must be a whole number.
        """

        def pack(powers: Powers) -> Powers:
            moved = ((ALPHA, int(e * places[name])) if name in places else (name, e) for name, e in powers)
            return joined((), tuple(moved))

        return Weight(
            (term._replace(powers=pack(term.powers), rates=pack(term.rates)), c) for term, c in self.terms.items()
        )

    def text(self, words: Mapping[str, str] | None = None, times: str = "*") -> str:
        """Returns the weight as in a model file, from the lowest degree up. `words` replaces names, k among them."""
        numerators = {divisors: numerator.terms for divisors, numerator in self.by_divisors().items()}
        return weight_text(numerators, words or {}, times)


def _at_k(monomial: Monomial, k: int) -> Powers:
    """Returns the exponents of the monomial's parameters at this k."""
    return joined(monomial.powers, ((K, -monomial.power(K)), *((name, rate * k) for name, rate in monomial.rates)))


_UNIT = Monomial()
ZERO, ONE = Weight(), Weight.of(1)
