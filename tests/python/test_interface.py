"""Python does what the command does."""

import pickle
import re
from fractions import Fraction
from itertools import count, islice
from pathlib import Path

import numpy
import pandas
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactwalk
from exactwalk import InputError, LimitError
from support import sh

KBH = exactwalk.load("kbh")
HALF = "--state 0 --alpha 1/2 --scale 2"


def test_a_walk_without_a_file(cli):
    mapped = exactwalk.load(
        {"forbid": ("UUDD",), "jumps": {"U": numpy.int64(1), "D": {"jump": -1, "weight": Fraction(2, 2)}}}
    )
    for walk in (mapped, exactwalk.loads(mapped.source.replace("\n", "\r\n")), pickle.loads(pickle.dumps(mapped))):
        assert list(walk.sequence(range(0, 11, 2), 0)) == [1, 1, 1, 2, 5, 13]
    alpha = sympy.Symbol("alpha")
    assert exactwalk.load({"moves": {0: {0: alpha**2 / 3, 1: 0.25}}}).distribution(1, 3) == {
        "0": 3,
        "1": Fraction(1, 4),
    }
    assert list(exactwalk.models()) == [line.split()[0] for line in cli("models").splitlines()]


@pytest.mark.parametrize(
    "model",
    [{}, {"jumps": {"U": None}}, {"jumps": [1, -1]}, {"jumps": {"U": 0.1}}, {"moves": {"k": {"k": 10**5000}}}, {5: 1}],
    ids=range(6),
)
def test_bad_mappings(model):
    with pytest.raises(InputError):
        exactwalk.load(model)


@given(
    st.sets(st.integers(0, 40) | st.integers(0, 900), max_size=40).map(sorted),
    st.sampled_from([list, iter, numpy.array]),
)
def test_any_increasing_steps(steps, kind):
    every = list(KBH.sequence(range(901), 1, 2))
    assert list(KBH.sequence(kind(steps), 1, 2)) == [every[n] for n in steps]


def test_steps_that_never_end_or_do_not_increase():
    assert [row.steps for row in islice(KBH.stats((n * n for n in count()), "1/2"), 20)] == [n * n for n in range(20)]
    assert [entry.steps for entry in KBH.table([0, 1, 4], state="all")] == [0, 1, 4]
    with pytest.raises(InputError, match="must increase"):
        KBH.sequence([1, 3, 3], 0)


@pytest.mark.parametrize("name", ["t.csv", "t.jsonl", "t.tex", "t.txt", "t.parquet"])
def test_tables_to_files(cli, name):
    KBH.write_table(Path(name), range(9), "1/3", digits=4)
    cli(f"table --steps 0..8 --alpha 1/3 --digits 4 -o other-{name}")
    assert Path(name).read_bytes() == Path(f"other-{name}").read_bytes()


def test_datasets_and_frames(cli):
    table = KBH.write_dataset("set", range(40), shard_size="50kB")
    assert table.check() and table.check().message + "\n" == cli("check set")
    frame = pandas.DataFrame(table)
    assert list(frame.columns) == ["steps", "state", "value"] and frame.equals(pandas.DataFrame(KBH.table(range(40))))
    size, memory = KBH.estimate(range(40))
    assert size == pytest.approx(sum(f.stat().st_size for f in Path("set").glob("*.csv")), rel=0.3)
    assert type(size) is type(memory) is int
    next(Path("set").glob("*.csv")).write_text("damaged")
    assert not table.check()


def test_terms(cli):
    terms = KBH.terms(range(30), 0, "1/2", scale=2)
    assert list(terms)[:7] == [1, 0, 2, 1, 5, 5, 15]
    assert terms.bfile(offset=3) == cli("sequence --steps 0..29 --format bfile --offset 3", HALF)
    assert terms.draft("A") == cli("sequence --steps 0..29 --format oeis --author A", HALF)
    assert terms.lookup_url() + "\n" == cli("sequence --steps 0..29 --lookup-url", HALF)
    terms.write("b086905.txt")
    assert terms.check("b086905.txt") and not terms.check("b086905.txt", offset=1)
    first = KBH.terms(range(2), 0, "1/2", scale=2)
    assert first.check("b086905.txt").message.startswith("2 terms agree")
    assert first.check("b086905.txt", extend=True).message == "30 terms agree (indices 0..29)"
    Path("stripped").write_text("A086905 ,1,0,2,1,5,5,15,20,50,76,176,286,638,\n")
    assert [match.number for match in terms.lookup("stripped")] == ["A086905"]
    assert list(KBH.terms(range(3), alpha="1/2", scale=2, by_level=True)) == [1, 0, 1, 2, 1, 1]
    with pytest.raises(InputError, match="fractions"):
        KBH.terms(range(9), 0, "1/2").bfile()


def test_formulas_as_text_and_as_maths(cli):
    dyck = exactwalk.load("dyck")
    assert dyck.formula("recurrence", 0, format="pari") == cli(
        "formula --model dyck --state 0 --kind recurrence --format pari"
    )
    assert "1.1284*" in str(dyck.formula("asymptotic", 0, digits=5))
    recurrences = dyck.formula("recurrence", 0)
    assert (
        r"a{\left(n - 2 \right)}" in recurrences._repr_latex_()
        and type(pickle.loads(pickle.dumps(recurrences))) is list
    )
    for result in (dyck.formula(), dyck.formula("v", 0), exactwalk.load("ternary").formula("gf", 0)):
        assert result._repr_latex_().startswith(r"$$\begin{aligned}") and "z" in result._repr_latex_()


def test_the_long_run_of_the_usual_states():
    found = exactwalk.load("gamblers-ruin").longrun(alpha="1/2")
    assert list(found) == ["ruined", "rich", *"123456789"] and r"\frac{91}{3}" in found["rich"]._repr_latex_()


def test_export(cli, tmp_path):
    exactwalk.load("standard").export("ours")
    cli("export --model standard theirs")
    assert sh("diff -r ours theirs", tmp_path) == ""


@pytest.mark.filterwarnings("ignore:the exact long run needs")
def test_a_derivation_keeps_to_max_memory(tmp_path):
    walk = exactwalk.load(jumps="4:1/3,1:1/6,-3:1/2")
    for job in (walk.formula, walk.longrun):
        with pytest.raises(LimitError, match="memory"):
            job(state=0, max_memory="100kB")
    with pytest.raises(InputError, match="max_memory"):
        walk.export(tmp_path, max_memory="lots")


@pytest.mark.slow
def test_a_type_checker_knows_the_results(tmp_path):
    expected = {
        "walk.probability(4, 0)": "Polynomial",
        "walk.probability(4, 0) ** 2 / 3": "Polynomial",
        "walk.probability(4, 0).evalf(0.3)": "float",
        "walk.probability(4, 0).coefficients[0]": "Exact",
        "walk.probability(4, 0, '1/3') + 1": "Exact",
        "walk.probability(4, moment=1, alpha=Fraction(1, 3))": "Exact",
        "walk.probability(4, 0, '1/3', digits=5)": "Decimal",
        "next(walk.table([1, 2, 9])).value": "Polynomial",
        "next(walk.sequence(range(3), 0, 1))": "Exact",
        "walk.distribution(3, 0.25)['P']": "Exact",
        "next(walk.stats(3, 1)).mean": "Exact | None",
        "walk.formula('recurrence', 0)[0].start": "int",
        "walk.plot('diagram')": "Figure",
    }
    lines = [
        "import exactwalk",
        "from fractions import Fraction",
        "walk = exactwalk.load()",
        *(f"reveal_type({text})" for text in expected),
    ]
    (tmp_path / "user.py").write_text("\n".join(lines))
    revealed = re.findall(r'Revealed type is "(.*)"', sh("mypy --follow-imports silent user.py", tmp_path))
    assert [re.sub(r"\w+\.", "", name) for name in revealed] == list(expected.values())


def test_a_warning_points_at_the_users_line():
    with pytest.warns(UserWarning, match="never reaches") as caught:
        exactwalk.load("gamblers-ruin").probability(4, 0)
    assert [warning.filename for warning in caught] == [__file__]


def test_text_put_into_a_result_is_not_evaluated():
    functions = exactwalk.load("standard").formula()
    functions["note"] = "1 + 1"
    with pytest.raises(sympy.SympifyError):
        functions._repr_latex_()
