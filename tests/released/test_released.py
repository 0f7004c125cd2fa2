"""The two promises: programs written against a release keep working, and what it stored still opens."""

import json
import pickle
import shutil
import tarfile
from pathlib import Path

import pytest
import sympy
from programs import FILES, evaluated, terms_in_gp

import exactwalk
from support import ROOT, sh

DATA = ROOT / "tests" / "data"
RELEASE = DATA / "release-32cda55"
RESULTS = json.loads((RELEASE / "results.json").read_text())


@pytest.fixture(autouse=True)
def files(cli):
    for name, text in FILES.items():
        Path(name).write_text(text)
    shutil.copytree(DATA / "dataset-v1-csv", "set")


@pytest.mark.parametrize("line", RESULTS["commands"])
def test_commands(cli, line):
    assert list(cli.run(line)[:2]) == RESULTS["commands"][line]


@pytest.mark.parametrize("line", RESULTS["formulas"])
def test_formulas_have_the_same_terms(cli, line):
    assert terms_in_gp(cli(line), line) == RESULTS["formulas"][line]


@pytest.mark.parametrize("text", RESULTS["python"])
def test_python(text):
    assert repr(evaluated(text)) == RESULTS["python"][text]


def test_public_names():
    released = {
        "ExactwalkError",
        "InputError",
        "LimitError",
        "NoFormulaError",
        "Polynomial",
        "Walk",
        "load",
        "open_table",
    }
    assert released <= set(exactwalk.__all__) and all(hasattr(exactwalk, name) for name in released)


def unpickled(name):
    return pickle.loads((RELEASE / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize(("name", "model"), [("walk", "kbh"), ("own-walk", "odd.toml")])
def test_pickled_walks(name, model):
    walk, fresh = unpickled(name), exactwalk.load(model)
    for copy in (walk, pickle.loads(pickle.dumps(walk))):
        assert type(copy) is exactwalk.Walk and copy.name == fresh.name
        assert list(copy.table(range(7))) == list(fresh.table(range(7)))


def test_a_pickled_walk_opens_in_a_fresh_process(tmp_path):
    script = f"import pickle; print(pickle.load(open('{RELEASE}/walk.pickle', 'rb')).probability(4, 0, '1/3'))"
    assert sh(f'python -c "{script}"', tmp_path) == "29/81\n"


def test_pickled_values():
    assert unpickled("polynomial") * 2 == exactwalk.Polynomial([1, -4, 9, -10, 5])
    assert repr(unpickled("entry")) == "TableEntry(steps=1, state='P', value=Polynomial(1 - alpha))"
    assert repr(unpickled("statistics")) == "Statistics(steps=2, mean=mpq(2,3), variance=mpq(2,3), height=None)"
    assert unpickled("in-v").function.subs("v", 2) == sympy.Rational(-25, 7)
    assert unpickled("recurrence")[0].initial == {0: 1, 2: sympy.Rational(1, 2)}
    assert unpickled("table")[4, "Q"] == exactwalk.Polynomial([0, 0, 1, -2, 1])
    assert isinstance(unpickled("error"), exactwalk.InputError)


@pytest.mark.parametrize("name", ["dataset-v1-csv", "dataset-v1-parquet"])
def test_stored_datasets_can_be_extended(cli, name):
    shutil.copytree(DATA / name, "old")
    stored = json.loads(Path("old/_manifest.json").read_text())
    Path("walk.toml").write_text(stored["model"]["source"])
    options = ["--alpha", stored["query"]["alpha"]] if stored["query"]["alpha"] else []
    cli(f"table --steps 0..15 --model walk.toml --dataset old --format {stored['format']}", options)
    assert json.loads(Path("old/_manifest.json").read_text())["shards"][:-1] == stored["shards"]
    assert "checksums agree" in cli("check old")


@pytest.mark.slow
def test_a_released_export_folder_and_a_program_built_against_its_headers(cli, tmp_path):
    with tarfile.open(RELEASE / "export.tar.xz") as tar:
        tar.extractall(filter="data")
    sh(f"cc -c -Ikbh -I{RELEASE} {RELEASE}/client.c", tmp_path)
    cli.run("export --model kbh kbh")
    cli.run("export --model skew-dyck.toml skew_dyck")
    cli("export --model kbh fresh")
    assert sh("diff -r kbh fresh", tmp_path) == ""
    printed = sh("cc -O1 client.o kbh/src/*.c skew_dyck/src/*.c -lgmp -pthread && ./a.out", tmp_path)
    assert printed == (RELEASE / "client.out").read_text()
