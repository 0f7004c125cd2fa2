"""Which plan a job gets, and the cache of plans."""

import json
import os

import pytest
from gmpy2 import comb

import exactwalk
from exactwalk._counting import answers
from exactwalk._counting.job import STEPPING
from exactwalk._counting.methods import derivation
from exactwalk_model.reading.modelfile import parse_model
from support import EXAMPLES, job_for, model, query_for


def test_a_confined_walk_is_not_refused_for_levels_that_it_never_visits():
    query = query_for(model(EXAMPLES / "gamblers-ruin.toml"), 10**6, state="ruined", alpha="1/2")
    assert job_for(query).estimate.memory < 1e8


MOTZKIN = query_for(model(EXAMPLES / "motzkin.toml"), 100_000, state=0, alpha=1)


def motzkin(count):
    """A001006's own recurrence."""
    before, last = 1, 1
    for i in range(2, count + 1):
        before, last = last, ((2 * i + 1) * last + (3 * i - 3) * before) // (i + 2)
    return last


@pytest.mark.slow
def test_the_cache_only_saves_time(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    expected = [(motzkin(100_000),)]

    def computed():
        return [entry.coefficients for entry in answers.entries(MOTZKIN)]

    assert computed() == expected
    (path,) = (tmp_path / "exactwalk").iterdir()
    good = path.read_bytes()
    assert json.loads(good.partition(b"\n")[2])["plans"][0]["sequences"][0]["family"]["stride"] == 1
    for damaged in (b"", good[:-50], good.replace(b'"coefficient":"1"', b'"coefficient":"2"'), os.urandom(99)):
        path.write_bytes(damaged)
        assert computed() == expected and path.read_bytes() == good
    with monkeypatch.context() as patch:
        patch.setattr(derivation.Derivation, "search", None)
        assert computed() == expected
    monkeypatch.setenv("XDG_CACHE_HOME", str(path))  # a file, so nothing can be written below it
    assert computed() == expected


def test_a_plan_that_is_singular_at_alpha_is_derived_again_there():
    query = query_for(model("knodel"), 50_000_001, state=49_000_001, alpha=1)
    assert job_for(query).routine in STEPPING
    assert answers.settled_method(query).routine == "binary splitting"


def test_a_small_job_derives_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert exactwalk.load(EXAMPLES / "motzkin.toml").probability(300, 0, 1) == motzkin(300)
    assert not list(tmp_path.iterdir())


def test_any_walk_gets_a_recurrence_for_a_long_job(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    walk = exactwalk.load(EXAMPLES / "ternary.toml")
    assert walk.probability(300_000, 0, 1) == comb(300_000, 100_000) // 200_001  # A001764
    (statistics,) = walk.stats(30_000, 1)
    assert statistics.mean == walk.probability(30_000, alpha=1, moment=1) / walk.probability(30_000, "all", 1)
    monkeypatch.setattr(derivation.Derivation, "search", None)  # from here on the cache has them
    for steps, target in ((300_000, {"state": 0}), ("0..3000", {"state": 0}), (3000, {"moment": 2})):
        assert (
            answers.settled_method(query_for(model(EXAMPLES / "ternary.toml"), steps, **target)).routine not in STEPPING
        )


def test_a_plan_that_is_out_of_reach_is_sought_only_once(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    moves = ", ".join(f'"k{j:+}" = {j + 7}' for j in range(-5, 6))
    query = query_for(parse_model(f"start = 0\n[moves]\nk = {{ {moves} }}"), 5000, state=0)
    assert answers.settled_method(query).routine in STEPPING
    monkeypatch.setattr(derivation.Derivation, "search", None)
    monkeypatch.setattr(derivation, "_WASTED", {})
    assert answers.settled_method(query).routine in STEPPING
