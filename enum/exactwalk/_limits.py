"""How much memory this process may still use. GMP aborts when it runs out, so jobs are checked first."""

import math
import os
import resource
from collections.abc import Iterator
from contextlib import suppress

_THREAD_SPACE = 76 << 20  # address space for a thread's stack and its malloc arena
_CGROUPS = {  # by controller: the mount, and the names of the limit, the usage and the reclaimable part
    "": ("/sys/fs/cgroup", "memory.max", "memory.current", "file"),
    "memory": ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_cache"),
}


def allowance(threads: int) -> tuple[float, int]:
    """The bytes that a job may use, and the threads that fit beside it under a limit on address space."""
    space = _address_space()
    if space < math.inf:
        threads = max(1, min(threads, int(space / 4 / _THREAD_SPACE)))
        space = max(space - (threads + 1) * _THREAD_SPACE, space / 4)
    return max(min(space, _physical(), *_cgroup_room()), 0), threads


def _lines(path: str) -> list[str]:
    with suppress(OSError), open(path, encoding="ascii", errors="replace") as file:
        return file.read().splitlines()
    return []


def _field(path: str, name: str) -> int | None:
    for line in _lines(path):
        if line.startswith(name) and (words := line.split())[0].rstrip(":") == name:
            return int(words[1]) * (1024 if words[-1] == "kB" else 1)
    return None


def _address_space() -> float:
    room = math.inf
    for kind, name in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
        limit = resource.getrlimit(kind)[0]
        if limit != resource.RLIM_INFINITY:
            room = min(room, limit - (_field("/proc/self/status", name) or 0))
    return room


def _physical() -> int:
    return _field("/proc/meminfo", "MemAvailable") or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def _cgroup_room() -> Iterator[int]:
    """What is left in this process's control group and in each one above it."""
    for line in _lines("/proc/self/cgroup"):
        _, controllers, group = line.split(":", 2)
        for mount, limit, usage, reclaimable in (_CGROUPS[name] for name in controllers.split(",") if name in _CGROUPS):
            parts = [part for part in group.split("/") if part]
            for folder in (os.path.join(mount, *parts[:depth]) for depth in range(len(parts) + 1)):
                most = "".join(_lines(os.path.join(folder, limit)))
                if most.isdigit() and int(most) < 2**60:
                    used = int("".join(_lines(os.path.join(folder, usage))) or 0)
                    yield int(most) - used + (_field(os.path.join(folder, "memory.stat"), reclaimable) or 0)
