"""Each method against the reference, and a change of method in the middle of a job."""

import io
import threading
from fractions import Fraction
from itertools import islice
from math import inf

import pytest

import exactwalk
from exactwalk._counting import answers, chooser, relay
from exactwalk._counting.beside import SearchBeside
from exactwalk._counting.cache import Finding
from exactwalk._counting.job import Job
from exactwalk._counting.methods import derivation, exact, expansion_balls, reference, target_plan
from exactwalk._counting.methods.compiled import NO_PLAN, Compiled, plan_at_hand
from exactwalk._counting.methods.exact import rounded_entry
from exactwalk._writing.layouts import sequence_layout, table_layout
from exactwalk._writing.printer import write_pieces
from exactwalk_model.reading.modelfile import parse_model
from exactwalk_model.reading.options import model_with_options
from support import forced, model, plain_csv, query_for

# The first looks ahead, so that its core has factors: one with a denominator and a parameter, and one at the start.
FACTORS = 'parameters = ["p", "q"]\n[jumps]\nU = { jump = 1, weight = "q" }\nD = -1\n[mark]\n"U$" = "p/7"\n"^$" = "2/5"'
WALKS = {
    "factors": parse_model(FACTORS),
    "lazy": parse_model('[jumps]\nU = { jump = 1, weight = "alpha" }\nF = { jump = 0, weight = 2 }\nD = -1'),
    "kbh": model("kbh"),
    "ternary": model("ternary"),
}
SET = {"parameters": {"p": "1/3", "q": "2"}}


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(derivation, "_WASTED", {})


def text_of(pieces, layout):
    write_pieces(file := io.BytesIO(), pieces, layout)
    return file.getvalue()


@pytest.mark.parametrize(
    ("method", "walk", "options"),
    [
        ("stepping", "kbh", {"state": 1}),
        ("built-in plan", "kbh", {"state": 1}),
        ("reference", "kbh", {"state": 1}),
        ("kernel plan", "lazy", {"moment": 1, "alpha": "2/3"}),
        ("target plan", "ternary", {"state": 1}),
        ("target plan", "factors", {"state": 1, **SET}),
    ],
)
def test_each_exact_method(method, walk, options):
    with forced(method=method) as started:
        query = query_for(WALKS[walk], range(0, 61), **options)
        expected = list(reference.entries(query))
        assert list(answers.entries(query)) == expected
        layout = table_layout(query.schema, "csv")
        assert text_of(answers.pieces(query, layout), layout).decode() == layout.header + plain_csv(expected)
    assert started == [method, method]


@pytest.mark.parametrize(
    ("method", "walk", "steps", "options"),
    [
        ("finite balls", "kbh", range(40, 43), {"state": 1, "alpha": "1/3", "max_level": 4}),
        ("finite balls", "factors", range(30), {"state": "0..1", "max_level": 3, **SET}),
        ("track balls", "lazy", range(100, 102), {"moment": 1, "alpha": "2/3"}),
    ],
)
def test_each_kind_of_balls(method, walk, steps, options):
    with forced(method=method) as started:
        query = query_for(WALKS[walk], steps, **options)
        assert list(answers.decimals(query, 9)) == [rounded_entry(entry, 9) for entry in reference.entries(query)]
    assert started == [method]  # and so no value was left to the exact methods


@pytest.mark.slow
@pytest.mark.parametrize(("walk", "options"), [("ternary", {}), ("factors", SET)])
def test_expansion_balls(walk, options):
    """They decide nothing after as few steps as the reference can take, so the judge is a plan, tested above."""
    with forced(method="expansion balls") as started:
        found = list(answers.decimals(query_for(WALKS[walk], 30_001, state=1, **options), 9))
    exactly = answers.entries(query_for(WALKS[walk], 30_001, state=1, **options))
    assert found == [rounded_entry(entry, 9) for entry in exactly] and started == ["expansion balls"]


@pytest.mark.parametrize("method", ["closed ceilings", "stepped ceilings"])
def test_each_method_for_heights(method):
    kbh = exactwalk.load("kbh")
    with forced(method=method) as started:
        found = kbh.height_distribution(30, "1/3")
    assert method in started and found == kbh.height_distribution(30, "1/3", engine="reference")


def test_the_kernel_method_is_not_forced_on_factors():
    for method in ("kernel plan", "track balls"):
        with forced(method=method) as started:
            list(answers.decimals(query_for(WALKS["factors"], 9, state=1, **SET), 5))
        assert started == ["stepping"]


def test_a_factor_counts_as_a_step_in_the_degrees():
    walk = parse_model(FACTORS.replace('weight = "q"', 'weight = "p*q"'))
    (value,) = answers.values(query_for(walk, 3, state=3))
    assert str(value.as_expr()) == "p**4*q**3/7"


def test_the_bernstein_basis_refuses_a_parameter_in_a_factor():
    with pytest.raises(exactwalk.InputError, match="bernstein needs one degree for each step"):
        query_for(WALKS["factors"], 3, parameters={"q": 1}, basis="bernstein")


class SwitchingAfter:
    """A referee that puts the built-in plan in the place of stepping after so many slices that gave results."""

    is_searching = True

    def __init__(self, query, layout, slices):
        self.method = Compiled(query, NO_PLAN, layout)
        self._rival, self._slices = Compiled(query, plan_at_hand(query), layout), slices
        self.closed = False

    def reconsider(self, seconds_left):
        self._slices -= 1
        if self._slices == 0:
            self.method = self._rival

    def close(self):
        self.closed = True


@pytest.fixture
def only_slices_with_results(monkeypatch):
    """How many slices pass before the first result depends on the clock."""
    for name in ("entry_slices", "text_slices"):
        original = getattr(Job, name)
        monkeypatch.setattr(Job, name, lambda *given, original=original: filter(None, original(*given)))


@pytest.mark.usefixtures("only_slices_with_results")
@pytest.mark.parametrize(("form", "slices"), [("bfile", 1), ("text", 2), ("parquet", 2)])
def test_text_goes_on_where_it_stopped(form, slices):
    query = query_for(model("kbh"), range(0, 260, 2), state=0, threads=1)
    layout = table_layout(query.schema, form) if form == "parquet" else sequence_layout(query.schema, form, offset=3)
    referee = SwitchingAfter(query, layout, slices)
    found = text_of(relay.pieces(referee, None), layout)
    assert referee.method.name == "built-in plan" and referee.closed
    assert found == text_of(Compiled(query, NO_PLAN, layout).pieces(), layout)


@pytest.mark.usefixtures("only_slices_with_results")
@pytest.mark.parametrize("options", [{}, {"window": "2..5"}])
def test_rows_go_on_where_they_stopped(options):
    query = query_for(model("kbh"), range(0, 60, 10), **options)
    referee = SwitchingAfter(query, None, 3)
    expected = [entry for entry in reference.entries(query) if query.shows(entry.state.level)]
    assert list(relay.entries(referee, None)) == expected and referee.method.name == "built-in plan"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_plan_takes_over_from_stepping(monkeypatch, threads):
    """The job is made to look endless, so that nothing depends on the clock."""
    monkeypatch.setattr(chooser, "_CACHE_SECONDS", 0)
    monkeypatch.setattr(chooser, "_WATCHED_SECONDS", 0)
    with forced() as started:
        query = query_for(model("ternary"), range(0, 900, 3), state=0, threads=threads)
        choice = chooser.Choice(query)
        stepped = list(islice(choice.method.run(), 10))
        while choice.method.name == "stepping":
            choice.reconsider(seconds_left=1e6)
            threading.Event().wait(0.01)
    assert started == ["target plan"] and choice.method.routine == "step recurrence"
    assert list(choice.method.run())[:10] == stepped
    assert chooser.Choice(query).method.name == "target plan"  # from the cache


def hopeless_query(**options):
    moves = ", ".join(f'"k{j:+}" = {j + 7}' for j in range(-5, 6))
    return query_for(parse_model(f"start = 0\n[moves]\nk = {{ {moves} }}"), 5000, state=0, **options)


@pytest.mark.parametrize(("searched", "left", "goes_on"), [(90, 10, True), (110, 200, True), (110, 100, False)])
def test_a_search_ends_when_the_job_would_have_ended_without_it(monkeypatch, searched, left, goes_on):
    monkeypatch.setattr(chooser.Choice, "_has_spare_core", True)
    monkeypatch.setattr(SearchBeside, "seconds", searched)
    choice = chooser.Choice(hopeless_query(threads=2))
    choice.reconsider(seconds_left=100)
    assert choice.is_searching
    choice.reconsider(seconds_left=left)
    assert choice.is_searching == goes_on
    choice.close()


@pytest.mark.parametrize(("jumps", "is_sought"), [("U=1,D=-1:k", False), ("U=1:9-k,D=-1:k", True), ("U=1,D=-1", True)])
def test_weights_in_k_get_a_search_only_if_the_walk_is_finite(jumps, is_sought):
    search = target_plan.TargetPlan(query_for(model_with_options(None, jumps=jumps), 5000, state=0))
    assert (search.guess(inf) < inf) == is_sought


def test_a_search_beside_a_job_ends_with_it():
    hopeless = target_plan.TargetPlan(hopeless_query())
    before = set(threading.enumerate())
    search = SearchBeside(hopeless, inf, None)
    (thread,) = set(threading.enumerate()) - before
    outcome = search.cancel()
    thread.join(60)
    assert isinstance(outcome, Finding) and not outcome.plans and not thread.is_alive()


def test_the_values_at_many_alphas_share_a_plan(tmp_path):
    query = query_for(WALKS["lazy"], 300, state=0, alpha="67/200")
    counts = answers.OverAlpha(query, 10**6)
    for alpha in (Fraction(0), Fraction(1, 200), Fraction(1)):
        one = query_for(WALKS["lazy"], 300, state=0, alpha=alpha)
        assert list(counts.entries(alpha)) == list(Compiled(one, NO_PLAN).run())
    assert len(list((tmp_path / "exactwalk").iterdir())) == 1


@pytest.mark.parametrize("steps", [range(10**6, 10**6 + 1), range(1, 50_000, 2), range(7, 10**6, 9973)])
def test_a_trial_has_fewer_steps_of_the_same_parity(steps):
    shrunk = exact._shrunk(steps, 0.01)
    assert shrunk[0] >= 0 and shrunk[-1] <= steps[-1] / 100 and len(shrunk) <= len(steps)
    assert shrunk[-1] % 6 == steps[-1] % 6


@pytest.mark.parametrize(
    ("walk", "digits", "options"), [("kbh", 10_000, {"alpha": "1/3", "max_level": 10}), ("ternary", 300, {})]
)
def test_many_digits_that_take_seconds_are_not_announced_as_minutes(walk, digits, options):
    query = query_for(WALKS[walk], 3 * 10**9, state=0, **options)
    best, *_ = chooser.ball_methods(query, digits, answers.entries)
    assert best.seconds() < 10


def test_one_small_value_tries_expansions_and_then_tracks(monkeypatch):
    def far(**options):
        with forced() as started:
            (entry,) = answers.decimals(query_for(WALKS["kbh"], 10**12, alpha="1/3", **options), 20)
        return started, entry.coefficients

    started, value = far(state=0)
    assert started == ["expansion balls"] and far(state=1000)[0] == ["track balls"]
    monkeypatch.setattr(expansion_balls.ExpansionBalls, "is_promising", lambda _: False)
    assert far(state=0) == (["track balls"], value)
