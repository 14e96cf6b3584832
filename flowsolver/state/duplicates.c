#include "flowsolver/state/duplicates.h"

#include <string.h>

#include "protocol/base/digest.h"
#include "protocol/base/memory.h"

static uint64_t digest_of(const mf_state *state, mf_index cell)
{
    uint64_t of_X = mf_digest(MF_EMPTY_DIGEST, mf_X(state, cell), state->n_x * sizeof(double));
    double T = mf_dual_value(mf_temperature(state, cell));
    return mf_digest(of_X, &T, sizeof T);
}

static bool are_alike(const mf_state *state, mf_index a, mf_index b)
{
    return memcmp(mf_X(state, a), mf_X(state, b), state->n_x * sizeof(double)) == 0 &&
           mf_dual_value(mf_temperature(state, a)) == mf_dual_value(mf_temperature(state, b));
}

mf_index mf_find_duplicates(const mf_state *state, mf_index *distinct, mf_index *next)
{
    /* A hash table with linear probing. A slot is 0, or one more than the last cell of a kind. */
    size_t n_slots = 2 * (size_t)state->n_cells + 1;
    mf_index *slots = mf_alloc(n_slots, sizeof *slots), count = 0;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        size_t slot = digest_of(state, cell) % n_slots;
        while (slots[slot] && !are_alike(state, slots[slot] - 1, cell))
            slot = (slot + 1) % n_slots;
        if (slots[slot])
            next[slots[slot] - 1] = cell;
        else
            distinct[count++] = cell;
        next[cell] = -1;
        slots[slot] = cell + 1;
    }
    free(slots);
    return count;
}
