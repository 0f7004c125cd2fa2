"""Kind of formula x kind of walk x steps x what is asked of a statistic, judged in real gp."""

import pytest
from kinds import WALKS, model_text
from pairs import covering, one_of_each
from runs import case_name

from exactwalk import Walk
from exactwalk_model.reading.modelfile import parse_model
from formula_programs import check_in_gp

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::exactwalk_model.errors.ExactwalkWarning")]

HEIGHTS = {
    "ceiling": {"max_level": 3},
    "equal": {"of": "height", "equal": 2},
    "total": {"total": "height", "max_level": 2},
}
FACTORS = {
    "walk": list(WALKS),
    "height": list(HEIGHTS),
    "kind": ["proof", "recurrence", "sum"],
    "steps": [(0, 1), (3, 2)],
    "parameters": ["none", "alpha-free"],
}


def is_quick(case):
    """Below a ceiling on all integers, a true section with a free parameter takes long."""
    if case["kind"] == "sum" and case["walk"] in ("integers", "stops"):  # not rational, and so without a sum
        return False
    return case["walk"] not in ("integers", "stops") or case["parameters"] == "none"


@pytest.mark.parametrize("case", list(filter(is_quick, covering(FACTORS, is_quick, seed="index"))), ids=case_name)
def test_formula(case):
    walk = Walk(parse_model(model_text(case)))
    check_in_gp(walk, [case["kind"]], *case["steps"], state="all", **HEIGHTS[case["height"]])


STATISTICS = {"area": {"total": "area"}, "peaks": {"of": "UD", "moment": 2}, "column": {"of": "UD", "equal": 1}}
STATISTIC_FACTORS = {
    "walk": [walk for walk in reversed(WALKS) if walk not in ("k", "quotients")],
    "statistic": ["column", "area", "peaks", "area"],
    "kind": ["proof", "recurrence", "proof"],
    "steps": [(0, 1), (0, 1), (0, 1), (0, 1), (3, 2)],
    "parameters": ["none"],
}


@pytest.mark.parametrize("case", one_of_each(STATISTIC_FACTORS), ids=case_name)
def test_formula_of_a_statistic(case):
    walk = Walk(parse_model(model_text(case)))
    check_in_gp(walk, [case["kind"]], *case["steps"], state="0..1", **STATISTICS[case["statistic"]])
