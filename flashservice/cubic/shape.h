/* The numbers of components and phases as a kernel sees them. A variant that is built with
 * MF_FIXED_COMPONENTS knows them when it is compiled, so that its loops unroll. */
#ifndef MF_SHAPE_H
#define MF_SHAPE_H

#include "flashservice/cubic/mixture.h"
#include "flashservice/simd/simd.h"

/* Kernels work on the stack, so larger fluids than this are left to the scalar one. */
enum { MF_MAX_VECTOR_COMPONENTS = 16 };

/* Array lengths. */
#ifdef MF_FIXED_COMPONENTS
enum { MF_NC = MF_FIXED_COMPONENTS, MF_NP = 2, MF_SHAPE_IS_FIXED = true };
#elif MF_LANES > 1
enum { MF_NC = MF_MAX_VECTOR_COMPONENTS, MF_NP = MF_MAX_PHASES, MF_SHAPE_IS_FIXED = false };
#else
enum { MF_NC = MF_MAX_COMPONENTS, MF_NP = MF_MAX_PHASES, MF_SHAPE_IS_FIXED = false };
#endif

MF_INLINE int mf_count_within(int count, int least, int most)
{
    if (count < least || count > most)
        __builtin_unreachable();
    return MF_SHAPE_IS_FIXED ? most : count;
}

MF_INLINE int mf_nc(const mf_mixture *mixture)
{
    return mf_count_within(mixture->n_components, 1, MF_NC);
}

MF_INLINE int mf_np(const mf_mixture *mixture)
{
    return mf_count_within(mixture->n_phases, 2, MF_NP);
}

#endif
