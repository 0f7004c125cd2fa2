"""Writing a walk's C library to a folder, over nothing but an earlier export's untouched files."""

import json
from collections.abc import Iterable
from fractions import Fraction
from hashlib import sha256
from pathlib import Path

from exactwalk_model.errors import InputError, warn
from exactwalk_model.model import Model, too_many
from exactwalk_model.numbers import settings_text

from .._version import VERSION
from .files import replacing
from .room import require_room_for_algebra

_RECORD = ".exactwalk-export.json"


def export(model: Model, settings: Iterable[tuple[str, Fraction]], folder: Path) -> None:
    require_room_for_algebra()
    from exactwalk_codegen.plan.library import c_name, library_files

    if message := too_many(model, 1, "a C library"):
        raise InputError(message)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file, not a folder")
    record = _record(folder)
    library = c_name(model)
    if record and library == f"walk_{record['library']}":  # programs are linked against the old name
        warn(f"{folder}: lib{record['library']} can hide a library of the system; a new folder would get lib{library}")
        library = record["library"]
    if record and record["library"] != library:
        raise InputError(f"{folder}: it holds the library {record['library']}; give each walk a folder of its own")
    texts, reason = library_files(model, library, VERSION, settings_text(settings))
    files = {name: text.encode() for name, text in texts.items()}
    digests = {name: sha256(data).hexdigest() for name, data in files.items()}
    # Sources of an earlier version would be compiled twice by `cc src/*.c`.
    outdated = [f"src/{path.name}" for path in folder.glob("src/*") if f"src/{path.name}" in record.keys() - files]
    found = {name: _digest(folder / name) for name in (*files, *outdated)}
    for name, digest in found.items():
        if digest not in (None, digests.get(name), record.get(name)):
            raise InputError(
                f"{folder / name}: export did not write this, or it was edited; move it, or use another folder"
            )
    for name in outdated:
        (folder / name).unlink()
    files[_RECORD] = json.dumps({"library": library, **digests}, indent=1).encode() + b"\n"
    for name, data in files.items():
        if name == _RECORD or found[name] != digests[name]:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            with replacing(str(folder / name)) as file:
                file.write(data)
    if reason:
        warn(f"the library steps the walk, because {reason}")


def _digest(path: Path) -> str | None:
    """None if nothing is in the way."""
    if path.is_symlink() or path.is_dir() or path.parent.is_file():
        return "not a plain file"
    return sha256(path.read_bytes()).hexdigest() if path.exists() else None


def _record(folder: Path) -> dict[str, str]:
    path = folder / _RECORD
    if not path.exists():
        return {}
    try:
        record = dict(json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        record = {}
    if "library" not in record:
        raise InputError(f"{path}: the record of the last export is damaged; remove it, or use another folder")
    return record
