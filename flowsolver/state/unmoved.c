/* q = q_flashed + dq/dX (X - X_flashed), always from the flash itself, so that errors do not add up
 * and a checkpoint can rebuild the state. The error is of second order, but for a phase boundary
 * within the small distance that is allowed. The cell then crosses that at its next flash. */
#include "flowsolver/state/unmoved.h"

#include <math.h>
#include <string.h>

#include "flowsolver/state/specialise.h"

/* The typical sizes. Mole fractions matter down to those of dissolved gases. */
static const double typical_T = 100, typical_fraction = 0.01;

/* A local residual whose correction is too small to matter. */
static const double converged = 1e-8;

static double *flashed_values(const mf_state *state, mf_index cell)
{
    return state->flashed_values + (size_t)cell * state->layout.count;
}

static double *extrapolated_X(const mf_state *state, mf_index cell)
{
    return state->extrapolated_X + (size_t)cell * state->n_x;
}

void mf_note_flashed(mf_state *state, mf_index cell)
{
    for (int place = 0; place < state->layout.count; place++)
        flashed_values(state, cell)[place] = mf_dual_value(mf_property(state, cell, place));
    extrapolated_X(state, cell)[MF_X_P] = 0;
}

static void find_drift(const mf_state *state, mf_index cell, double *dX)
{
    for (int j = 0; j < state->n_x; j++)
        dX[j] = mf_X(state, cell)[j] - state->request.X[(size_t)cell * state->n_x + j];
}

static double change_of(mf_dual property, const double *dX)
{
    double sum = 0;
    for (int j = 0; j < mf_dual_variables(property); j++)
        sum += mf_dual_derivative(property, j) * dX[j];
    return sum;
}

static bool is_unmoved(const mf_state *state, mf_index cell, const double *dX, double share)
{
    mf_dual rho = mf_density(state, cell);
    bool unmoved = fabs(dX[MF_X_P]) <= share * mf_X(state, cell)[MF_X_P] &&
                   fabs(change_of(rho, dX)) <= share * mf_dual_value(rho) &&
                   fabs(change_of(mf_temperature(state, cell), dX)) <= share * typical_T;
    for (int j = MF_X_Z; j < state->n_x; j++)
        unmoved &= fabs(dX[j]) <= share * typical_fraction;
    /* A phase may not come near to vanishing. */
    for (int phase = 0; unmoved && phase < state->n_phases; phase++) {
        double s = flashed_values(state, cell)[MF_SATURATION_AT + phase];
        unmoved = fabs(change_of(mf_saturation(state, cell, phase), dX)) <=
                  fmin(share, 0.01 * fmax(s, 0));
    }
    return unmoved;
}

static void extrapolate(const mf_state *state, mf_index cell, const double *dX)
{
    for (int place = 0; place < state->layout.count; place++) {
        mf_dual property = mf_property(state, cell, place);
        mf_dual_set_value(property, flashed_values(state, cell)[place] + change_of(property, dX));
    }
    memcpy(extrapolated_X(state, cell), mf_X(state, cell), (size_t)state->n_x * sizeof(double));
}

static void sort_cells(const mf_state *state, double share, const double *Y_flashed,
                       mf_index *moved, mf_index *count)
{
    double dX[MF_MAX_X] = {0};
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        find_drift(state, cell, dX);
        if (!(state->local_residual[cell] <= converged && is_unmoved(state, cell, dX, share))) {
            moved[(*count)++] = cell;
            continue;
        }
        extrapolate(state, cell, dX);
        memcpy(mf_Y(state, cell), Y_flashed + (size_t)cell * state->n_y,
               (size_t)state->n_y * sizeof(double));
    }
}

MF_SPECIALISED mf_index mf_extrapolate_unmoved(mf_state *state, double share,
                                               const double *Y_flashed, mf_index *moved)
{
    mf_index count = 0;
    MF_CALL_SPECIALISED(sort_cells, state, share, Y_flashed, moved, &count);
    return count;
}

void mf_extrapolate_again(mf_state *state)
{
    double dX[MF_MAX_X] = {0};
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        if (!(extrapolated_X(state, cell)[MF_X_P] > 0))
            continue;
        memcpy(mf_X(state, cell), extrapolated_X(state, cell), (size_t)state->n_x * sizeof(double));
        find_drift(state, cell, dX);
        extrapolate(state, cell, dX);
    }
}
