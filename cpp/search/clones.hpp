#pragma once

#include <cstdint>  // Defines __GLIBC__, whose loader picks the version.

// Compiles a function once for each level of vector instructions.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define MCLPIF_CLONES \
  [[gnu::flatten, gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#else
#define MCLPIF_CLONES
#endif
