"""Writing files whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

PARTIAL = ".part"


def is_stream(path: str) -> bool:
    """Whether the path is a device, a pipe or an open descriptor, which cannot be replaced."""
    if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def replacing(path: str) -> Iterator[BinaryIO]:
    """A file beside the path that takes its place on success, and is removed otherwise."""
    if is_stream(path):
        with open(path, "ab") as stream:
            yield stream
        return
    target = os.path.realpath(path)
    folder, name = os.path.split(target)
    existed = os.path.exists(target)
    if existed and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), path)
    partial = os.path.join(folder, f".{name[:50]}.{os.urandom(4).hex()}{PARTIAL}")
    try:
        with open(partial, "xb") as file:
            yield file
            if existed:  # a crash must leave the old contents or the new
                file.flush()
                os.fsync(file.fileno())
                os.chmod(partial, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(partial, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(partial)
        if isinstance(error, OSError) and error.filename in (None, partial):
            error.filename = path
        raise


def free_space(path: str) -> int:
    """The bytes free where the path is, or would be made."""
    folder = os.path.realpath(path)
    while not os.path.exists(folder):
        folder = os.path.dirname(folder)
    disk = os.statvfs(folder)
    return disk.f_bavail * disk.f_frsize
