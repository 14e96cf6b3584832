/* Cold liquid that flows into a boiling cell condenses steam, which lowers the pressure and draws
 * in more: the cell has a negative compressibility (Coats, 1980). Its diagonal block
 *
 *     D = S + (the fluxes' derivatives),    S = d(accumulation)/dX / dt,
 *
 * then has a determinant of the other sign than S's, and Newton's step runs against the collapse
 * that is coming. Adding a multiple of S, which is a shorter step for this cell alone, turns it. */
#include "flowsolver/solver/newton/condensation.h"

#include <math.h>

#include "flowsolver/base/block.h"

/* A scaled residual. A cell that is closer keeps its exact Jacobian, and fast convergence. */
static const double far_off = 1e-2;
/* The search for the multiple at which the sign turns, and how far to go beyond it. */
static const double first_multiple = 0.1, growth = 1.3, last_multiple = 1e8, margin = 3;

static bool is_far_off(const mf_system *system, mf_index cell, int n)
{
    for (size_t row = (size_t)cell * n; row < (size_t)(cell + 1) * n; row++)
        if (fabs(system->residual[row]) > far_off * system->residual_scale[row])
            return true;
    return false;
}

/* That of the determinant of weight * block + multiple * S. */
static int sign_of(double weight, const double *block, double multiple, const double *S, int n)
{
    double sum[MF_MAX_X * MF_MAX_X], inverse[MF_MAX_X * MF_MAX_X];
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            sum[j * n + i] = weight * block[j * n + i] + multiple * S[j * n + i];
    return mf_invert_block(sum, n, inverse);
}

mf_index mf_damp_condensing_cells(mf_system *system, const mf_state *state, double dt)
{
    const int n = state->n_x;
    mf_index count = 0;
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++) {
        if (!mf_has_several_phases(state, cell) || !is_far_off(system, cell, n))
            continue;
        double *block = mf_block(&system->jacobian, system->jacobian.diagonal[cell]);
        double S[MF_MAX_X * MF_MAX_X];
        mf_accumulation_block(system->model, state, cell, S);
        int healthy = sign_of(0, block, 1, S, n);
        if (sign_of(1, block, 0, S, n) == healthy)
            continue;
        double multiple = first_multiple;
        while (multiple < last_multiple && sign_of(1, block, multiple / dt, S, n) != healthy)
            multiple *= growth;
        for (int k = 0; k < n * n; k++)
            block[k] += margin * multiple / dt * S[k];
        count++;
    }
    return count;
}
