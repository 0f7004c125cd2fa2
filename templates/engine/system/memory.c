#include "memory.h"

#include <gmp.h>
#include <stdlib.h>
#include <string.h>

/* GMP's allocator wants to be told a block's size. */
typedef union {
    size_t size;
    max_align_t alignment;
} header;

void *ew_resize(void *block, size_t count, size_t size)
{
    void *(*allocate)(size_t), *(*reallocate)(void *, size_t, size_t);
    mp_get_memory_functions(&allocate, &reallocate, NULL);
    header *start = block ? (header *)block - 1 : NULL;
    size_t before = start ? start->size : 0, after = sizeof(header) + count * size;
    start = start ? reallocate(start, before, after) : allocate(after);
    if (after > before)
        memset((char *)start + before, 0, after - before);
    start->size = after;
    return start + 1;
}

void ew_release(void *block)
{
    void (*release)(void *, size_t);
    mp_get_memory_functions(NULL, NULL, &release);
    if (block)
        release((header *)block - 1, ((header *)block - 1)->size);
}

void *ew_buffer_reserve(ew_buffer *buffer, size_t size)
{
    if (size > buffer->size || !buffer->data) {
        free(buffer->data);
        size += size / 8 + 64;
        buffer->data = malloc(size);
        buffer->size = buffer->data ? size : 0;
    }
    return buffer->data;
}

void ew_buffer_clear(ew_buffer *buffer)
{
    free(buffer->data);
    *buffer = (ew_buffer){0};
}
