/* The raw blocks against the reduced ones, at roots and beside them:
 *
 *     J_Y dY/dX + J_X = 0,    J_Y dY0 + F = 0,    |F| = the outcome's residual. */
#include <math.h>

#include "orchestrator/conform/suite.h"

static const double least_term = 1e-3; /* F is dimensionless; smaller sums count against this */

/* Row i of J_Y times column j of `solution`, plus that of `right`, over the size of the terms. */
static double defect(const mf_sample *sample, mf_array solution, mf_array right, int i, int j,
                     size_t cell, double floor)
{
    int n_y = sample->fluid->n_y, columns = mf_rows(sample, right) / n_y;
    double sum = *mf_entry(sample, right, i * columns + j, cell), size = fabs(sum) + floor;
    for (int k = 0; k < n_y; k++) {
        double term = *mf_entry(sample, MF_J_Y, i * n_y + k, cell) *
                      *mf_entry(sample, solution, k * columns + j, cell);
        sum += term;
        size += fabs(term);
    }
    return sum / size;
}

static void note_blocks(mf_finding *finding, const mf_sample *sample, size_t cell)
{
    double norm = 0;
    for (int i = 0; i < sample->fluid->n_y; i++) {
        norm = hypot(norm, *mf_entry(sample, MF_F, i, cell));
        mf_note(finding, defect(sample, MF_Y_CORRECTION, MF_F, i, 0, cell, least_term), sample,
                cell, "row %d of J_Y dY0 + F", i);
        for (int j = 0; j < mf_rows(sample, MF_STATE); j++) {
            double scale = j < MF_X_Z ? mf_scale_of(sample, MF_STATE, j, cell) : 1;
            mf_note(finding,
                    defect(sample, MF_Y_DERIVATIVE, MF_J_X, i, j, cell, least_term / scale), sample,
                    cell, "row %d, column %d of J_Y dY/dX + J_X", i, j);
        }
    }
    double residual = *mf_entry(sample, MF_OUTCOME, MF_OUTCOME_RESIDUAL, cell);
    mf_note(finding, (norm - residual) / (norm + least_term), sample, cell, "the norm of F");
}

bool mf_check_blocks(mf_suite *suite, mf_error *error)
{
    mf_finding finding = {.name = "raw blocks", .limit = 1e-6};
    if (suite->states.fluid->n_y == 0) {
        finding.excuse = "no Y";
        mf_suite_report(suite, &finding);
        return true;
    }
    mf_sample beside = mf_suite_shifted(suite, MF_X_H, 1e-2);
    beside.options.iteration_limit = 0;
    for (size_t cell = 0; cell < beside.batch.count; cell++)
        mf_copy_start(&beside, cell, &suite->states, cell);
    bool ok = mf_sample_flash(&beside, suite->pool, error);
    const mf_sample *samples[] = {&suite->held, &suite->states, &beside};
    for (int i = 0; ok && i < 3; i++)
        for (size_t cell = 0; cell < beside.batch.count; cell++)
            if (mf_count(&finding, mf_status_of(samples[i], cell) <= MF_CELL_UNCONVERGED))
                note_blocks(&finding, samples[i], cell);
    mf_sample_free(&beside);
    if (ok)
        mf_suite_report(suite, &finding);
    return ok;
}
