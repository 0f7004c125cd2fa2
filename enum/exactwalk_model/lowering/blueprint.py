"""A model as the plain data of walk.h's ew_model, for the extension and for exported libraries alike."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from math import lcm, prod
from typing import Any, NamedTuple

from ..numbers import integer_text
from ..walk.moves import Move
from ..walk.poles import coefficients_in_k
from ..walk.rules import RuleSet
from ..walk.states import Layer, Progression
from ..walk.target import Target
from ..walk.weights import ONE, Divisor, K, Weight

STANDARD_MOMENTS = (0, 1, 2)  # every plan has these: the total, the mean and the variance
UNBOUNDED = 2**63 - 1  # the largest long of C, which stands for no limit on the level
FAR = 4 * 10**18  # the open end of a range of levels, as EW_FAR in the engine
ANY_LAYER, ALL_LAYERS = -1, -2  # EW_ANY and EW_ALL of walk.h
_NO_LAYER = -1  # in ew_model's `shown`, for a layer that counts as nothing

# These bear only on speed. The search for a walk's reachable levels gives up beyond so many states or so much work.
_MOST_SEARCHED_STATES = 20_000
_MOST_SEARCH_WORK = 200_000
_MOST_DENSE_DEGREE = 64  # a higher power is a move of its own, and not the end of a long list of zeros

Fields = dict[str, Any]  # the fields of one structure of walk.h, by name


class Blueprint:
    """A core in the form that the engine reads."""

    def __init__(self, data: Fields) -> None:
        self.data = data

    @cached_property
    def fingerprint(self) -> str:
        """A text that is equal for two models that differ only in names and spelling, and so share a plan."""
        return repr(self.data)


def lower(core: RuleSet) -> Blueprint:
    """Returns the blueprint of a core that has at most one parameter, which is in no divisor."""
    assert not any(divisor.names for divisor in core.divisors)
    numbers = {layer: i for i, layer in enumerate(core.layers)}
    sources = sorted(core.rules, key=lambda source: (numbers[source.layer], source.period, source.offset))
    common = factor_denominator(core)
    rules = [_rule(core, source, numbers) | _factor(core.factors.get(source, ONE), common) for source in sources]
    lowest, highest = _reachable_levels(core)
    data: Fields = {
        "layers": len(core.layers),
        "named": sum(layer.named for layer in core.layers),
        "shown": _shown_numbers(core),
        "shown_layers": len(core.shown_layers),
        "shown_named": sum(layer.named for layer in core.shown_layers),
        "rules": rules,
        "start_layer": numbers[core.start.layer],
        "start_level": core.start.level,
        "integers": int(core.integers),
        "lowest": lowest,
        "highest": highest,
        "denominator": integer_text(core.denominator),
        "ratio_denominator": integer_text(core.ratio_denominator),
    }
    if any("factor" in rule for rule in rules):
        data["factor_denominator"] = integer_text(common)
    return Blueprint(data)


def factor_denominator(core: RuleSet) -> int:
    """Returns the least integer that makes the coefficients of all the core's factors integers.

    A plan's values after n steps are the shown ones times this number and times the n-th power of `core.denominator`.
    """
    return lcm(*(c.denominator for factor in core.factors.values() for c in factor.terms.values()))


def target_data(model: RuleSet, target: Target) -> dict[str, int]:
    """Returns the fields of ew_query and ew_family that say what is summed."""
    if target.whole:
        return {"layer": ALL_LAYERS, "level": 0, "top": 0, "moment": target.moment or 0}
    layers = [i for i, layer in enumerate(model.shown_layers) if target.takes(layer)]
    low, high = target.ends
    return {
        "layer": layers[0] if len(layers) == 1 else ANY_LAYER,
        "level": -FAR if low is None else low,
        "top": FAR if high is None else high,
        "moment": target.moment or 0,
    }


def _shown_numbers(core: RuleSet) -> list[int]:
    """Returns the number of the shown layer that each layer counts as, or an empty list if none is hidden."""
    if not core.hidden:
        return []
    numbers: dict[Layer | None, int] = {layer: i for i, layer in enumerate(core.shown_layers)}
    return [numbers.get(core.hidden.get(layer, layer), _NO_LAYER) for layer in core.layers]


def _rule(core: RuleSet, source: Progression, numbers: Mapping[Layer, int]) -> Fields:
    """Returns the fields of an ew_rule, without its factor. The `numbers` are those of the layers."""
    moves = sorted(core.rules[source], key=lambda m: (numbers[m.layer], m.jump, m.reach, m.origin, m.order))
    return {
        "layer": numbers[source.layer],
        "period": source.period,
        "level": source.offset,
        "moves": [
            {"layer": numbers[move.layer], "jump": move.jump, "reach": int(move.reach), **part}
            for move in moves
            for part in _parts(move, core)
        ],
    }


def _factor(factor: Weight, denominator: int) -> Fields:
    """Returns the field of an ew_rule that holds its factor times the denominator; the factor 1 needs none."""
    if factor == ONE:
        return {}
    by_power = {term.degree: int(c * denominator) for term, c in factor.terms.items()}
    if not by_power:  # an empty list would stand for 1
        by_power = {0: 0}
    return {"factor": [{"coefficient": integer_text(c), "power": power} for power, c in sorted(by_power.items())]}


class _Multiplier(NamedTuple):
    """What multiplies the polynomial in an ew_move: alpha^(shift + k_rate k) k^k_power ratio^k / divisors."""

    shift: int
    k_power: int
    k_rate: int
    ratio: Fraction
    divisors: tuple[Divisor, ...]


def _parts(move: Move, core: RuleSet) -> Iterator[Fields]:
    """Yields the weights of the engine's moves for one move: its terms, grouped by the multiplier that they share."""
    groups: dict[_Multiplier, dict[int, int]] = {}
    for term, c in move.weight.terms.items():
        shift = term.degree if term.degree > _MOST_DENSE_DEGREE else 0
        by_power = groups.setdefault(_Multiplier(shift, term.power(K), term.rate, term.ratio, term.divisors), {})
        by_power[term.degree - shift] = int(c * core.denominator)
    for (shift, k_power, k_rate, ratio, divisors), by_power in sorted(groups.items()):
        part: Fields = {"weight": " ".join(integer_text(by_power.get(i, 0)) for i in range(max(by_power) + 1))}
        numbers = {"shift": shift, "k_power": k_power, "k_rate": k_rate, "k_origin": move.origin, "order": move.order}
        part |= {name: number for name, number in numbers.items() if number}
        if ratio != 1:
            part["ratio"] = integer_text(int(ratio * core.ratio_denominator))
        if divisors:
            product = prod(map(Weight, divisors), start=ONE)
            part["divisor"] = " ".join(map(integer_text, coefficients_in_k(product)))
        yield part


def _reachable_levels(core: RuleSet) -> tuple[int, int]:
    """Returns bounds on the reachable levels, so that a long run is not refused for states that it never visits.

    They are the true extremes if a search visits every reachable state, and otherwise they bound nothing. The search
    gives up once it is past the fixed levels and past the zeros of the weights (which confine an urn, say), since a
    walk that gets so far is seldom confined.
    """
    low, high = core.fixed_levels
    last_zero = max((_last_zero(weight) for weight in core.weights), default=0)
    margin = core.longest_jump + last_zero * max(core.periods, default=0)
    lowest_possible = -UNBOUNDED if core.integers else 0
    # Putting a level into a weight takes a time that grows about as the square of its number of terms.
    work_per_move = max([1, *(len(weight.terms) ** 2 // 4 for weight in core.weights if weight.varies)])
    seen, pending, work = {core.start}, [core.start], 0
    while pending:
        state = pending.pop()
        escaped = not low - margin <= state.level <= high + margin
        if escaped or len(seen) > _MOST_SEARCHED_STATES or work > _MOST_SEARCH_WORK:
            return lowest_possible, UNBOUNDED
        targets = [target for target, _ in core.moves(state)]
        work += len(targets) * work_per_move
        pending += sorted(set(targets) - seen, key=lambda target: abs(target.level))
        seen.update(targets)
    return min(state.level for state in seen), max(state.level for state in seen)


def _last_zero(weight: Weight) -> int:
    """Returns Cauchy's bound on the roots of a weight whose numerator is a polynomial in k, and 0 for others."""
    if weight.divisors:
        weight, _ = weight.as_quotient()
    if not any(term.power(K) for term in weight.terms):
        return 0
    top = max(weight.terms, key=lambda term: term.power(K))
    return 2 + int(max(map(abs, weight.terms.values())) / abs(weight.terms[top]))
