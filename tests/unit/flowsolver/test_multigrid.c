/* The multigrid cycle as a stationary iteration on -div(k grad u) = 0 in the unit square or cube,
 * with two-point fluxes and u = 0 on the boundary. The iterate is then the error. */
#include "flowsolver/linear/amg/hierarchy.h"
#include "protocol/base/memory.h"
#include "tests/unit/testing.h"

typedef struct {
    const char *name;
    int dimension;
    double anisotropy; /* k along the last axis, over that along the others */
    double jump;       /* k in the dark squares of a chequerboard of 4 a side, over the rest */
} problem;

static const problem problems[] = {
    {"2D", 2, 1, 1}, {"2D anisotropic", 2, 1e3, 1}, {"2D with jumps", 2, 1, 1e4},
    {"3D", 3, 1, 1}, {"3D anisotropic", 3, 1e3, 1}, {"3D with jumps", 3, 1, 1e4},
};

static double conductivity(const problem *p, int n, mf_index cell, int axis)
{
    int squares = 0;
    for (int a = 0; a < p->dimension; a++, cell /= n)
        squares += 4 * (cell % n) / n;
    return (squares % 2 ? p->jump : 1) * (axis == p->dimension - 1 ? p->anisotropy : 1);
}

static void fill_row(const problem *p, int n, mf_index row, mf_scalar_matrix *matrix)
{
    mf_index first = matrix->sparsity.start[row], k = first, stride[3] = {1, n, n * n};
    for (int side = -p->dimension; side < p->dimension; side++) { /* by ascending column */
        int axis = side < 0 ? -side - 1 : side, step = side < 0 ? -1 : 1;
        int place = row / stride[axis] % n + step;
        double own = conductivity(p, n, row, axis);
        if (place < 0 || place == n) {
            matrix->diagonal[row] += 2 * own;
            continue;
        }
        mf_index column = matrix->sparsity.column[k] = row + step * stride[axis];
        double T = 2 / (1 / own + 1 / conductivity(p, n, column, axis));
        matrix->diagonal[row] += T;
        matrix->entries[k++] = -T;
    }
    mf_sparsity_end_row(&matrix->sparsity, row, k - first);
}

static mf_scalar_matrix poisson(const problem *p, int n)
{
    mf_index n_rows = p->dimension == 2 ? n * n : n * n * n;
    size_t capacity = 6 * (size_t)n_rows;
    mf_scalar_matrix matrix = {mf_sparsity_new(n_rows, 0, capacity),
                               mf_alloc(n_rows, sizeof(double)),
                               mf_alloc(capacity, sizeof(double))};
    for (mf_index row = 0; row < n_rows; row++)
        fill_row(p, n, row, &matrix);
    return matrix;
}

static void fill_randomly(double *values, mf_index count)
{
    uint64_t seed = 1;
    for (mf_index k = 0; k < count; k++)
        values[k] = random_uniform(&seed);
}

/* Sets the residual -A u, and returns the energy norm of u. */
static double find_residual(const mf_scalar_matrix *matrix, const double *u, double *residual)
{
    double energy = 0;
    for (mf_index row = 0; row < matrix->sparsity.n_rows; row++) {
        residual[row] = -matrix->diagonal[row] * u[row];
        for (mf_index k = matrix->sparsity.start[row]; k < matrix->sparsity.start[row + 1]; k++)
            residual[row] -= matrix->entries[k] * u[matrix->sparsity.column[k]];
        energy -= residual[row] * u[row];
    }
    return sqrt(energy);
}

/* The mean factor by which a cycle reduces the error's energy norm, once that has settled. */
static double convergence_factor(const problem *p, int n)
{
    enum { SETTLING = 10, COUNTED = 10 };
    mf_scalar_matrix matrix = poisson(p, n);
    mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
    double *u = mf_alloc(matrix.sparsity.n_rows, sizeof *u), norm[SETTLING + COUNTED + 1];
    fill_randomly(u, matrix.sparsity.n_rows);
    for (size_t cycle = 0; cycle < MF_COUNT(norm); cycle++) {
        norm[cycle] = find_residual(&matrix, u, hierarchy->levels->b);
        mf_multigrid_cycle(hierarchy);
        for (mf_index row = 0; row < matrix.sparsity.n_rows; row++)
            u[row] += hierarchy->levels->x[row];
    }
    free(u);
    mf_hierarchy_free(hierarchy);
    mf_scalar_matrix_free(&matrix);
    return pow(norm[SETTLING + COUNTED] / norm[SETTLING], 1.0 / COUNTED);
}

/* The cycles for a digit go as -1 / ln(factor). For the smoother alone they would grow with n^2,
 * which is 16 times in 2D and 9 times in 3D. */
static void convergence_does_not_depend_on_the_size(void **state)
{
    (void)state;
    for (const problem *p = problems; p < problems + MF_COUNT(problems); p++) {
        double small = convergence_factor(p, p->dimension == 2 ? 64 : 16);
        double large = convergence_factor(p, p->dimension == 2 ? 256 : 48);
        print_message("%s: %.3f, then %.3f\n", p->name, small, large);
        assert_true(large < 0.8);
        assert_true(log(small) / log(large) < 1.2);
    }
}

static void check_aggregates(const mf_level *level, const mf_level *next)
{
    const mf_scalar_matrix *fine = &level->matrix;
    mf_index n_coarse = next->matrix.sparsity.n_rows;
    int *members = mf_alloc(n_coarse, sizeof *members);
    for (mf_index row = 0; row < fine->sparsity.n_rows; row++) {
        mf_index aggregate = level->aggregation.aggregate[row];
        double off_diagonal = 0;
        for (mf_index k = fine->sparsity.start[row]; k < fine->sparsity.start[row + 1]; k++)
            off_diagonal -= fine->entries[k];
        assert_true(aggregate >= -1 && aggregate < n_coarse);
        assert_int_equal(aggregate < 0, fine->diagonal[row] >= 5 * off_diagonal);
        if (aggregate >= 0)
            members[aggregate]++;
    }
    for (mf_index k = 0; k < n_coarse; k++)
        assert_true(members[k] > 0);
    assert_true(3 * n_coarse <= fine->sparsity.n_rows);
    free(members);
}

static void aggregates_cover_all_rows_but_the_diagonally_dominant(void **state)
{
    (void)state;
    for (const problem *p = problems; p < problems + MF_COUNT(problems); p++) {
        mf_scalar_matrix matrix = poisson(p, p->dimension == 2 ? 50 : 15);
        matrix.diagonal[100] *= 10;
        mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
        assert_true(hierarchy->n_levels >= 3 && hierarchy->coarsest.is_invertible);
        assert_int_equal(hierarchy->levels->aggregation.aggregate[100], -1);
        for (int k = 0; k + 1 < hierarchy->n_levels; k++)
            check_aggregates(&hierarchy->levels[k], &hierarchy->levels[k + 1]);
        mf_hierarchy_free(hierarchy);
        mf_scalar_matrix_free(&matrix);
    }
}

/* Scales the matrix and refreshes. Scaling by a power of 2 is exact, so the bits must agree. */
static void check_refresh(mf_hierarchy *hierarchy, mf_scalar_matrix *matrix, double factor,
                          double *expected)
{
    mf_index n_rows = matrix->sparsity.n_rows;
    for (size_t k = 0; k < mf_count_entries(&matrix->sparsity); k++)
        matrix->entries[k] *= factor;
    for (mf_index row = 0; row < n_rows; row++) {
        matrix->diagonal[row] *= factor;
        expected[row] /= factor;
    }
    mf_hierarchy_refresh(hierarchy);
    fill_randomly(hierarchy->levels->b, n_rows);
    mf_multigrid_cycle(hierarchy);
    assert_memory_equal(hierarchy->levels->x, expected, n_rows * sizeof *expected);
}

static void a_refresh_keeps_the_bits_and_follows_new_values(void **state)
{
    (void)state;
    for (const problem *p = problems; p < problems + MF_COUNT(problems); p++) {
        mf_scalar_matrix matrix = poisson(p, p->dimension == 2 ? 50 : 15);
        mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
        size_t bytes = matrix.sparsity.n_rows * sizeof(double);
        fill_randomly(hierarchy->levels->b, matrix.sparsity.n_rows);
        mf_multigrid_cycle(hierarchy);
        double *expected = memcpy(mf_alloc(1, bytes), hierarchy->levels->x, bytes);
        check_refresh(hierarchy, &matrix, 1, expected);
        check_refresh(hierarchy, &matrix, 4, expected);
        free(expected);
        mf_hierarchy_free(hierarchy);
        mf_scalar_matrix_free(&matrix);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(convergence_does_not_depend_on_the_size),
        cmocka_unit_test(aggregates_cover_all_rows_but_the_diagonally_dominant),
        cmocka_unit_test(a_refresh_keeps_the_bits_and_follows_new_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
