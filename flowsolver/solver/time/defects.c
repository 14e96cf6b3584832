/* A step that ends with the residual R has put -R dt more into a cell than its state shows. The
 * next step adds that defect to its old accumulation, as IMPEC methods do with their volume
 * discrepancy. So errors do not add up from step to step, and the material balance shows only the
 * last step's.
 *
 * A cell cannot give back more of a component than it has. Such an excess is shared among all
 * cells, in proportion to what they have of it. */
#include "flowsolver/solver/time/defects.h"

#include "flowsolver/base/ranks.h"

/* Of what a cell holds of a component, or passes on in a step: the most that it may owe. */
static const double largest_debt = 0.3;

/* mol of component i */
static double amount_at_hand(const mf_system *system, double dt, mf_index cell, int i)
{
    const int n = system->jacobian.block_size;
    const double *A = system->accumulation.now + (size_t)cell * n;
    double moles = 0;
    for (int k = 0; k < n - 1; k++)
        moles += A[k];
    return fmax(A[i], 0) / moles * system->residual_scale[(size_t)cell * n] * dt;
}

static void share_debts(double *defect, const mf_system *system, double dt)
{
    const int n = system->jacobian.block_size;
    double sums[2 * MF_MAX_X] = {0}, *excess = sums, *total = sums + n;
    for (mf_index cell = 0; cell < system->jacobian.n_rows; cell++)
        for (int i = 0; i < n - 1; i++) {
            double amount = amount_at_hand(system, dt, cell, i),
                   *own = &defect[(size_t)cell * n + i];
            double bearable = fmax(*own, -largest_debt * amount);
            excess[i] += *own - bearable;
            total[i] += amount;
            *own = bearable;
        }
    mf_ranks_sum(sums, 2 * (size_t)n);
    for (int i = 0; i < n - 1; i++)
        for (mf_index cell = 0; excess[i] < 0 && total[i] > 0 && cell < system->jacobian.n_rows;
             cell++)
            defect[(size_t)cell * n + i] +=
                fmax(excess[i] / total[i], -largest_debt) * amount_at_hand(system, dt, cell, i);
}

void mf_carry_defects(double *defect, const mf_system *system, const mf_implicit_step *step)
{
    bool carries = step->rigour != MF_SOLVE_FULLY;
    for (size_t k = 0; k < (size_t)system->jacobian.n_rows * system->jacobian.block_size; k++)
        defect[k] = (1 - step->repaid) * defect[k] -
                    (carries ? step->implicit_dt * system->residual[k] : 0);
    if (carries)
        share_debts(defect, system, step->implicit_dt);
}
