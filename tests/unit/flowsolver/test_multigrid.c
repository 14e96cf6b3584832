/* The multigrid cycle as a stationary iteration in the unit square or cube, on
 *
 *     -div(k grad p) - Ra dh/dz = 0,        -div(kappa grad h) + dp/dz = 0,
 *
 * with two-point fluxes and p = h = 0 on the boundary. The iterate is then the error. The first
 * derivatives couple the equations as buoyancy and the advection of heat do. */
#include "flowsolver/linear/amg/hierarchy.h"
#include "protocol/base/memory.h"
#include "tests/unit/testing.h"

typedef struct {
    const char *name;
    int dimension;
    double anisotropy; /* k and kappa along the last axis, over those along the others */
    double jump;       /* k in the dark squares of a chequerboard of 4 a side, over the rest */
    double buoyancy;   /* Ra */
} problem;

static const problem problems[] = {
    {"2D", 2, 1, 1, 0},
    {"2D anisotropic", 2, 1e3, 1, 0},
    {"2D with jumps", 2, 1, 1e4, 0},
    {"2D buoyant", 2, 1, 1, 30},
    {"3D", 3, 1, 1, 0},
    {"3D anisotropic", 3, 1e3, 1, 0},
    {"3D with jumps", 3, 1, 1e4, 0},
    {"3D buoyant", 3, 1, 1, 30},
};

static double conductivity(const problem *p, int axis)
{
    return axis == p->dimension - 1 ? p->anisotropy : 1;
}

static double permeability(const problem *p, int n, mf_index cell, int axis)
{
    int squares = 0;
    for (int a = 0; a < p->dimension; a++, cell /= n)
        squares += 4 * (cell % n) / n;
    return (squares % 2 ? p->jump : 1) * conductivity(p, axis);
}

static void fill_row(const problem *p, int n, mf_index row, mf_coupled_matrix *matrix)
{
    mf_index first = matrix->sparsity.start[row], k = first;
    for (int side = -p->dimension; side < p->dimension; side++) { /* by ascending column */
        int axis = side < 0 ? -side - 1 : side, step = side < 0 ? -1 : 1;
        int stride = axis == 0 ? 1 : axis == 1 ? n : n * n, place = row / stride % n + step;
        double own = permeability(p, n, row, axis), kappa = conductivity(p, axis);
        if (place < 0 || place == n) {
            mf_coupling_add(&matrix->diagonal[row], 2, (mf_coupling){{own, 0}, {0, kappa}});
            continue;
        }
        mf_index column = matrix->sparsity.column[k] = row + step * stride;
        double T = 2 / (1 / own + 1 / permeability(p, n, column, axis));
        double rise = axis == p->dimension - 1 && p->buoyancy > 0 ? step / (2.0 * n) : 0;
        mf_coupling_add(&matrix->diagonal[row], 1, (mf_coupling){{T, 0}, {0, kappa}});
        matrix->entries[k++] = (mf_coupling){{-T, rise}, {-p->buoyancy * rise, -kappa}};
    }
    mf_sparsity_end_row(&matrix->sparsity, row, k - first);
}

static mf_coupled_matrix poisson(const problem *p, int n)
{
    mf_index n_rows = p->dimension == 2 ? n * n : n * n * n;
    size_t capacity = 6 * (size_t)n_rows;
    mf_coupled_matrix matrix = {mf_sparsity_new(n_rows, 0, capacity),
                                mf_alloc(n_rows, sizeof(mf_coupling)),
                                mf_alloc(capacity, sizeof(mf_coupling))};
    for (mf_index row = 0; row < n_rows; row++)
        fill_row(p, n, row, &matrix);
    return matrix;
}

static void fill_randomly(mf_pair *values, mf_index count)
{
    uint64_t seed = 1;
    for (mf_index k = 0; k < count; k++)
        for (int i = 0; i < 2; i++)
            values[k][i] = random_uniform(&seed);
}

/* Sets the residual -A u, and returns the Euclidean norm of u. */
static double find_residual(const mf_coupled_matrix *matrix, const mf_pair *u, mf_pair *residual)
{
    const mf_index *start = matrix->sparsity.start;
    mf_pair squares = {0};
    for (mf_index row = 0; row < matrix->sparsity.n_rows; row++) {
        residual[row] = -mf_coupling_times(matrix->diagonal[row], u[row]) -
                        mf_sum_entries(matrix, start[row], start[row + 1], u);
        squares += u[row] * u[row];
    }
    return sqrt(squares[0] + squares[1]);
}

/* The mean factor by which a cycle reduces the error, once that has settled. */
static double convergence_factor(const problem *p, int n)
{
    enum { SETTLING = 10, COUNTED = 10 };
    mf_coupled_matrix matrix = poisson(p, n);
    mf_index n_rows = matrix.sparsity.n_rows;
    mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
    mf_level finest = *hierarchy->levels;
    finest.inverses = mf_alloc(n_rows, sizeof(mf_coupling));
    finest.change = mf_alloc(n_rows, sizeof(mf_pair));
    mf_level_factor(&finest);
    mf_pair *u = mf_alloc(n_rows, sizeof *u);
    double norm[SETTLING + COUNTED + 1];
    fill_randomly(u, n_rows);
    for (size_t cycle = 0; cycle < MF_COUNT(norm); cycle++) {
        norm[cycle] = find_residual(&matrix, u, finest.b);
        mf_multigrid_correct(hierarchy);
        mf_level_smooth(&finest);
        for (mf_index row = 0; row < n_rows; row++)
            u[row] += finest.x[row];
    }
    free(u);
    free(finest.inverses);
    free(finest.change);
    mf_hierarchy_free(hierarchy);
    mf_coupled_matrix_free(&matrix);
    return pow(norm[SETTLING + COUNTED] / norm[SETTLING], 1.0 / COUNTED);
}

/* The cycles for a digit go as -1 / ln(factor). For the smoother alone they would grow with n^2,
 * which is 16 times in 2D and 9 times in 3D. Aggregates that are long, or that a jump cuts, fit the
 * coarse matrices' fixed scaling less well: there only the factor itself is bounded. */
static void convergence_stays_fast_on_large_meshes(void **state)
{
    (void)state;
    for (const problem *p = problems; p < problems + MF_COUNT(problems); p++) {
        double small = convergence_factor(p, p->dimension == 2 ? 64 : 16);
        double large = convergence_factor(p, p->dimension == 2 ? 256 : 48);
        print_message("%s: %.3f, then %.3f\n", p->name, small, large);
        assert_true(large < 0.8);
        if (p->anisotropy == 1 && p->jump == 1)
            assert_true(large < 0.5);
    }
}

static void check_aggregates(const mf_level *level, const mf_level *next)
{
    const mf_coupled_matrix *fine = &level->matrix;
    mf_index n_coarse = next->matrix.sparsity.n_rows;
    int *members = mf_alloc(n_coarse, sizeof *members);
    for (mf_index row = 0; row < fine->sparsity.n_rows; row++) {
        mf_index aggregate = level->aggregation.aggregate[row];
        mf_coupling others = {0}, own = fine->diagonal[row];
        for (mf_index k = fine->sparsity.start[row]; k < fine->sparsity.start[row + 1]; k++)
            mf_coupling_add(&others, -1, fine->entries[k]);
        assert_true(aggregate >= -1 && aggregate < n_coarse);
        assert_int_equal(aggregate < 0,
                         own.by_p[0] >= 5 * others.by_p[0] && own.by_h[1] >= 5 * others.by_h[1]);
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
        mf_coupled_matrix matrix = poisson(p, p->dimension == 2 ? 50 : 15);
        mf_coupling_add(&matrix.diagonal[100], 9, matrix.diagonal[100]);
        mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
        assert_true(hierarchy->n_levels >= 3 && hierarchy->coarsest.is_invertible);
        assert_int_equal(hierarchy->levels->aggregation.aggregate[100], -1);
        for (int k = 0; k + 1 < hierarchy->n_levels; k++)
            check_aggregates(&hierarchy->levels[k], &hierarchy->levels[k + 1]);
        mf_hierarchy_free(hierarchy);
        mf_coupled_matrix_free(&matrix);
    }
}

static void heat_is_coarsened_in_impermeable_rock(void **state)
{
    (void)state;
    mf_coupled_matrix matrix = poisson(problems, 50);
    for (size_t k = 0; k < mf_count_entries(&matrix.sparsity); k++)
        matrix.entries[k].by_p = (mf_pair){0};
    mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
    assert_true(hierarchy->n_levels >= 3 && hierarchy->coarsest.is_invertible);
    check_aggregates(&hierarchy->levels[0], &hierarchy->levels[1]);
    mf_hierarchy_free(hierarchy);
    mf_coupled_matrix_free(&matrix);
}

/* Scales the matrix and refreshes. Scaling by a power of 2 is exact, so the bits must agree. */
static void check_refresh(mf_hierarchy *hierarchy, mf_coupled_matrix *matrix, double factor,
                          mf_pair *expected)
{
    mf_index n_rows = matrix->sparsity.n_rows;
    for (size_t k = 0; k < mf_count_entries(&matrix->sparsity); k++)
        mf_coupling_add(&matrix->entries[k], factor - 1, matrix->entries[k]);
    for (mf_index row = 0; row < n_rows; row++) {
        mf_coupling_add(&matrix->diagonal[row], factor - 1, matrix->diagonal[row]);
        expected[row] /= factor;
    }
    mf_hierarchy_refresh(hierarchy);
    fill_randomly(hierarchy->levels->b, n_rows);
    mf_multigrid_correct(hierarchy);
    assert_memory_equal(hierarchy->levels->x, expected, n_rows * sizeof *expected);
}

static void a_refresh_keeps_the_bits_and_follows_new_values(void **state)
{
    (void)state;
    for (const problem *p = problems; p < problems + MF_COUNT(problems); p++) {
        mf_coupled_matrix matrix = poisson(p, p->dimension == 2 ? 50 : 15);
        mf_hierarchy *hierarchy = mf_hierarchy_new(&matrix, NULL);
        size_t bytes = matrix.sparsity.n_rows * sizeof(mf_pair);
        fill_randomly(hierarchy->levels->b, matrix.sparsity.n_rows);
        mf_multigrid_correct(hierarchy);
        mf_pair *expected = memcpy(mf_alloc(1, bytes), hierarchy->levels->x, bytes);
        check_refresh(hierarchy, &matrix, 1, expected);
        check_refresh(hierarchy, &matrix, 2, expected);
        free(expected);
        mf_hierarchy_free(hierarchy);
        mf_coupled_matrix_free(&matrix);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(convergence_stays_fast_on_large_meshes),
        cmocka_unit_test(aggregates_cover_all_rows_but_the_diagonally_dominant),
        cmocka_unit_test(heat_is_coarsened_in_impermeable_rock),
        cmocka_unit_test(a_refresh_keeps_the_bits_and_follows_new_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
