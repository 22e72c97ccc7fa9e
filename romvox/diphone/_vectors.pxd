"""What the vectorised loops share. A WIDE function uses AVX2 where the processor has it."""

cdef extern from *:
    """
    #if defined(__GNUC__) && !defined(__clang__)
    #define NO_UNROLL _Pragma("GCC unroll 1")  /* unrolled first, a short loop is never vectorised */
    #else
    #define NO_UNROLL
    #endif
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define WIDE __attribute__((target_clones("avx2", "default")))
    #else
    #define WIDE
    #endif
    """
