"""The output formats, described as data. The compiled printer and `Layout.format` both follow it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from exactwalk_model.numbers import integer_text, rounded_text
from exactwalk_model.states import State

from .._counting.query import Entry, Query


@dataclass(frozen=True)
class Layout:
    """The fields after `digits` are those of ew_layout in walk.h."""

    header: str = ""
    footer: str = ""
    latex: bool = False
    digits: int | None = None  # round to so many significant digits
    between: str = ""
    placed: bool = False
    before_steps: str = ""
    before_state: str = ""
    before_value: str = ""
    after_value: str = ""
    steps_width: int = 0
    state_width: int = 0
    labels: tuple[str, ...] = ()
    skip_zero: bool = False
    numbered: bool = False
    offset: int = 0
    padding: int = -1
    separator: str | None = None
    times: str = "*"
    alpha: str = "alpha"
    beta: str = "beta"
    before_power: str = "^"
    after_power: str = ""
    before_fraction: str = ""
    bar: str = "/"
    after_fraction: str = ""

    def data(self) -> dict[str, Any]:
        fields = {
            name: value for name, value in asdict(self).items() if name not in ("header", "footer", "latex", "digits")
        }
        return fields | {"labels": [self._escaped(label) for label in self.labels]}

    def format(self, entries: Iterable[Entry]) -> Iterator[bytes]:
        written = 0
        for steps, state, coefficients in entries:
            if not coefficients and self.skip_zero:
                continue
            shown = padded(coefficients, steps, None if self.padding < 0 else self.padding)
            text = self.between if written else ""
            if self.placed:
                text += f"{self.before_steps}{steps:>{self.steps_width}}{self.before_state}"
                text += self._escaped(state).ljust(self.state_width)
            yield f"{text}{self.before_value}{self.value(shown, written)}{self.after_value}".encode()
            written += len(shown)

    def value(self, coefficients: Sequence[Any], written: int = 0) -> str:
        if self.separator is not None:
            terms = (("-" if c < 0 else "") + self._magnitude(c) for c in coefficients)
            if self.numbered:
                terms = (f"{index} {term}" for index, term in enumerate(terms, self.offset + written))
            return self.separator.join(terms)
        parts: list[str] = []
        for power, c in enumerate(coefficients):
            if c:
                rest = len(coefficients) - 1 - power if self.padding >= 0 else 0
                factors = self._power(self.alpha, power) + self._power(self.beta, rest)
                parts.append((" - " if c < 0 else " + ") if parts else ("-" if c < 0 else ""))
                parts.append(self.times.join(factors if factors and abs(c) == 1 else [self._magnitude(c), *factors]))
        return "".join(parts) or "0"

    def _power(self, variable: str, exponent: int) -> list[str]:
        if exponent < 2:
            return [variable] * exponent
        return [f"{variable}{self.before_power}{exponent}{self.after_power}"]

    def _magnitude(self, number: Any) -> str:
        if self.digits:
            text, _, exponent = rounded_text(abs(number), self.digits).partition("e")
            return text + (exponent and (rf" \cdot 10^{{{exponent}}}" if self.latex else f"e{exponent}"))
        top = integer_text(abs(number.numerator))
        if number.denominator == 1:
            return top
        return f"{self.before_fraction}{top}{self.bar}{integer_text(number.denominator)}{self.after_fraction}"

    def _escaped(self, state: str) -> str:
        """Names hold only letters, digits, - and _, so LaTeX alone needs care."""
        return state.replace("_", r"\_") if self.latex else state


PLAIN = Layout()
LATEX = Layout(
    latex=True,
    times=" ",
    alpha=r"\alpha",
    beta=r"\beta",
    before_power="^{",
    after_power="}",
    before_fraction=r"\frac{",
    bar="}{",
    after_fraction="}",
)


def padded(coefficients: Sequence[Any], steps: int, bernstein: int | None) -> tuple[Any, ...]:
    """The coefficients that are shown: at least one, and all of them in the Bernstein basis."""
    return (*coefficients, *[0] * ((bernstein or 0) * steps + 1 - len(coefficients)))


def table_layout(query: Query, form: str) -> Layout:
    """One entry a line, with its steps and state: 'text', 'csv', 'jsonl' or 'latex'."""
    layers = query.model.layers
    labels = tuple(str(State(layer)).removesuffix("" if layer.named else "0") for layer in layers)
    column = "value" if query.alpha is not None else "coefficients"
    if form == "csv":
        layout = Layout(
            header=f"steps,state,{column}\n", before_state=",", before_value=",", after_value="\n", separator=" "
        )
    elif form == "jsonl":
        opening, closing = ('"', '"') if query.alpha is not None else ('["', '"]')
        layout = Layout(
            before_steps='{"steps": ',
            before_state=', "state": "',
            before_value=f'", "{column}": {opening}',
            after_value=closing + "}\n",
            separator='", "',
        )
    elif form == "latex":
        header = "\\begin{tabular}{rll}\nsteps & state & value \\\\\n\\hline\n"
        layout = replace(
            LATEX,
            header=header,
            footer="\\end{tabular}\n",
            before_state=" & ",
            before_value=" & $",
            after_value="$ \\\\\n",
        )
    else:
        last = query.steps[-1] if query.steps else 0
        farthest = max(map(abs, query.model.fixed_levels)) + last * query.model.longest_jump
        level_width = len(str(farthest)) + query.model.integers
        widths = (len(label) + (0 if layer.named else level_width) for label, layer in zip(labels, layers, strict=True))
        steps_width, state_width = (
            max(5, len(str(last))),
            max(5, len(str(query.target)) if query.target else max(widths)),
        )
        layout = Layout(
            header=f"{'steps':>{steps_width}}  {'state':<{state_width}}  value\n",
            before_state="  ",
            before_value="  ",
            after_value="\n",
            steps_width=steps_width,
            state_width=state_width,
        )
    return _for(query, replace(layout, placed=True, labels=(str(query.target),) if query.target else labels))


def value_layout(query: Query, form: str) -> Layout:
    """One value a line."""
    if form in ("csv", "jsonl"):
        return table_layout(query, form)
    return _for(query, replace(LATEX if form == "latex" else PLAIN, after_value="\n"))


def sequence_layout(query: Query, form: str, offset: int = 0) -> Layout:
    """A run of terms; a polynomial gives its coefficients, except in 'latex'."""
    if form in ("csv", "jsonl"):
        return table_layout(query, form)
    if form == "bfile":
        return _for(query, Layout(numbered=True, offset=offset, separator="\n", after_value="\n"))
    return _for(query, replace(LATEX if form == "latex" else Layout(separator=", "), between=", ", footer="\n"))


def _for(query: Query, layout: Layout) -> Layout:
    return layout if query.bernstein is None else replace(layout, padding=query.bernstein)
