#include "flowsolver/solver/newton/update.h"

#include <math.h>
#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/flash/batch.h"

void mf_update_init(mf_update *update, const mf_state *state)
{
    size_t n = (size_t)state->n_cells;
    *update = (mf_update){.X = mf_alloc(n * state->n_x, sizeof(double)),
                          .Y = mf_alloc(n * state->n_y, sizeof(double)),
                          .T = mf_alloc(n, sizeof(double)),
                          .phases = mf_alloc(n, 1),
                          .dX = mf_alloc(n * state->n_x, sizeof(double)),
                          .dY = mf_alloc(n * state->n_y, sizeof(double)),
                          .dT = mf_alloc(n, sizeof(double)),
                          .cells = mf_alloc(n, sizeof(mf_index))};
}

void mf_update_free(mf_update *update)
{
    free(update->X);
    free(update->Y);
    free(update->T);
    free(update->phases);
    free(update->dX);
    free(update->dY);
    free(update->dT);
    free(update->cells);
}

/* `step` is an entry of dY0, followed by its n derivatives. */
static double local_change(const double *step, const double *dX, int n)
{
    double sum = step[0];
    for (int j = 0; j < n; j++)
        sum += step[1 + j] * dX[j];
    return sum;
}

void mf_update_expand(mf_update *update, const mf_state *state)
{
    size_t n = (size_t)state->n_cells;
    memcpy(update->X, state->X, n * state->n_x * sizeof(double));
    memcpy(update->Y, state->Y, n * state->n_y * sizeof(double));
    memcpy(update->phases, state->phases, n);
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        const double *dX = update->dX + (size_t)cell * state->n_x;
        mf_dual T = mf_temperature(state, cell);
        update->T[cell] = mf_dual_value(T);
        update->dT[cell] = mf_dual_change(T, dX);
        for (int i = 0; i < state->n_y; i++)
            update->dY[(size_t)cell * state->n_y + i] =
                local_change(mf_Y_step(state, cell, i), dX, state->n_x);
    }
}

void mf_project_fractions(double *X, int n_x)
{
    double sum = 0;
    for (int j = MF_X_Z; j < n_x; j++) {
        X[j] = X[j] > 0 ? X[j] : 0;
        sum += X[j];
    }
    for (int j = MF_X_Z; sum > 1 && j < n_x; j++)
        X[j] /= sum;
}

void mf_update_apply(const mf_update *update, double length, double chop,
                     const mf_fluid_info *fluid, mf_state *state)
{
#pragma omp parallel for
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        size_t first_x = (size_t)cell * state->n_x, first_y = (size_t)cell * state->n_y;
        double *X = mf_X(state, cell), *Y = mf_Y(state, cell);
        for (int j = 0; j < state->n_x; j++)
            X[j] = update->X[first_x + j] + length * update->dX[first_x + j];
        X[MF_X_P] = mf_clamp(X[MF_X_P], fluid->p_range[0], fluid->p_range[1]);
        mf_project_fractions(X, state->n_x);
        for (int i = 0; i < state->n_y; i++) {
            const mf_y_entry *entry = &fluid->y[i];
            double dY = length * update->dY[first_y + i];
            if (entry->kind == MF_Y_PHASE_SHARE)
                dY = mf_clamp(dY, -chop, chop);
            Y[i] = mf_clamp(update->Y[first_y + i] + dY, entry->low, entry->high);
        }
        mf_dual_set_value(mf_temperature(state, cell),
                          mf_clamp(update->T[cell] + length * update->dT[cell], fluid->T_range[0],
                                   fluid->T_range[1]));
    }
}
