/* An absent phase has no derivatives, so no chop can foresee how much of it an update brings. Once
 * the flash has shown that, its volume in a mole of the mixture, u = s / rho, is nearly linear
 * along the step, and the others' volume nearly constant. So the share of the update to undo is
 *
 *     (s - (1 - s) s_target / (1 - s_target)) / (rho du).
 */
#include "flowsolver/solver/newton/appearance.h"

#include <math.h>

#include "protocol/flash/batch.h"

/* A new phase goes back to a target saturation if it has overshot that by the slack. Under
 * capillarity, one that has been lost and comes again belongs close to 0. */
static const double usual_target = 0.2, returning_target = 0.01, slack = 1.5;
static const double largest_share = 0.99;
/* The pressure goes back too if it brought this much of the phase. */
static const double decisive_part = 0.25;

static bool undo_overshoot(mf_state *state, mf_index cell, int phase, double target,
                           const double *X_before)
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

mf_index mf_limit_phase_appearance(mf_cell_past *pasts, const double *X_before, mf_state *state,
                                   mf_index *moved)
{
    mf_index count = 0;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        unsigned appeared = state->phases[cell] & ~pasts[cell].phases;
        if (!appeared || !mf_has_several_phases(state, cell))
            continue;
        int phase = __builtin_ctz(appeared);
        pasts[cell].has_gained_phase = true;
        bool returns = state->capillary && (appeared & pasts[cell].all_phases);
        double target = returns ? returning_target : usual_target;
        if (mf_dual_value(mf_saturation(state, cell, phase)) > slack * target &&
            undo_overshoot(state, cell, phase, target, X_before + (size_t)cell * state->n_x))
            moved[count++] = cell;
    }
    return count;
}
