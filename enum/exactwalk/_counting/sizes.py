"""How large a result will be as text: measured on two short runs, and extrapolated."""

from collections.abc import Callable
from dataclasses import replace

from exactwalk_model.errors import LimitError
from exactwalk_model.numbers import size_text

from .._writing.files import free_space
from .._writing.layouts import Layout
from . import engine
from .decimals import Balls
from .query import Query

_PARQUET_SHARE = 0.46  # of the text: a decimal digit holds 3.3 bits
_ENTRY_BYTES = 40  # besides its digits; and about half of the states have no weight
_SAMPLE_STEPS = 120
_SAMPLE_COUNT = 6  # neighbouring step counts, to even out periods of 2 and 3
_SAMPLE_SECONDS = 0.01
_SAMPLE_TEXT = 2e7


def size_law(query: Query, layout: Layout) -> Callable[[float], float]:
    """The bytes at a step count. Entries, their coefficients, and the digits of those each grow linearly."""
    far = _SAMPLE_STEPS
    while far > 2:
        estimate = engine.prepare(replace(_sample(query, far), digits=layout.digits or 0), printed=True).estimate
        if estimate.seconds < _SAMPLE_SECONDS and estimate.text < _SAMPLE_TEXT:
            break
        far //= 2
    (near_steps, near), (far_steps, further) = (_measure(_sample(query, n), layout) for n in (far // 2, far))

    def size(steps: float) -> float:
        product = _PARQUET_SHARE if layout.recorded else 1.0
        for a, b in zip(near, further, strict=True):
            product *= max(b + max(b - a, 0) * (steps - far_steps) / max(far_steps - near_steps, 1), min(b, 1))
        return product

    return size


def total_size(law: Callable[[float], float], steps: range) -> float:
    """The sum over the range, by Simpson's rule, which is exact for a cubic."""
    if len(steps) < 50:
        return sum(map(law, steps))
    low, high = steps[0] - steps.step / 2, steps[-1] + steps.step / 2
    return len(steps) * (law(low) + 4 * law((low + high) / 2) + law(high)) / 6


def require_space(path: str, size: float) -> None:
    if size > (free := free_space(path)):
        raise LimitError(f"{path}: the result needs about {size_text(size)}, and the disk has {size_text(free)} free")


def require_table_space(path: str, query: Query, layout: Layout) -> None:
    if layout.digits and (balls := Balls.chosen(query, layout.digits)):
        require_space(path, balls.count * (layout.digits + _ENTRY_BYTES) / 2)
        return
    bound = engine.prepare(replace(query, digits=layout.digits or 0), printed=True).estimate.text
    if bound > free_space(path):
        require_space(path, min(bound, total_size(size_law(query, layout), query.steps)))


def _sample(query: Query, steps: int) -> Query:
    every = query.steps.step % _SAMPLE_COUNT or _SAMPLE_COUNT
    first = steps - steps % _SAMPLE_COUNT + query.steps[0] % _SAMPLE_COUNT if steps >= 2 * _SAMPLE_COUNT else steps
    count = min(_SAMPLE_COUNT, len(query.steps), steps)
    return replace(query, steps=range(first, first + every * count, every), engine="auto", threads=1, max_memory=None)


def _measure(query: Query, layout: Layout) -> tuple[float, tuple[float, float, float]]:
    lengths = [max(len(entry.coefficients), 1) for entry in engine.entries(query)]
    size = sum(len(piece.text) for piece in engine.pieces(query, layout))
    factors = len(lengths) / len(query.steps), sum(lengths) / max(len(lengths), 1), size / max(sum(lengths), 1)
    return sum(query.steps) / len(query.steps), factors
