#include "flowsolver/base/vector.h"
#include "flowsolver/grid/read.h"
#include "flowsolver/grid/select.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"
#include "tests/unit/flowsolver/sample_meshes.h"
#include "tests/unit/testing.h"

/* By the divergence theorem, a cell's faces close it and give its volume. */
static void check_cell(const mf_grid *grid, mf_index c)
{
    double sum[3] = {0}, volume = 0;
    for (mf_index i = 0; i < mf_row_length(&grid->cell_connections, c); i++) {
        mf_index f = mf_row(&grid->cell_connections, c)[i];
        assert_true(grid->connection_cells[f][0] == c || grid->connection_cells[f][1] == c);
        double area = grid->connection_cells[f][0] == c ? grid->area[f] : -grid->area[f];
        mf_add_scaled(sum, area, grid->normal[f]);
        volume += area * grid->normal[f][0] * grid->connection_centre[f][0];
    }
    assert_close(sqrt(mf_dot(sum, sum)), 0, 1e-14);
    assert_close(volume, grid->volume[c], 1e-14);
}

static void cells_of_every_shape_fill_the_unit_box(void **state)
{
    (void)state;
    for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
        mf_grid *grid = sample_mesh(kind, 4, 0.2);
        double volume = 0, moment[3] = {0}, surface = 0;
        for (mf_index c = 0; c < grid->n_cells; c++) {
            check_cell(grid, c);
            volume += grid->volume[c];
            mf_add_scaled(moment, grid->volume[c], grid->centroid[c]);
        }
        for (mf_index f = 0; f < grid->n_connections; f++) {
            assert_int_equal(grid->connection_cells[f][1] < 0, f >= grid->n_interior);
            surface += f < grid->n_interior ? 0 : grid->area[f];
        }
        assert_close(volume, 1, 1e-13);
        assert_close(surface, 2 * grid->dimension, 1e-13);
        for (int axis = 0; axis < 3; axis++)
            assert_close(moment[axis], axis < grid->dimension ? 0.5 : 0, 1e-13);
        mf_grid_free(grid);
    }
}

static void the_papers_mesh_gets_a_narrow_band(void **state)
{
    (void)state;
    mf_value *section = mf_value_new(MF_MAP);
    mf_put(section, "file", mf_value_text(MF_CONFIGS "/cold-co2/h1.msh"));
    mf_grid *grid = mf_grid_read(section);
    assert_int_equal(grid->n_cells, 4636);
    /* About 46 triangles lie across its 20 m. */
    for (mf_index f = 0; f < grid->n_interior; f++) {
        assert_in_range(grid->connection_cells[f][1] - grid->connection_cells[f][0], 1, 60);
        assert_true(f == 0 || grid->connection_cells[f][0] >= grid->connection_cells[f - 1][0]);
    }
    mf_grid_free(grid);
    mf_value_free(section);
}

/* A box of 4 m by 2 m by 6 m in cells of 1 m by 1 m by 2 m, or its first axes. */
static mf_value *box_section(int dimension)
{
    mf_value *section = mf_value_new(MF_MAP), *box = mf_put(section, "box", mf_value_new(MF_MAP));
    mf_put(box, "size", mf_value_reals((double[]){4, 2, 6}, dimension));
    mf_value *cells = mf_put(box, "cells", mf_value_new(MF_LIST));
    for (int axis = 0; axis < dimension; axis++)
        mf_push(cells, mf_value_integer((int[]){4, 2, 3}[axis]));
    return section;
}

static void assert_diagnostic(mf_value *root, const char *part)
{
    mf_error error;
    assert_false(mf_settings_validate(root, &error));
    assert_contains(error.text, part);
    assert_null(strchr(error.text, '\n'));
    mf_value_free(root);
}

static void a_box_has_its_size_and_sides(void **state)
{
    (void)state;
    const char *const keys[] = {"area", "thickness"}, *const last[] = {"xmax", "ymax", "zmax"};
    const double cell_volume[] = {5, 5, 2}, side_area[] = {5, 20, 8};
    for (int axis = 0; axis < 3; axis++) {
        mf_value *section = box_section(axis + 1), *where = mf_value_text(last[axis]);
        if (axis < 2)
            mf_put(section, keys[axis], mf_value_real(5));
        mf_grid *grid = mf_grid_read(section);
        assert_close(grid->volume[1], cell_volume[axis], 1e-14);
        assert_close(grid->centroid[1][0], 1.5, 0);
        mf_index count = 0, *faces = mf_grid_select(grid, where, MF_BOUNDARY_FACES, &count);
        double area = 0;
        for (mf_index i = 0; i < count; i++)
            area += grid->area[faces[i]] * grid->normal[faces[i]][axis];
        assert_close(area, side_area[axis], 1e-13);
        free(faces);
        mf_grid_free(grid);
        mf_value_free(section);
        mf_value_free(where);
    }
}

static void assert_refused(mf_value *section, const char *part)
{
    assert_null(mf_grid_read(section));
    assert_diagnostic(section, part);
}

static void a_bad_section_gets_one_diagnostic(void **state)
{
    (void)state;
    assert_refused(mf_value_new(MF_MAP), "either file or box");
    mf_value *section = box_section(3);
    mf_put(section, "thickness", mf_value_real(1));
    assert_refused(section, "only a 2D mesh takes a thickness");

    section = box_section(2);
    mf_push(mf_find(section->items[0], "cells"), mf_value_integer(1));
    assert_refused(section, "as many numbers as size");

    section = box_section(2);
    mf_find(section->items[0], "cells")->items[0]->integer = 9000000;
    assert_refused(section, "18000000 cells");

    section = mf_value_new(MF_MAP);
    mf_put(section, "file", mf_value_text(MF_CONFIGS "/absent.msh"));
    mf_put(section, "thickness", mf_value_real(1));
    assert_refused(section, "absent.msh: cannot read it");
}

static mf_value *interval(const char *axis, double low, double high)
{
    mf_value *where = mf_value_new(MF_MAP);
    mf_put(where, axis, mf_value_reals((double[]){low, high}, 2));
    return where;
}

static void check_choice(const mf_grid *grid, mf_value *where, mf_entity entity, mf_index expected,
                         const char *diagnostic)
{
    mf_index count = -1;
    free(mf_grid_select(grid, where, entity, &count));
    assert_int_equal(count, expected);
    if (diagnostic)
        assert_diagnostic(where, diagnostic);
    else
        mf_value_free(where);
}

static void where_picks_by_centre_or_says_why_not(void **state)
{
    (void)state;
    mf_grid *grid = sample_mesh(QUADRILATERALS, 10, 0);
    check_choice(grid, interval("x", 0.15, 0.35), MF_CELLS, 30, NULL);
    check_choice(grid, interval("y", 1, 1), MF_BOUNDARY_FACES, 10, NULL);
    check_choice(grid, interval("x", 0.5, 0.5), MF_BOUNDARY_FACES, 0, "from (0, 0) m to (1, 1) m");
    check_choice(grid, interval("x", 1, 0), MF_CELLS, 0, "lower end");
    check_choice(grid, interval("z", 0, 1), MF_CELLS, 0, "no z axis");
    check_choice(grid, mf_value_text("top"), MF_BOUNDARY_FACES, 0, "'xmin', 'xmax', 'ymin'");
    check_choice(grid, mf_value_text("xmin"), MF_CELLS, 0, "is a group of faces");
    mf_grid_free(grid);
}

static void a_point_goes_to_the_first_of_the_nearest_cells(void **state)
{
    (void)state;
    mf_grid *grid = sample_mesh(QUADRILATERALS, 10, 0);
    const double points[][2] = {{0.3, 0.7}, {0.31, 0.71}, {1, 1}};
    const int expected[] = {62, 73, 99};
    for (size_t i = 0; i < MF_COUNT(points); i++) {
        mf_value *at = mf_value_reals(points[i], 2);
        assert_int_equal(grid->file_index[mf_grid_locate(grid, at)], expected[i]);
        mf_value_free(at);
    }
    for (size_t count = 1; count <= 2; count++) {
        mf_value *at = mf_value_reals((double[]){1.001, 0.5}, count);
        assert_int_equal(mf_grid_locate(grid, at), -1);
        assert_diagnostic(at, count == 1 ? "expected 2 coordinates" : "outside");
    }
    mf_grid_free(grid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_of_every_shape_fill_the_unit_box),
        cmocka_unit_test(the_papers_mesh_gets_a_narrow_band),
        cmocka_unit_test(a_box_has_its_size_and_sides),
        cmocka_unit_test(a_bad_section_gets_one_diagnostic),
        cmocka_unit_test(where_picks_by_centre_or_says_why_not),
        cmocka_unit_test(a_point_goes_to_the_first_of_the_nearest_cells),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
