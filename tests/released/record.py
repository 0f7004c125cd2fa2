"""Records what a release does, for test_released.py.

Run it with that release installed: `python tests/released/record.py tests/data/release-COMMIT`.
"""

import contextlib
import json
import os
import pickle
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from programs import COMMANDS, EXPRESSIONS, FILES, FORMULAS, PICKLED, evaluated, terms_in_gp

HERE = Path(__file__).resolve().parent


def command(line):
    done = subprocess.run([sys.executable, "-m", "exactwalk", *line.split()], capture_output=True, text=True)
    return [done.returncode, done.stdout]


def pack(folder, archive):
    def anonymous(member):
        return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)

    with tarfile.open(archive, "w:xz") as tar:
        tar.add(folder, folder, filter=anonymous)


def record(out):
    for name, text in FILES.items():
        Path(name).write_text(text)
    shutil.copytree(HERE.parent / "data" / "dataset-v1-csv", "set")
    results = {
        "commands": {line: command(line) for line in COMMANDS},
        "formulas": {line: terms_in_gp(command(line)[1], line) for line in FORMULAS},
        "python": {text: repr(evaluated(text)) for text in EXPRESSIONS},
    }
    (out / "results.json").write_text(json.dumps(results, indent=1, ensure_ascii=False) + "\n")
    for name, text in PICKLED.items():
        value = evaluated(text)
        if name == "table":
            value._folder = "set"  # not the place where this happened to run
        (out / f"{name}.pickle").write_bytes(pickle.dumps(value))
    command("export --model kbh kbh")
    command("export --model skew-dyck.toml skew_dyck")
    pack("kbh", out / "export.tar.xz")
    shutil.copy("skew_dyck/skew_dyck.h", out)
    shutil.copy(HERE.parent / "engine" / "client.c", out)
    build = "cc client.c -Ikbh -Iskew_dyck kbh/src/*.c skew_dyck/src/*.c -lgmp -pthread && ./a.out"
    shutil.copy(out / "client.c", ".")
    (out / "client.out").write_bytes(subprocess.check_output(build, shell=True))


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    os.makedirs(folder)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        record(folder)
