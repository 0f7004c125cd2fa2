/* Vector instructions, which are chosen at run time. */
#ifndef EW_VECTORS_H
#define EW_VECTORS_H

#include "walk.h"

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>
#define EW_AVX2 __attribute__((target("avx2")))
#define EW_AVX2_FMA __attribute__((target("avx2,fma")))
#define EW_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,bmi,bmi2")))
/* Makes the compiler forget what a vector holds. */
#define EW_HIDE_VECTOR(value) __asm__("" : "+v"(value))
#endif

/* Returns the widest vectors of this processor. Only ew_job_new asks; all other code obeys the query's `vector`. */
static inline int ew_widest_vectors(void)
{
#ifdef EW_AVX2
    if (!__builtin_cpu_supports("fma"))
        return EW_NO_VECTORS;
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("bmi2"))
        return EW_WIDEST;
    if (__builtin_cpu_supports("avx2"))
        return EW_WIDE;
#endif
    return EW_NO_VECTORS;
}

#endif
