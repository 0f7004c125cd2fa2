"""What users of a release may have written: command lines, Python, and the files that those read."""

import subprocess

import sympy

import exactwalk

FILES = {
    "skew-dyck.toml": 'name = "skew-dyck"\nstart = "up:0"\n[moves]\n"up:k" = { "up:k+1" = 1, "down:k-1" = 1 }\n"down:k" = { "up:k+1" = 1, "down:k-1" = 1, "left:k-1" = 1 }\n"left:k" = { "down:k-1" = 1, "left:k-1" = 1 }\n',
    "motzkin.toml": 'start = 0\n[moves]\nk = { "k+1" = 1, k = "alpha", "k-1" = 1 }\n',
    "odd.toml": 'Start = "grün_1:0"\nlevels = "integers"\n[moves]\n"grün_1:2*k" = { "grün_1:2k+3" = "-α²/3", "grün_1:2k-1" = "10 - alpha", out = 0.5 }\n"grün_1:2k+1" = { "grün_1:2k" = "2beta" }\nout = { "grün_1:-2" = 1 }\n',
    "signed.toml": 'start = 3\n[moves]\n"3" = { "+1" = "alpha", "-1" = "beta" }\n"1" = { "3" = 1 }\n',
    "good.txt": "0 1\n1 0\n2 2\n3 1\n4 5\n5 5\n6 15\n",
    "shifted.txt": "0 0\n1 2\n2 1\n3 5\n4 5\n5 15\n",
    "stripped": "A086905 ,1,0,2,1,5,5,15,20,50,76,176,286,638,\nA000045 ,0,1,1,2,3,5,8,13,21,34,\n",
}

COMMANDS = [
    f"{command} --steps 0..5 --format {form} {options}".strip()
    for command in ("prob --state 1", "table", "sequence --state 2 --scale -3/2", "stats --height")
    for form in ("text", "csv", "jsonl", "latex")
    for options in ("", "--alpha -7/3", "--alpha 1e-5 --digits 4", "--model odd.toml", "--max-level 1")
] + [
    "prob --steps 4 --state all",
    "prob --steps 40 --state Q --basis bernstein",
    "prob --steps 3..9:3 --moment 3 --format csv",
    "prob --steps 2 --moment 0 --format csv",
    "prob --steps 3000 --state upper:0 --alpha 1/3",
    "prob --steps 30000 --state 0 --alpha 1/3 --digits 30 --threads 1 --max-memory 1GB",
    "prob --steps 40 --state 0 --model skew-dyck.toml",
    "prob --steps 30 --state -2 --model bohm-hornik-integers --engine reference",
    "prob --steps 30 --state P --model knodel",
    "prob --steps 30 --state 0 --model standard",
    "prob --steps 4 --state nowhere",
    "prob --steps 4000 --state 0 --max-memory 1MB",
    "table --steps 0..4 --basis bernstein --format csv",
    "table --steps 0..4 --basis bernstein --format latex",
    "table --steps 0..9 --state lower:0",
    "table --steps 0..3 --model signed.toml",
    "sequence --steps 0..12 --state 0 --alpha 1/2 --scale 2 --format bfile --offset 3",
    "sequence --steps 0..4 --state 0 --format bfile",
    "sequence --steps 0..6:2 --state 0 --alpha 1/3 --part denominator",
    "sequence --steps 0..4 --state 0 --model odd.toml --part numerator",
    "sequence --steps 0..4 --by-level --alpha 1/2 --scale 2",
    "sequence --steps 0..4 --by-level --alpha 1/3 --digits 3",
    "sequence --steps 0..4 --by-level --model odd.toml --alpha 3 --scale 2 --format bfile",
    "sequence --steps 0..12 --state 0 --alpha 1/2 --scale 2 --lookup-url",
    "sequence --steps 0..12 --state 0 --alpha 1/2 --scale 2 --lookup stripped",
    "stats --steps 3 --height-distribution",
    "stats --steps 0..3 --model bohm-hornik --alpha 0 --format jsonl",
    "check good.txt --state 0 --alpha 1/2 --scale 2",
    "check shifted.txt --state 0 --alpha 1/2 --scale 2",
    "check set",
    "models knodel",
]

# A formula may change into an equal one, so what is kept is the terms that gp gets from it.
FORMULAS = [
    f"formula --format pari --kind {kind} {options}"
    for kind in ("gf", "sum", "recurrence", "asymptotic")
    for options in ("--state 0", "--moment 1 --alpha 1/3", "--model motzkin.toml --state 2 --alpha 2")
]

KBH = "exactwalk.load('kbh')"
AT = "{sympy.Symbol(s): sympy.Rational(1, p) for s, p in zip(['alpha', 'z', 'u', 'v'], [3, 5, 7, 11])}"
EXPRESSIONS = [
    "exactwalk.load().name",
    KBH,
    f"{KBH}.probability(4, 'upper:0')",
    f"{KBH}.probability(steps=9, state=1, alpha='1/3', max_level=2, engine='reference', threads=1, max_memory='1GB')",
    f"{KBH}.probability(5, moment=2, basis='bernstein')",
    f"{KBH}.distribution(3, 0.25)",
    f"list({KBH}.table(range(3)))",
    f"list({KBH}.table('0..6:3', 2, state='P'))",
    f"list({KBH}.sequence('0..8', 0, '1/2', scale=2))",
    f"list({KBH}.stats(range(3), height=True))",
    "list(exactwalk.load('bohm-hornik').stats(3))",
    f"{KBH}.height_distribution(4, '1/3')",
    "exactwalk.load('odd.toml').distribution(2)",
    f"{KBH}.formula('gf', 0).subs({AT}).evalf(20)",
    f"{{name: f.subs({AT}).evalf(20) for name, f in {KBH}.formula().items()}}",
    f"[(v := {KBH}.formula('v', 'Q')).substitution.rhs.subs({AT}), v.function.subs({AT})]",
    f"{KBH}.formula('sum', 1, '1/3').subs('n', 7).doit().doit()",
    f"{KBH}.formula('asymptotic', moment=1, alpha='1/3').subs('n', 101).evalf(20)",
    f"[(r._fields, r.every) for r in {KBH}.formula('recurrence', 0)]",
    "[(p := exactwalk.Polynomial([1, '-2/3', 0, 5])).coefficients, p.degree, p('1/2'), p.to_sympy(), str(p * p - p + 1), p._repr_latex_()]",
    "[(t := exactwalk.open_table('set')).steps, t[4, 'Q'], t.probability(12, 0), t[7, 'all']]",
    "[error.__mro__[1:3] for error in (exactwalk.InputError, exactwalk.LimitError, exactwalk.NoFormulaError)]",
]

PICKLED = {
    "walk": KBH,
    "own-walk": "exactwalk.load('odd.toml')",
    "polynomial": f"{KBH}.probability(4, 'upper:0') * exactwalk.Polynomial(['1/2'])",
    "entry": f"list({KBH}.table(1))[0]",
    "statistics": f"next({KBH}.stats(2, '1/3'))",
    "in-v": f"{KBH}.formula('v', 0, '1/2')",
    "recurrence": f"{KBH}.formula('recurrence', 0, '1/2')",
    "table": "exactwalk.open_table('set')",
    "error": "exactwalk.InputError('steps: no')",
}


def evaluated(text):
    return eval(text, {"exactwalk": exactwalk, "sympy": sympy})


def terms_in_gp(program, line):
    if "--kind gf" in line:
        program = f"default(seriesprecision, 40);\nf = {program.strip()};\na(n) = polcoef(f + O(z^12), n, z);\n"
    term = "a(n - 1)"
    if "asymptotic" in line:
        program = f"alpha = 1/3;\n{program}"
        term = 'strprintf("%.15e", a(n + 100) * 1.)'
    done = subprocess.run(
        ["gp", "-q", "-f"], input=f"{program}print(vector(12, n, {term}))", capture_output=True, text=True, check=True
    )
    assert "***" not in done.stderr, done.stderr
    return done.stdout
