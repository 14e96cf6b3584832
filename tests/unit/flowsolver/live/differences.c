#include "tests/unit/flowsolver/live/differences.h"

#include "tests/unit/testing.h"

#include "protocol/base/memory.h"

/* By columns. */
static double *dense_jacobian(const rig *test)
{
    const mf_matrix *matrix = &test->system.jacobian;
    size_t n = (size_t)matrix->block_size;
    double *dense = mf_alloc(test->size * test->size, sizeof *dense);
    for (mf_index row = 0; row < matrix->n_rows; row++)
        for (mf_index k = matrix->columns.start[row]; k < matrix->columns.start[row + 1]; k++)
            for (size_t j = 0; j < n; j++)
                memcpy(dense + (matrix->columns.item[k] * n + j) * test->size + row * n,
                       mf_block(matrix, k) + j * n, n * sizeof *dense);
    return dense;
}

static void check_column(rig *test, size_t unknown, const double *column)
{
    const mf_system *system = &test->system;
    int n_x = test->state.n_x;
    double *X = test->state.X + unknown, middle = *X, nudge = rig_nudge((int)unknown % n_x);
    double *above = mf_alloc(test->size, sizeof *above), largest[MF_MAX_X] = {0};
    *X = middle + nudge;
    rig_assemble(test, 100);
    memcpy(above, system->residual, test->size * sizeof *above);
    *X = middle - nudge;
    rig_assemble(test, 100);
    *X = middle;

    for (size_t row = 0; row < test->size; row++)
        largest[row % n_x] = fmax(largest[row % n_x], fabs(column[row]));
    for (size_t row = 0; row < test->size; row++)
        assert_close(column[row], (above[row] - system->residual[row]) / (2 * nudge),
                     1e-6 * largest[row % n_x] + 1e-13 * system->residual_scale[row] / nudge);
    free(above);
}

void assert_jacobian_matches_differences(rig *test)
{
    rig_assemble(test, 100);
    double *jacobian = dense_jacobian(test);
    for (size_t unknown = 0; unknown < test->size; unknown++)
        check_column(test, unknown, jacobian + unknown * test->size);
    free(jacobian);
}
