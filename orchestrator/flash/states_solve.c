#include "orchestrator/flash/states.h"

#include <math.h>

#include "protocol/base/memory.h"

static const mf_flash_options tight = {
    .tolerance = 1e-10, .iteration_limit = 200, .method = MF_METHOD_FAST};

typedef struct {
    mf_states *states;
    size_t *rows; /* the table's row for each cell of the job */
} selection;

static void fill(void *user, size_t first, const mf_batch *asked)
{
    const selection *chosen = user;
    const mf_states *states = chosen->states;
    size_t n = asked->count, n_components = (size_t)states->fluid->n_components;
    double *x = asked->array[MF_STATE];
    for (size_t cell = 0; cell < n; cell++) {
        size_t row = chosen->rows[first + cell];
        x[MF_X_P * n + cell] = states->p[row];
        x[MF_X_H * n + cell] = states->holds_T ? 0 : states->h[row];
        for (size_t i = 1; i < n_components; i++)
            x[(MF_X_Z + i - 1) * n + cell] = states->z[row * n_components + i];
        if (states->holds_T)
            asked->array[MF_HOLD][cell] = states->T[row];
    }
}

static void take(void *user, size_t first, const mf_batch *answer)
{
    const selection *chosen = user;
    mf_states *states = chosen->states;
    size_t n = answer->count, n_values = mf_array_rows(states->fluid, MF_VALUE);
    const double *outcome = answer->array[MF_OUTCOME], *value = answer->array[MF_VALUE];
    for (size_t cell = 0; cell < n; cell++) {
        size_t row = chosen->rows[first + cell];
        int status = (int)outcome[MF_OUTCOME_STATUS * n + cell];
        states->iterations[row] =
            (int)fmin(fmax(outcome[MF_OUTCOME_ITERATIONS * n + cell], 0), 1e9);
        if (status != MF_CELL_OK) {
            states->problem[row] = mf_cell_status_names[status];
            continue;
        }
        if (states->holds_T)
            states->h[row] = outcome[MF_OUTCOME_H * n + cell];
        else
            states->T[row] = value[MF_ROW_T * n + cell];
        for (size_t i = 0; i < n_values; i++)
            states->values[row * n_values + i] = value[i * n + cell];
    }
}

bool mf_states_solve(mf_states *states, mf_pool *pool, mf_error *error)
{
    selection chosen = {states, mf_alloc(states->count, sizeof(size_t))};
    mf_flash_job job = {.options = tight,
                        .holds = states->holds_T,
                        .wanted = MF_WANT(MF_VALUE),
                        .fill = fill,
                        .take = take,
                        .user = &chosen};
    for (size_t row = 0; row < states->count; row++)
        if (!states->problem[row])
            chosen.rows[job.count++] = row;
    bool ok = job.count == 0 || mf_pool_run(pool, &job, 1, error);
    free(chosen.rows);
    return ok;
}
