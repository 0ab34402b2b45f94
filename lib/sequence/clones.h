// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Marks a kernel to be compiled for several instruction sets, one of which the loader
// picks. The loader does that before a sanitiser is ready.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define PUCCH_CLONES __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define PUCCH_CLONES
#endif
