"""Terms and hashes are from the OEIS (oeis.org, CC BY-SA 4.0), under the A-numbers given."""

import gzip
import json
import re
from hashlib import sha256

import pytest
from oeis_validator.parser import parse_entry

from draft_checks import checked_entry, exact_formulas
from support import EXAMPLES, ROOT, gp

FAIR = "--alpha 1/2 --scale 2"
A086905 = [1, 0, 2, 1, 5, 5, 15, 20, 50, 76, 176, 286, 638, 1078, 2354]
SHARED = ROOT.parent / "shared" / "oeis" / "sequences.json"


def example(name):
    return f"--model {EXAMPLES / name}.toml"


@pytest.mark.parametrize(
    ("number", "arguments", "terms"),
    [
        ("A086905", f"--steps 0..14 --state 0 {FAIR}", ", ".join(map(str, A086905))),
        ("A101491", f"--steps 0..3 --by-level {FAIR}", "1, 0, 1, 2, 1, 1, 1, 3, 1, 1"),
        ("A000108", f"--steps 0..16:2 --state 0 {example('dyck')}", "1, 1, 2, 5, 14, 42, 132, 429, 1430"),
        ("A001006", f"--steps 0..9 --state 0 --alpha 1 {example('motzkin')}", "1, 1, 2, 4, 9, 21, 51, 127, 323, 835"),
        ("A006318", f"--steps 0..12:2 --state 0 --alpha 2 {example('narayana')}", "1, 2, 6, 22, 90, 394, 1806"),
        ("A001764", f"--steps 0..18:3 --state 0 {example('ternary')}", "1, 1, 3, 12, 55, 273, 1428"),
        ("A002212", f"--steps 0..12:2 --state 0 {example('skew-dyck')}", "1, 1, 3, 10, 36, 137, 543"),
        ("A097610", f"--steps 0..4 --state 0 {example('motzkin')}", "1, 0, 1, 1, 0, 1, 0, 3, 0, 1, 2, 0, 6, 0, 1"),
    ],
)
def test_published_terms(cli, number, arguments, terms):
    assert cli("sequence", arguments) == terms + "\n"


@pytest.mark.parametrize(
    ("arguments", "ending", "digest"),
    [
        (f"--steps 0..1000 --state 0 {FAIR}", 0, "beab045301722467b9591f8f32c4aec9ee0356c2882abff64e92af206fdde8f4"),
        (f"--steps 0..1000 --state 1 {FAIR}", 0, "42f5aaef2e1aaefca9717d25e85cab29ed53fe77b668d914f93de056593ec379"),
        (
            f"--steps 0..200:2 --state 0 {example('narayana')}",
            -1,
            "5a37d834db35343e522a9932f47b2272f614b378b629673db519229d9b13fd4b",
        ),
        (
            f"--steps 0..400:2 --state 0 {example('skew-dyck')}",
            7,
            "2b52254aa1048d023eae83400804489e014123802f0980ef2aa822575fc90f54",
        ),
    ],
    ids=["A086905", "A037952", "A090181", "A002212"],
)
def test_official_bfiles(cli, tmp_path, arguments, ending, digest):
    cli("sequence -o b000001.txt", arguments)
    assert sha256((tmp_path / "b000001.txt").read_bytes()[:-1] + b"\n" * (1 + ending)).hexdigest() == digest


@pytest.mark.skipif(not SHARED.exists(), reason="the collection of published sequences is not beside the checkout")
def test_the_whole_collection(cli, tmp_path):
    for entry in json.loads(SHARED.read_text()):
        (tmp_path / "walk.toml").write_text(entry["model"])
        count = entry["bfile"]["last_index"] + 1 if "bfile" in entry else len(entry["terms"])
        last = entry["first"] + entry["every"] * (100 if entry["triangle"] else count - 1)
        arguments = f"--model walk.toml --steps {entry['first']}..{last}:{entry['every']} --state {entry['state']}"
        text = cli("sequence --format bfile", arguments, f"--alpha {entry['alpha']}" * bool(entry["alpha"]))
        assert text.split()[1::2][: len(entry["terms"])] == entry["terms"], entry["id"]
        if bfile := entry.get("bfile"):
            assert (
                sha256((text[:-1] + "\n" * (1 + bfile["extra_final_newlines"])).encode()).hexdigest() == bfile["sha256"]
            )


def test_fractions(cli, tmp_path):
    assert "--scale 3" in cli.fails("sequence --steps 0..9 --state 0 --alpha 1/3 -o b123456.txt")
    assert "--scale 2" in cli.fails("sequence --steps 0..9 --state 0 --model standard --format oeis")
    assert not list(tmp_path.iterdir())
    assert cli("sequence --steps 0..2 --state 0 --alpha 1/3 --part numerator") == "1, 0, 5\n"
    assert cli("sequence --steps 0..2 --state 0 --alpha 1/3 --part denominator --format bfile") == "0 1\n1 1\n2 9\n"
    assert cli("sequence --steps 0..2 --state all --alpha 1/3 --format bfile") == "0 1\n1 1\n2 1\n"


def test_one_warning_for_long_terms(cli):
    status, out, err = cli.run("sequence --steps 0..2400 --state 0 --alpha 1/3 --scale 3 --format bfile --offset 1")
    first_long = next(int(line.split()[0]) for line in out.splitlines() if len(line.split()[1]) > 1000)
    assert status == 0 and err.count("\n") == 1 and err.endswith(f" is {first_long - 1}\n")


def test_bernstein_coefficients_count_paths(cli):
    rows = [
        sum(map(int, line.split(",")[2].split()))
        for line in cli("prob --steps 0..14 --state 0 --basis bernstein --format csv").splitlines()[1:]
    ]
    assert rows == A086905


@pytest.mark.parametrize(
    ("arguments", "keywords", "derived"),
    [
        (f"--steps 0..60 --state 0 {FAIR}", "nonn,walk", True),
        (f"--steps 1..61:2 --state P {FAIR} --offset 1", "nonn,walk", True),
        ("--steps 4..90:2 --state Q --alpha -1/3 --scale -3 --offset -2", "nonn,walk", True),
        ("--steps 3..40 --moment 1 --model bohm-hornik-integers --alpha 1/3 --scale 3", "sign,walk", True),
        (f"--steps 0..80:4 --state 0 {example('dyck')}", "nonn,walk", True),
        (f"--steps 0..80:2 --state 0 {example('dyck')}", "nonn,walk", True),
        (f"--steps 0..30:2 --state 0 {example('narayana')}", "nonn,tabl,walk", True),
        ("--steps 0..30 --state 0", "sign,tabf,walk", True),
        ("--steps 0..30 --state 1 --basis bernstein --model bohm-hornik-integers", "nonn,tabl,walk", True),
        (f"--steps 0..30 --by-level {FAIR}", "nonn,tabl,walk", False),
        ("--steps 0..30 --state 0 --alpha 1/3 --part denominator", "nonn,frac,walk", False),
        (f"--steps 0..40 --state all --max-level 3 {example('dyck')}", "nonn,walk", True),
        ("--jumps 1,(2,0),-1 --of height --equal 2 --state 0 --steps 2..60:2 --offset 1 --scale 2", "nonn,walk", True),
        ("--jumps 1,0,-1 --of height --max-level 2 --state 0 --steps 0..20", "nonn,tabf,walk", True),
        ("--jumps 1,0,-1 --total height --state 0 --steps 0..20", "nonn,walk", False),
        ("--jumps 1,(2,0),-1 --total area --state 0 --steps 0..40:2 --scale 3", "nonn,walk", True),
        (f"--steps 0..60:2 --state 0 {example('skew-dyck')}", "nonn,walk", True),
        (f"--steps 3..90:3 --state 0 --offset 1 {example('ternary')}", "nonn,walk", True),
        (f"--steps 1..90 --state 1 --offset -1 --scale 2 {example('ternary')}", "nonn,walk", True),
        (f"--steps 0..60 --state ruined {FAIR} {example('gamblers-ruin')}", "nonn,walk", True),
        ("--jumps 1,-1 --forbid UUDD --steps 0..80:2 --state 0", "nonn,walk", True),
        ("--jumps 1,-1 --mark UUU=t --steps 0..40:2 --state 0", "nonn,tabf,walk", True),
        ("--model schroder --set alpha=1 --steps 0..60:2 --state 0", "nonn,walk", True),
        ("--jumps 1,..-1 --steps 0..60 --state 1..", "nonn,walk", True),
        ("--jumps 1:p,-1:q --set p=2,q=3 --levels integers --steps 0..40 --state ..-1", "nonn,walk", True),
        ("--jumps 1,0:k+1,-1:k --steps 0..40 --state 0", "nonn,walk", False),
        ("--jumps 1:q^k,-1 --steps 0..20:2 --state 0", "nonn,tabf,walk", False),
    ],
)
def test_drafts(cli, arguments, keywords, derived):
    entry = checked_entry(cli("sequence --format oeis --author Anonymous", arguments), "bernstein" in arguments)
    assert ",".join(entry.keywords) == keywords and entry.author.startswith("_Anonymous_")
    data = entry.sequence_terms
    assert data == cli("sequence", re.sub(r"--offset \S+", "", arguments)).strip().split(", ")[: len(data)]
    assert ("F" in entry.fields) == derived and len(exact_formulas(entry)) == 2 * derived


def test_a_long_formula_is_left_out_of_a_draft(cli):
    status, out, err = cli.run("sequence --state 1 --basis bernstein --steps 0..30 --format oeis --author A")
    formulas = parse_entry(out).fields["F"]
    assert status == 0 and max(map(len, formulas)) <= 2000 and formulas[0].startswith("G.f.")
    assert re.fullmatch(r".*the recurrence has \d{4,} characters.*`formula` gives it, as the kind recurrence\n", err)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "classes"),
    [
        ("--jumps 1,-1 --total UD --state 0 --steps 2..1000:2 --offset 1", 1),
        ("--jumps 1,-1 --state 0 --steps 0..1000 --offset 3", 1),
        ("--jumps 1,-2 --state all --steps 1..1500 --offset -1 --scale 2", 3),
        ("--jumps 1,-1 --forbid U(DD)+(?!D) --state 0 --steps 4..1000:2 --offset 5", 1),
    ],
)
def test_a_drafts_asymptotic_is_near_its_far_terms(cli, arguments, classes):
    entry = parse_entry(cli("sequence --format oeis --author Anonymous", arguments))
    terms = dict(map(str.split, cli("sequence --format bfile", arguments).splitlines()))
    lines = [line.rstrip(".") for line in entry.fields["F"] if " ~ " in line]
    assert len(lines) == classes
    for line in lines:
        index, value = re.match(r"a\((.*?)\) ~ ([^,]*)", line).groups()
        roots = re.findall(r"(\w+) is the root of (.*?) near (\S+)", line)
        settings = "".join(f"{name} = solve(x = {near} - 1e-8, {near} + 1e-8, {p}); " for name, p, near in roots)
        term = terms[gp(f"n = 450; print({index})").strip()]
        assert abs(float(gp(f"n = 450; {settings}print({term} / ({value}))")) - 1) < 0.08


def bfile(terms, first=0):
    return "".join(f"{i} {term}\n" for i, term in enumerate(terms, first))


CHECK = f"check b.txt --state 0 {FAIR}"
WILD = "# Knödel\r\n\r\n" + bfile(A086905).replace(" ", "\t  ").replace("\n", "  # é\r\n  ").rstrip()


@pytest.mark.parametrize(
    "data", [WILD.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1")]
)
def test_check_reads_files_as_people_keep_them(cli, tmp_path, data):
    (tmp_path / "b.txt").write_bytes(data)
    assert cli(CHECK) == "15 terms agree (indices 0..14)\n"


def test_check_verdicts(cli, tmp_path):
    path = tmp_path / "b.txt"
    path.write_text(bfile(A086905, 1))
    assert cli(CHECK, "--steps 0..9") == "10 terms agree (indices 1..10); 5 more in the file lie outside --steps\n"
    status, out, _ = cli.run(CHECK, "--offset 0")
    assert status == 1 and out.startswith("index 1 differs: the file has 1, the walk gives 0") and "--offset 1" in out
    path.write_text(bfile(A086905[3:], 3))
    assert "--offset 0" in cli.run(CHECK)[1] and cli(CHECK, "--offset 0").startswith("12 terms agree")
    assert cli(CHECK, "--steps 3..99").startswith("12 terms agree")
    assert "--offset" in cli.fails(CHECK, "--offset 100")
    path.write_text(bfile([*A086905, "9" * 5000]))
    status, out, _ = cli.run(CHECK)
    assert status == 1 and out.startswith("index 15 differs") and "shifted" not in out
    path.write_text(cli("sequence --steps 0..70 --state 0 --format bfile").replace("-", "\u2212"))
    assert "terms agree" in cli("check b.txt --state 0")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0 1\n\n1 ?\n", "line 3"),
        ("0 1\n2 2\n", "line 2"),
        ("0 1 2\n", "line 1"),
        ("0 1/2", "line 1"),
        ("# only\n", "no terms"),
    ],
)
def test_check_names_what_it_cannot_read(cli, tmp_path, text, words):
    (tmp_path / "b.txt").write_text(text)
    assert words in cli.fails(CHECK)


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda data: data.decode().replace("\n", "\r\n").encode("utf-16")]
)
def test_lookup(cli, tmp_path, pack):
    entries = [
        [*A086905[:-1], 9],
        A086905[2:],
        [7, 7, *A086905],
        [0, 0, *((-1) ** i * t for i, t in enumerate(A086905))],
        A086905,
        A086905[:5],
    ]
    dump = "# comment\n" + "".join(f"A{i:06} ,{','.join(map(str, terms))},\n" for i, terms in enumerate(entries))
    (tmp_path / "stripped").write_bytes(pack(dump.encode()))
    assert cli(f"sequence --steps 0..50 --state 0 {FAIR} --lookup stripped").splitlines() == [
        "A000004  15 terms agree",
        "A000002  15 terms agree; the entry has 2 at the start",
        "A000001  13 terms agree; the entry lacks 2 at the start",
        "A000003  15 terms agree; the entry has 2 at the start; signs differ",
    ]
    assert cli.run(f"sequence --steps 0..50 --state 5 {FAIR} --lookup stripped")[:2] == (0, "")
    (tmp_path / "stripped").write_bytes(gzip.compress(dump.encode())[:-20])
    assert "damaged" in cli.fails(f"sequence --steps 0..50 --state 0 {FAIR} --lookup stripped")


def test_lookup_url(cli):
    assert cli(f"sequence --steps 0..6 --state 0 {FAIR} --lookup-url") == "https://oeis.org/search?q=1,0,2,1,5,5,15\n"


def draft_lines(cli, arguments):
    status, out, err = cli.run("sequence --format oeis --author Anonymous --steps 0..9", arguments)
    assert status == 0 and all("so the draft leaves it out" in line for line in err.splitlines())
    return parse_entry(out).fields


def test_a_draft_says_what_an_unnamed_walk_is(cli):
    fields = draft_lines(cli, "--jumps 1,-1 --forbid UUDD --state 0")
    assert fields["N"] == ["Number of Dyck paths of length n with no UUDD."]
    assert fields["C"] == [
        "A Dyck path of length n goes from (0,0) to (n,0) with steps U = (1,1) and D = (1,-1), "
        "and never goes below the x-axis.",
        "A word stands for consecutive steps, and its occurrences may overlap.",
    ]


def test_a_draft_has_one_letter_for_each_parameter(cli, tmp_path):
    rules = '"k" = { "k+1" = "n", "k-1" = "y" }\n"0" = { "2" = 1 }'
    (tmp_path / "walk.toml").write_text(f'parameters = ["n", "y"]\n[moves]\n{rules}')
    fields = draft_lines(cli, "--model walk.toml --mark UD=t --set n=2,y=3 --state 1..")
    text = " ".join(line for tag in "NCF" for line in fields[tag])
    assert not re.search(r"\bt\b", text) and "*y" in fields["F"][0]
    for words in ("y^k", "each UD multiplies the weight by y", "weight n1", "at n1 = 2, y1 = 3", "level 1 or more"):
        assert words in text


@pytest.mark.parametrize(
    ("arguments", "present", "absent"),
    [
        (f"{FAIR} --max-level 5", ['model "kbh" with alpha = 1/2', "replaces the general one"], []),
        ("--jumps 1,2 --max-level 9", ["(1,1) and B = (1,2)"], ["below", "replaces", "weight"]),
        ("--jumps 1,-1 --levels integers --max-level 9", ["lattice paths from (0,0)"], ["below"]),
        ("--jumps 1,..-1 --max-level 9", ["D = (1,j) for any j <= -1", "never go below"], ['"walk"']),
        ("--model motzkin --alpha 1 --forbid UD --max-level 9", ["Motzkin prefixes", "no peak"], ["replaces", "model"]),
    ],
)
def test_a_draft_has_only_the_comments_that_apply(cli, arguments, present, absent):
    fields = draft_lines(cli, f"{arguments} --state all")
    text = " ".join(fields["N"] + fields["C"])
    assert all(words in text for words in present) and not any(words in text for words in absent)
