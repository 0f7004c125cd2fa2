/* Small arrays. They come from GMP's allocator, like the numbers that they describe, and a job's memory
 * estimate covers both. Large buffers come from ew_buffer_reserve, which can fail. */
#ifndef EW_MEMORY_H
#define EW_MEMORY_H

#include <stddef.h>

/* New bytes are zero. `block` may be NULL. */
void *ew_resize(void *block, size_t count, size_t size);
void ew_release(void *block);

#define EW_NEW(pointer, count) ((pointer) = ew_resize(NULL, (count), sizeof *(pointer)))
#define EW_INLINED static inline __attribute__((always_inline))
#define EW_MIN(a, b) ((a) < (b) ? (a) : (b))
#define EW_MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct {
    void *data;
    size_t size;
} ew_buffer;

/* Discards the contents. Returns NULL if there is no memory. */
void *ew_buffer_reserve(ew_buffer *buffer, size_t size);
void ew_buffer_clear(ew_buffer *buffer);

#endif
