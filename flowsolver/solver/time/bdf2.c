/* BDF2 on varying steps (Hairer, Norsett and Wanner, III.5), applied to the accumulation A so that
 * it conserves. With F the net inflow, w = dt / dt_last and dA_last the last step's change,
 *
 *     A_new - (A + g dA_last) = (dt - g dt_last) F(A_new),      g = w^2 / (1 + 2 w).
 *
 * That is a backward-Euler step of another length from another old accumulation. It is consistent
 * for any weight g, and g = 0 is backward Euler itself. Behind a front A + g dA_last can be a
 * negative amount. A small one is taken from all cells that have the component. For a large one, g
 * is lowered in all cells alike. Both keep the step conservative. g is also lowered where it would
 * drain a phase below its critical saturation, since nothing would flow back. */
#include "flowsolver/solver/time/bdf2.h"

#include "flowsolver/base/ranks.h"

/* The formula is stable for g < 1. */
static const double largest_weight = 0.9;
/* Of what a cell has of a component, the most that g dA_last may take. */
static const double largest_loss = 0.8;
/* Beyond that it may take this share of what the cell would have at the grid's mean composition. */
static const double small_amount = 0.02, rounding = 1e-12;
/* How far below its critical saturation a phase may be taken. */
static const double small_saturation = 1e-3;

/* The largest that leaves each cell some of each component, or nearly so. */
static double positive_weight(const mf_history *history, const mf_material_balance *totals,
                              mf_index n_cells)
{
    const int n = history->n_x;
    double inverse = 0, all_moles = 0;
    for (int i = 0; i < n - 1; i++)
        all_moles += totals->accumulation[i];
    for (mf_index cell = 0; cell < n_cells; cell++) {
        const double *A = history->accumulation + (size_t)cell * n;
        const double *change = history->accumulation_change + (size_t)cell * n;
        double moles = 0;
        for (int i = 0; i < n - 1; i++)
            moles += A[i];
        for (int i = 0; i < n - 1; i++) {
            double spare = moles * (small_amount * totals->accumulation[i] / all_moles + rounding);
            if (change[i] < 0)
                inverse = fmax(inverse, -change[i] / (largest_loss * fmax(A[i], 0) + spare));
        }
    }
    mf_ranks_max(&inverse, 1);
    return 1 / inverse;
}

/* The largest that drains no mobile phase far below its critical saturation. */
static double mobile_weight(const mf_history *history, mf_index n_cells)
{
    double inverse = 0;
    size_t k = 0;
    for (mf_index cell = 0; cell < n_cells; cell++) {
        const double *critical = mf_curves_of(&history->model->curves, cell)->critical_saturation;
        for (int phase = 0; phase < history->n_phases; phase++, k++) {
            double mobile = history->saturations[k] - critical[phase],
                   fall = -history->saturation_change[k];
            if (critical[phase] > small_saturation && history->saturations[k] > 0 &&
                mobile + fall > 0)
                inverse = fmax(inverse, fall / (fmax(mobile, 0) + small_saturation));
        }
    }
    mf_ranks_max(&inverse, 1);
    return 1 / inverse;
}

static void share_shortfall(double *old, const double *A, mf_index n_cells, int n, int component)
{
    double sums[2] = {0}; /* what is lacking, and what there is */
    for (size_t k = (size_t)component; k < (size_t)n_cells * n; k += (size_t)n) {
        double kept = fmax(old[k], (1 - largest_loss) * A[k]);

        sums[0] += kept - old[k];
        sums[1] += kept;
        old[k] = kept;
    }
    mf_ranks_sum(sums, 2);
    for (size_t k = (size_t)component; sums[0] > 0 && sums[1] > 0 && k < (size_t)n_cells * n;
         k += (size_t)n)
        old[k] *= 1 - sums[0] / sums[1];
}

mf_implicit_step mf_implicit_step_for(const mf_history *history, const mf_material_balance *totals,
                                      double time, double dt, bool second_order, mf_rigour rigour,
                                      mf_system *system)
{
    const int n = history->n_x;
    const mf_index n_cells = system->jacobian.n_rows;
    double last_dt = mf_last_dt(history), g = 0, full = 1;
    if (second_order && last_dt > 0 && history->has_same_controls) {
        double w = dt / last_dt;
        full = w * w / (1 + 2 * w);
        g = fmin(fmin(full, largest_weight),
                 fmin(positive_weight(history, totals, n_cells), mobile_weight(history, n_cells)));
    }
    /* A much shorter step would feel the whole defect as a strong source. */
    double repaid =
        rigour == MF_SOLVE_TO_REPORT ? 1 : fmin(1, 2 * dt / history->last_step[MF_DEFECT_DT]);
    double *old = system->accumulation.old;
    for (size_t k = 0; k < (size_t)n_cells * n; k++)
        old[k] = history->accumulation[k] + g * history->accumulation_change[k];
    for (int i = 0; g > 0 && i < n - 1; i++)
        share_shortfall(old, history->accumulation, n_cells, n, i);
    for (size_t k = 0; k < (size_t)n_cells * n; k++)
        old[k] += repaid * history->defect[k];
    mf_implicit_step step = {.time = time,
                             .dt = dt,
                             .implicit_dt = dt - g * last_dt,
                             .order = 1 + g / full,
                             .repaid = repaid,
                             .rigour = rigour,
                             .totals = *totals};
    for (int i = 0; g > 0 && i < n; i++) {
        step.totals.accumulation[i] += g * history->balance_change[i];
        step.totals.net_inflow[i] += g * history->balance_change[n + i];
        step.totals.gross_inflow[i] += g * history->balance_change[2 * n + i];
    }
    return step;
}
