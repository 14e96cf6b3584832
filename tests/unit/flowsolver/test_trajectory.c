/* A path's pieces make up all of it that is in the mesh, once, whatever the cells' shape. */
#include "tests/unit/testing.h"

#include <stdlib.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/model/wells/trajectory.h"
#include "tests/unit/flowsolver/sample_meshes.h"

/* From a to b within the unit box; the path that is traced goes on `beyond` times as far. */
static void check_path(const mf_grid *grid, const double a[3], const double b[3], double beyond)
{
    double span[3], end[3] = {b[0], b[1], b[2]}, walked[3] = {a[0], a[1], a[2]};
    mf_subtract(b, a, span);
    mf_add_scaled(end, beyond, span);
    mf_value *path = mf_value_new(MF_LIST);
    mf_push(path, mf_value_reals(a, (size_t)grid->dimension));
    mf_push(path, mf_value_reals(end, (size_t)grid->dimension));
    size_t count = 0;
    mf_crossing *pieces = mf_trace_path(grid, path, &count);
    for (size_t k = 0; k < count; k++) {
        mf_add_scaled(walked, 1, pieces[k].span);
        for (int axis = 0; axis < 3 && axis < grid->dimension; axis++) {
            double extent[2];
            mf_cell_extent(grid, pieces[k].cell, axis, extent);
            assert_true(walked[axis] > extent[0] - 1e-6 && walked[axis] < extent[1] + 1e-6);
        }
    }
    for (int axis = 0; axis < 3 && axis < grid->dimension; axis++)
        assert_close(walked[axis], b[axis], 1e-6);
    free(pieces);
    mf_value_free(path);
}

static void test_random_paths(void **user)
{
    (void)user;
    uint64_t seed = 1;
    for (int kind = 0; kind < N_SAMPLE_KINDS; kind++) {
        mf_grid *grid = sample_mesh((sample_kind)kind, 4, 0.2);
        for (int trial = 0; trial < 20; trial++) {
            double ends[2][3];
            for (int k = 0; k < 6; k++)
                ends[k / 3][k % 3] = random_uniform(&seed);
            check_path(grid, ends[0], ends[1], 0);
        }
        mf_grid_free(grid);
    }
}

static void test_paths_along_edges_and_out_of_the_mesh(void **user)
{
    (void)user;
    static const double ends[][2][3] = {{{0, 0, 0}, {1, 1, 1}},
                                        {{0, 0, 0}, {1, 0, 0}},
                                        {{1, 0.5, 0.25}, {0, 0.5, 0.25}},
                                        {{0.25, 0.25, 0.1}, {1, 1, 0.1}}};
    for (int kind = 0; kind < N_SAMPLE_KINDS; kind++) {
        mf_grid *grid = sample_mesh((sample_kind)kind, 4, 0);
        for (size_t k = 0; k < sizeof ends / sizeof *ends; k++)
            check_path(grid, ends[k][0], ends[k][1], 3);
        mf_grid_free(grid);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_random_paths),
        cmocka_unit_test(test_paths_along_edges_and_out_of_the_mesh)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
