# What a type checker is told of deriving.py: a formula's type follows from its kind.

from typing import Literal, SupportsIndex, TypedDict, Unpack, overload

from sympy import Expr

from exactwalk_codegen.formulas.equation import AlgebraicSeries
from exactwalk_codegen.formulas.generating import InV
from exactwalk_codegen.formulas.law import Law
from exactwalk_codegen.formulas.stepwise import StepRecurrence
from exactwalk_model.model import Model

from .._counting.steps import Steps
from .._results import LongRun, LongRunWithVariance
from .._types import Number
from .keywords import Parameters, Size, StateName

# The keywords of `longrun` that have no bearing on the type of its result. Each is None by default.
class _LongRunKeywords(TypedDict, total=False):
    max_level: SupportsIndex | None
    digits: SupportsIndex | None
    parameters: Parameters
    max_memory: Size

# The keywords of `formula`, other than `format`. Each is None by default.
class _FormulaKeywords(TypedDict, total=False):
    moment: SupportsIndex | None
    of: str | None
    total: str | None
    equal: Number | None
    steps: Steps | None
    max_level: SupportsIndex | None
    digits: SupportsIndex | None
    terms: SupportsIndex | None
    parameters: Parameters
    max_memory: Size

class Deriving:
    _model: Model

    @overload
    def formula(
        self,
        kind: str = "gf",
        state: StateName | None = None,
        alpha: Number | None = None,
        *,
        format: str,
        **keywords: Unpack[_FormulaKeywords],
    ) -> str: ...
    @overload
    def formula(
        self,
        kind: Literal["gf"] = "gf",
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> Expr | AlgebraicSeries | dict[str, Expr]: ...
    @overload
    def formula(
        self,
        kind: Literal["equation", "sum", "asymptotic"],
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> Expr: ...
    @overload
    def formula(
        self,
        kind: Literal["proof"],
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> str: ...
    @overload
    def formula(
        self,
        kind: Literal["v"],
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> InV: ...
    @overload
    def formula(
        self,
        kind: Literal["law"],
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> Law: ...
    @overload
    def formula(
        self,
        kind: Literal["recurrence"],
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> list[StepRecurrence]: ...
    @overload
    def formula(
        self,
        kind: str,
        state: StateName | None = None,
        alpha: Number | None = None,
        **keywords: Unpack[_FormulaKeywords],
    ) -> object: ...
    @overload
    def longrun(
        self,
        state: StateName,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        variance: Literal[False] = False,
        **keywords: Unpack[_LongRunKeywords],
    ) -> LongRun: ...
    @overload
    def longrun(
        self,
        state: None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex,
        variance: Literal[False] = False,
        **keywords: Unpack[_LongRunKeywords],
    ) -> LongRun: ...
    @overload
    def longrun(
        self,
        state: None = None,
        alpha: Number | None = None,
        *,
        moment: None = None,
        variance: Literal[False] = False,
        **keywords: Unpack[_LongRunKeywords],
    ) -> dict[str, LongRun]: ...
    @overload
    def longrun(
        self,
        state: StateName,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex | None = None,
        variance: Literal[True],
        **keywords: Unpack[_LongRunKeywords],
    ) -> LongRunWithVariance: ...
    @overload
    def longrun(
        self,
        state: None = None,
        alpha: Number | None = None,
        *,
        moment: SupportsIndex,
        variance: Literal[True],
        **keywords: Unpack[_LongRunKeywords],
    ) -> LongRunWithVariance: ...
    @overload
    def longrun(
        self,
        state: None = None,
        alpha: Number | None = None,
        *,
        moment: None = None,
        variance: Literal[True],
        **keywords: Unpack[_LongRunKeywords],
    ) -> dict[str, LongRunWithVariance]: ...
