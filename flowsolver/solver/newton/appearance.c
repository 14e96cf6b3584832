/* An absent phase has no derivatives, so no chop can foresee how much of it an update brings. Once
 * the flash has shown that, its volume in a mole of the mixture, u = s / rho, is nearly linear
 * along the step, and the others' volume nearly constant. So the share of the update to undo is
 *
 *     (s - (1 - s) s_target / (1 - s_target)) / (rho du).
 */
#include "flowsolver/solver/newton/appearance.h"

#include <math.h>

#include "protocol/flash/batch.h"

/* A new phase goes back to the target saturation if it has overshot that by the slack. */
static const double target = 0.2, slack = 1.5;
static const double largest_share = 0.9;
/* The pressure goes back too if it brought this much of the phase. */
static const double decisive_part = 0.25;

static bool undo_overshoot(mf_state *state, mf_index cell, int phase, const double *X_before)
{
    MF_DUAL(u, state->width);
    mf_dual rho = mf_density(state, cell);
    double s = mf_dual_value(mf_saturation(state, cell, phase));
    mf_dual_divide(u, mf_saturation(state, cell, phase), rho);
    double *X = mf_X(state, cell), part[MF_MAX_X] = {0}, growth = 0;
    for (int j = 0; j < state->n_x; j++) {
        part[j] = mf_dual_value(rho) * mf_dual_derivative(u, j) * (X[j] - X_before[j]);
        growth += part[j];
    }
    if (!(growth > 0))
        return false;
    double share = fmin((s - (1 - s) * target / (1 - target)) / growth, largest_share);
    for (int j = part[MF_X_P] > decisive_part * growth ? MF_X_P : MF_X_H; j < state->n_x; j++)
        X[j] -= share * (X[j] - X_before[j]);
    return true;
}

/* Returns -1 if the cell has no more phases than `before`. When one phase of a mixture splits in
 * two, either part may keep its name, so the new one is the smaller. */
static int new_phase(const mf_state *state, mf_index cell, unsigned before)
{
    unsigned now = state->phases[cell];
    if (__builtin_popcount(now) <= __builtin_popcount(before))
        return -1;
    int phase = __builtin_ctz(now & ~before);
    const mf_miscible_pair *pair = &state->miscible;
    if (state->n_x == 2 || pair->solvent >= 0 || (phase != pair->dense && phase != pair->gas))
        return phase;
    int other = pair->dense + pair->gas - phase;
    double s_other = mf_dual_value(mf_saturation(state, cell, other));
    return s_other > 0 && s_other < mf_dual_value(mf_saturation(state, cell, phase)) ? other
                                                                                     : phase;
}

mf_index mf_limit_phase_appearance(mf_update *update, mf_state *state)
{
    mf_index count = 0;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        int phase = new_phase(state, cell, update->phases[cell]);
        if (phase >= 0 && mf_dual_value(mf_saturation(state, cell, phase)) > slack * target &&
            undo_overshoot(state, cell, phase, update->X + (size_t)cell * state->n_x))
            update->cells[count++] = cell;
    }
    return count;
}
