/* The persistent-variable flash of Lipovac and others; docs/flash.md describes the method. */
#ifndef MF_PERSISTENT_H
#define MF_PERSISTENT_H

#include "flashservice/backends/backend.h"
#include "flashservice/simd/width.h"

extern const mf_backend mf_persistent_backend;

/* The choices of a fluid's `local_solver`. NULL-terminated. */
extern const char *const mf_local_solver_names[];

/* For tests and benchmarks. By default a model has the widest kernel that the processor can run,
 * `specialised` for its number of components if there is one. Every choice gives the same bits. */
void mf_persistent_choose_kernel(void *model, mf_width width, bool specialised);

#endif
