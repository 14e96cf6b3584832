/* The scalar fallback: for cells with no warm start, with one that diverged or converged to an
 * unstable root, or with an invalid state. */
#include "flashservice/backends/persistent/cold_start.h"
#include "flashservice/backends/persistent/result.h"

mf_fallback mf_fallback_cell MF_KERNEL(mf_fallback);

static const double first_temperature = 450; /* K */
enum { COLD_ITERATION_LIMIT = 80 }; /* for a cell that was to be linearised, but has no Y */

static void write_nothing(const mf_span *span, double h)
{
    const mf_mixture *mixture = span->job->mixture;
    mf_fluid_info shape;
    shape.n_components = mixture->n_components;
    shape.n_phases = mixture->n_phases;
    shape.n_y = mf_chi_row(shape.n_components, shape.n_phases, shape.n_phases, 0);
    for (mf_array array = MF_OUTCOME; array < MF_ARRAYS; array++)
        for (size_t row = 0; span->job->batch->array[array] && row < mf_array_rows(&shape, array);
             row++)
            mf_write(span, array, (int)row, 0);
    mf_write(span, MF_OUTCOME, MF_OUTCOME_H, isfinite(h) ? h : 0);
}

static mf_cell_status flash_cold(const mf_span *span, mf_cells *cell)
{
    const mf_job *job = span->job;
    mf_cell_request request;
    mf_read_cell_request(&request, cell, span);
    if (!request.in_range)
        return request.valid ? MF_CELL_OUT_OF_RANGE : MF_CELL_BAD_STATE;
    mf_flash_options options = job->options;
    if (options.iteration_limit == 0) {
        if (request.warm)
            return MF_CELL_FAILED;
        options.iteration_limit = COLD_ITERATION_LIMIT;
    }
    if (!request.warm && !cell->target.hold_T)
        cell->Y.T = first_temperature;
    cell->iterations = *mf_span_row(span, MF_OUTCOME, MF_OUTCOME_ITERATIONS);
    mf_cell_status status = mf_cold_start(cell, job->mixture, &options);
    if (status == MF_CELL_OUT_OF_RANGE)
        return status;

    bool back_to_start = status == MF_CELL_UNCONVERGED && request.warm;
    if (back_to_start) {
        double iterations = cell->iterations;
        mf_read_cell_request(&request, cell, span);
        cell->iterations = iterations;
        mf_evaluate_start(cell, job->mixture);
    }
    mf_differentiate(cell);
    return mf_write_result(span, cell, back_to_start ? request.s : NULL) ? status : MF_CELL_FAILED;
}

void mf_fallback_cell(const mf_job *job, size_t cell)
{
    const mf_span span = {job, cell, 1};
    mf_cells cells;
    mf_cell_status status = flash_cold(&span, &cells);
    if (status > MF_CELL_UNCONVERGED)
        write_nothing(&span, cells.target.h);
    mf_write(&span, MF_OUTCOME, MF_OUTCOME_STATUS, status);
}
