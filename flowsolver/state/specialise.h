/* Work on a point is made of loops of a few turns, which are several times faster if the compiler
 * knows their lengths. So the commonest sizes get a copy each of the same code. */
#ifndef MF_SPECIALISE_H
#define MF_SPECIALISE_H

#include "flowsolver/state/state.h"

/* Marks the function that holds the call below, so that all it calls in its file is inlined. */
#define MF_SPECIALISED __attribute__((flatten))

/* Calls function(state, ...), which may write to the state's arrays but not to its members. If it
 * hands the state to another file, the compiler forgets the sizes. */
#define MF_CALL_SPECIALISED(function, state, ...) \
    do {                                          \
        mf_state copy = *(state);                 \
        if (mf_restate_sizes(&copy, 1, 2)) {      \
            function(&copy, __VA_ARGS__);         \
            break;                                \
        }                                         \
        if (mf_restate_sizes(&copy, 2, 2)) {      \
            function(&copy, __VA_ARGS__);         \
            break;                                \
        }                                         \
        if (mf_restate_sizes(&copy, 3, 2)) {      \
            function(&copy, __VA_ARGS__);         \
            break;                                \
        }                                         \
        function(state, __VA_ARGS__);             \
    } while (0)

/* If the state has these sizes, stores them again, as constants that the compiler can follow. */
static inline bool mf_restate_sizes(mf_state *state, int n_components, int n_phases)
{
    if (state->n_x != n_components + 1 || state->n_phases != n_phases)
        return false;
    state->n_x = n_components + 1;
    state->width = mf_dual_width(n_components + 1);
    state->n_phases = n_phases;
    return true;
}

#endif
