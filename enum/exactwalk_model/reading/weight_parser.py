"""Reading weights and the declarations of parameters. They are parsed, and never evaluated as code."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from ..errors import InputError, located, quoted, suggestion, warn
from ..numbers import parse_decimal
from ..walk.weights import ALPHA, ONE, Divisor, K, Monomial, Weight
from .misreadings import NO_FUNCTIONS, applied_function, doubt_about, is_function

# These limits keep a short text from standing for a huge weight, and the parser within Python's depth of recursion.
MOST_DEGREE = 64
MOST_TERMS = 300
MOST_DENOMINATORS = 32  # different ones among a weight's terms
MOST_NESTING = 32
MOST_LENGTH = 2000  # characters
MOST_BITS = 4096  # of a numerator or a denominator
MOST_PARAMETERS = 8
MOST_SHORTHANDS = 32
_LONGEST_NAME = 32  # characters

_BUILT_IN = {ALPHA: Weight.of(1, ALPHA), "beta": ONE + Weight.of(-1, ALPHA), K: Weight.of(1, K)}
_GREEK = {"α": " alpha ", "β": " beta "}
_SPELLINGS = {"**": "^", "·": "*", "×": "*", "²": "^2", "³": "^3", **_GREEK}
_NAME = r"[^\W\d_][^\W_]*"
_SUBSCRIPTED = re.compile(r"(?:[^\W\d]\w{0,64}? ?)?_(?:\{\w+\}|\w*)")  # α_1 has a space once respelled
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|[^\W\d]\w*|\S")


class Parameters:
    """The names that weights may use: those declared, and alpha and beta unless a declaration takes their place."""

    def __init__(self, declarations: Sequence[str] = (), weights: Iterable[str] = ()) -> None:
        """Reads the declarations. The texts of all weights serve only to say in one message what else needs one."""
        self._declarations, self._all_weights = declarations, weights
        self._texts: dict[str, str | None] = {}  # None for a free parameter
        self._weights: dict[str, Weight] = {}
        self._open: list[str] = []
        for declaration in declarations:
            name, equals, text = (part.strip() for part in _respelled(declaration).partition("="))
            if not re.fullmatch(_NAME, name) or len(name) > _LONGEST_NAME:
                rule = f"{quoted(name)} must be a letter and then up to {_LONGEST_NAME - 1} letters and digits"
                raise InputError(misspelled_name(name) or rule)
            if name == K or name in self._texts:
                raise InputError(
                    "k stands for the level; choose another name" if name == K else f"{name} is given twice"
                )
            self._texts[name] = text if equals else None
        self.free = tuple(name for name, text in self._texts.items() if text is None)
        if len(self.free) > MOST_PARAMETERS or len(self._texts) - len(self.free) > MOST_SHORTHANDS:
            raise InputError(f"the limits are {MOST_PARAMETERS} parameters and {MOST_SHORTHANDS} shorthands")
        for name in self._texts:
            self._meaning(name)

    def weight(self, text: str) -> Weight:
        """Returns the weight that the text writes."""
        if len(text) > MOST_LENGTH:
            raise InputError(f"the weight is longer than the limit of {MOST_LENGTH} characters")
        tokens = _TOKEN.findall(_respelled(text))
        function = applied_function(tokens)
        parser = _WeightParser(tokens, self._meaning)
        try:
            weight = parser.whole()
            if any(function in divisor.names for divisor in weight.divisors) and is_function(function or ""):
                raise InputError(NO_FUNCTIONS)
        except InputError:
            if function and is_function(function):
                raise InputError(f"{NO_FUNCTIONS} such as {function}") from None
            raise
        if function:
            warn(f"the weight {quoted(text)} is read as {weight.text()}, with {function} as a factor; {NO_FUNCTIONS}")
        elif parser.has_doubtful_quotient:
            warn(f"the weight {quoted(text)} is read as {weight.text()}; to divide by a product, put it in brackets")
        return weight

    def _meaning(self, name: str) -> Weight:
        """Returns the weight that a name stands for: a parameter, a shorthand, or a built-in name."""
        if name not in self._texts:
            return self._built_in(name)
        if (text := self._texts[name]) is None:
            return Weight.of(1, name)
        if name in self._open:
            raise InputError(f"{name} is defined through itself; write it in other parameters, or leave out the =")
        if name not in self._weights:
            self._open.append(name)
            with located(name):
                self._weights[name] = self.weight(text)
            self._open.pop()
        return self._weights[name]

    def _built_in(self, name: str) -> Weight:
        """Returns the weight of a name that was not declared, or refuses it with advice."""
        word = name.lower()
        if word == "beta" and self._texts.get(ALPHA):
            return ONE + self._meaning(ALPHA) * -1
        if word in _BUILT_IN:
            return self._meaning(word) if word in self._texts else _BUILT_IN[word]
        raise InputError(f"unknown name {quoted(name)}; {self._advice(name)}")

    def _advice(self, name: str) -> str:
        """Returns what to do about a name that is not declared."""
        texts = [text[:MOST_LENGTH] for text in (name, *self._all_weights)]
        complaint = next(filter(None, map(misspelled_name, texts)), None)
        used = (other for text in texts for other in names_in(_without_subscripts(text)))
        missing = [other[:_LONGEST_NAME] for other in dict.fromkeys(used) if other not in self._texts][:MOST_PARAMETERS]
        listed = ", ".join(f'"{other}"' for other in (*self._declarations, *missing))
        declare = f"declare it at the top: parameters = [{listed}]"
        if complaint:
            return f"{complaint}, and {declare}" if missing else complaint
        doubt = doubt_about(name, [*self._texts, *missing])
        if doubt and not doubt.endswith("?"):
            return f"{doubt}; or for a parameter, {declare}"
        return doubt or suggestion(name, (*self._texts, ALPHA, "beta")).removeprefix("; ") or declare


def misspelled_name(text: str) -> str | None:
    """Returns the complaint about a name in the text that has a subscript, as p_0 and p_{0} do, if there is one."""
    if not (match := _SUBSCRIPTED.search(_respelled(text))):
        return None
    mended = _without_subscripts(match[0])
    example = mended if re.fullmatch(_NAME, mended) and mended.lower() not in _BUILT_IN else "p0"
    return f"a parameter's name has only letters and digits, so write {example[:_LONGEST_NAME]} for {quoted(match[0])}"


def _without_subscripts(text: str) -> str:
    return _SUBSCRIPTED.sub(lambda match: re.sub(r"[\W_]", "", match[0]), _respelled(text))


def names_in(text: str) -> list[str]:
    """Returns the names in a weight's text that need a declaration."""
    words = (token for token in _TOKEN.findall(_respelled(text)) if re.fullmatch(_NAME, token))
    return [word for word in words if word.lower() not in _BUILT_IN]


def _respelled(text: str) -> str:
    for spelling, meaning in _SPELLINGS.items():
        text = text.replace(spelling, meaning)
    return text


def _limited(weight: Weight) -> Weight:
    """Returns the weight if it is within the limits, which keep reading it quick."""
    if len(weight.terms) > MOST_TERMS:
        raise InputError(f"the weight has more than the limit of {MOST_TERMS} terms")
    for monomial, c in weight.terms.items():
        if any(abs(power) > MOST_DEGREE for _, power in (*monomial.powers, *monomial.rates)):
            raise InputError(f"the weight's degree is beyond the limit of {MOST_DEGREE}")
        if max(abs(part).bit_length() for x in (c, monomial.ratio) for part in x.as_integer_ratio()) > MOST_BITS:
            raise InputError(f"a number in the weight is beyond the limit of {MOST_BITS} bits")
    denominators = {monomial.divisors for monomial in weight.terms if monomial.divisors}
    if len(denominators) > MOST_DENOMINATORS:
        raise InputError(f"the weight has more than the limit of {MOST_DENOMINATORS} different denominators")
    common = Counter[Divisor]()
    for divisors in denominators:
        common |= Counter(divisors)
    if sum(max(term.degree + term.power(K) for term, _ in divisor) for divisor in common.elements()) > MOST_DEGREE:
        raise InputError(f"the degree of the weight's denominator is beyond the limit of {MOST_DEGREE}")
    return weight


def _reciprocal(weight: Weight) -> Weight:
    """Returns 1 / weight, unless that is zero or cannot be a denominator."""
    top, bottom = weight.as_quotient(_limited)
    if not top:
        raise InputError("the weight divides by zero; a denominator must be non-zero")
    ratios = {term.ratio for term in top.terms}
    if len(ratios) > 1 or any(term.rates for term in top.terms):
        raise InputError("in a denominator, k can be an exponent only of a number that is a factor, as in 1/(k*2^k)")
    inverse_power = Weight([(Monomial(ratio=1 / ratios.pop()), Fraction(1))])
    return _limited((top * inverse_power).reciprocal() * inverse_power * bottom)


def _power(base: Weight, exponent: Weight) -> Weight:
    """Returns base^exponent, for an exponent that is a whole number or linear in k."""
    constant = exponent.at_k(0)
    count, rate = constant.number, (exponent.at_k(1) + constant * -1).number
    if count is None or rate is None or exponent != constant + Weight.of(rate, K) or (count % 1 or rate % 1):
        raise InputError("an exponent must be a whole number, or of a form such as k or 2k+1")
    if max(abs(count), abs(rate)) > MOST_BITS:
        raise InputError(f"an exponent is beyond the limit: {MOST_DEGREE} for a parameter, {MOST_BITS} for a number")
    return _level_power(base, int(count), int(rate)) if rate else _whole_power(base, int(count))


def _whole_power(base: Weight, count: int) -> Weight:
    """Returns base^count by repeated squaring, within the limits at each product."""
    if count < 0:
        base = _reciprocal(base)
    result = ONE
    for bit in f"{abs(count):b}":
        result = _limited(result * result)
        if bit == "1":
            result = _limited(result * base)
    return result


def _level_power(base: Weight, count: int, rate: int) -> Weight:
    """Returns base^(rate k + count). A negative count is allowed here, and judged once the least k is known."""
    (monomial, c), *others = base.terms.items() or [(Monomial(), Fraction(0))]
    if others or not c or monomial.varies or monomial.divisors:
        raise InputError("k can be an exponent only of a parameter or of a non-zero number, as in q^k or (1/2)^k")
    if monomial.powers and rate < 0:
        raise InputError("a parameter's exponent cannot fall as k grows; for p^(-k) write q^k, and set q to 1/p")
    powers, rates = (tuple((name, e * times) for name, e in monomial.powers if times) for times in (count, rate))
    return _limited(Weight([(Monomial(powers, rates, c**rate), c**count)]))


class _WeightParser:
    """A parser of one weight, by recursive descent. Each method returns the value of what it has read."""

    def __init__(self, tokens: list[str], meaning: Callable[[str], Weight]) -> None:
        self._meaning = meaning
        self._tokens = iter(tokens)
        self.next = next(self._tokens, "")
        self.has_doubtful_quotient = False  # such as 1/k(k+1), which many would read as 1/(k(k+1))

    def take(self) -> str:
        token, self.next = self.next, next(self._tokens, "")
        return token

    def whole(self) -> Weight:
        """Reads the whole weight."""
        weight = self.sum(0)
        if self.next:
            hint = "; a decimal takes a point" if self.next == "," else ""
            raise InputError(f"unexpected {quoted(self.next)} in the weight{hint}")
        return weight

    def sum(self, depth: int) -> Weight:
        """Reads products, with + or - between them."""
        total = self.product(depth)
        while self.next in ("+", "-"):
            total = _limited(total + self.product(depth))  # the sign belongs to the first factor
        return total

    def product(self, depth: int) -> Weight:
        """Reads factors, with *, / or nothing between them."""
        product = self.factor(depth)
        while self.next in ("*", "/", "(") or self.next[:1].isalpha():
            operator = self.take() if self.next in ("*", "/") else "*"
            factor = self.factor(depth)
            product = _limited(product * (factor if operator == "*" else _reciprocal(factor)))
            if operator == "/" and factor.number is None and (self.next == "(" or self.next[:1].isalpha()):
                self.has_doubtful_quotient = True
        return product

    def factor(self, depth: int) -> Weight:
        """Reads an atom, with its signs and its exponent."""
        if depth > MOST_NESTING:
            raise InputError(f"the weight is nested beyond the limit of {MOST_NESTING} levels")
        if self.next in ("+", "-"):
            return self.factor(depth + 1) if self.take() == "+" else self.factor(depth + 1) * -1
        base = self.atom(depth)
        if self.next != "^":
            return base
        self.take()
        return _power(base, self.factor(depth + 1))

    def atom(self, depth: int) -> Weight:
        """Reads a number, a name, or a sum in brackets."""
        token = self.take()
        if token == "(":
            inner = self.sum(depth + 1)
            if self.take() != ")":
                raise InputError("a ')' is missing in the weight")
            return inner
        if (number := parse_decimal(token)) is not None:
            return _limited(Weight.of(number))
        if token.isidentifier():
            return self._meaning(token)
        found = f"unexpected {quoted(token)}" if token else "the weight ends early"
        raise InputError(f"{found}; a weight looks like 1/2, beta or 2*alpha^2")
