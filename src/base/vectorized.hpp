#pragma once

/// Compiles a function a second time for AVX2, and picks one when the program starts. Both give the
/// same results. Sanitizers are not ready by then, and Clang cannot do it for templates.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__) && \
    !defined(__SANITIZE_ADDRESS__)
#define EDSGER_VECTORIZED __attribute__((target_clones("avx2", "default")))
#else
#define EDSGER_VECTORIZED
#endif
