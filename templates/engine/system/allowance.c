#define _GNU_SOURCE
#include "allowance.h"

#include "memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define NO_LIMIT 1e30
#define THREAD_SPACE 8e7 /* address space for a thread's stack and its malloc arena */

enum { PATH_BYTES = 4096 };

/* The number after `name` at the start of a line, in bytes; or `absent`. */
static double field(const char *folder, const char *file, const char *name, double absent)
{
    char path[2 * PATH_BYTES], line[256], *end;
    snprintf(path, sizeof path, "%s/%s", folder, file);
    FILE *stream = fopen(path, "r");
    double value = absent;
    while (stream && fgets(line, sizeof line, stream))
        if (!strncmp(line, name, strlen(name))) {
            double number = (double)strtoull(line + strlen(name), &end, 10);
            if (end != line + strlen(name))
                value = strstr(end, "kB") ? 1024 * number : number;
            break;
        }
    if (stream)
        fclose(stream);
    return value;
}

static double rlimit_room(int resource, const char *used)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return NO_LIMIT;
    return (double)limit.rlim_cur - field("/proc/self", "status", used, 0);
}

typedef struct {
    const char *marker, *mount, *limit, *throttle, *usage, *cache,
        *shared; /* the cache includes the shared memory, which is not free */
} cgroup_version;

/* What is left in a control group and in each one above it. */
static double group_room(const cgroup_version *version, const char *group)
{
    char folder[PATH_BYTES];
    double room = NO_LIMIT;
    snprintf(folder, sizeof folder, "%s%.*s", version->mount, (int)strcspn(group, "\n"), group);
    for (; strlen(folder) >= strlen(version->mount); *strrchr(folder, '/') = 0) {
        double most = field(folder, version->limit, "", NO_LIMIT);
        double high = field(folder, version->throttle, "", NO_LIMIT);
        if ((most = EW_MIN(most, high)) < 1e18) {
            most += field(folder, "memory.stat", version->cache, 0) - field(folder, "memory.stat", version->shared, 0) -
                    field(folder, version->usage, "", 0);
            room = EW_MIN(room, most);
        }
    }
    return room;
}

static double cgroup_room(void)
{
    static const cgroup_version versions[] = {
        {"0::", "/sys/fs/cgroup", "memory.max", "memory.high", "memory.current", "file ", "shmem "},
        {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.limit_in_bytes", "memory.usage_in_bytes",
         "total_cache ", "total_shmem "},
    };
    char line[PATH_BYTES / 2];
    double room = NO_LIMIT;
    FILE *stream = fopen("/proc/self/cgroup", "r");
    while (stream && fgets(line, sizeof line, stream))
        for (const cgroup_version *version = versions; version < versions + 2; version++) {
            const char *found = strstr(line, version->marker);
            double left = found ? group_room(version, found + strlen(version->marker)) : NO_LIMIT;
            room = EW_MIN(room, left);
        }
    if (stream)
        fclose(stream);
    return room;
}

double ew_allowance(int *threads)
{
    double space = rlimit_room(RLIMIT_AS, "VmSize:"), data = rlimit_room(RLIMIT_DATA, "VmData:");
    space = EW_MIN(space, data);
    while (*threads > 1 && 4 * THREAD_SPACE * *threads > space)
        --*threads;
    space = EW_MAX(space - (*threads + 1) * THREAD_SPACE, space / 4);
    double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double physical = field("/proc", "meminfo", "MemAvailable:", installed), group = cgroup_room();
    return EW_MAX(EW_MIN(space, EW_MIN(physical, group)), 1);
}
