#pragma once

/// Compiles a function for AVX2 and AVX-512 too, and picks one when the program starts. All give
/// the same results, since the build fuses no operations. Sanitizers are not ready by then, and
/// Clang cannot do it for templates.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define EDSGER_VECTORIZED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define EDSGER_VECTORIZED
#endif
