#include <stdio.h>

#include "flowsolver/grid/gmsh/gmsh.h"
#include "flowsolver/grid/read.h"
#include "flowsolver/grid/select.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"
#include "tests/unit/testing.h"

/* tests/data/meshes/README.md says how these were made. */
static const char *const saved_forms[] = {
    "v2",        "v2-binary", "v2-parametric", "v2-parametric-binary", "v4",
    "v4-binary", "v4-all",    "v4-parametric", "v4-parametric-binary", "v4-second-order"};

#define HEADER "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES(list) HEADER "$Nodes\n5\n" list "$EndNodes\n"
#define SQUARE NODES("70 0 0 0\n2 1 0 0\n31 1 1 0\n4 0 1 0\n5 2 0 0\n")
#define ELEMENTS(count, list) "$Elements\n" #count "\n" list "$EndElements\n"
#define HALVES ELEMENTS(2, "1 2 0 70 2 31\n2 2 0 70 4 31\n")

/* From a copy of the exact size, so that a sanitizer sees any read beyond it. */
static mf_grid *parse(const char *contents, size_t size, mf_error *error)
{
    char *copy = memcpy(mf_alloc(size, 1), contents, size);
    mf_raw_mesh raw = {0};
    mf_grid *grid =
        mf_gmsh_parse(&raw, "a.msh", copy, size, error) ? mf_grid_from_mesh(&raw, 1, error) : NULL;
    mf_raw_mesh_free(&raw);
    free(copy);
    return grid;
}

static mf_grid *parse_good(const char *contents, size_t size)
{
    mf_error error;
    mf_grid *grid = parse(contents, size, &error);
    if (!grid)
        fail_msg("%s", error.text);
    return grid;
}

static char *load(const char *form, size_t *size)
{
    mf_error error;
    char *path = mf_format("%s/meshes/%s.msh", MF_TEST_DATA, form);
    char *contents = mf_file_read(path, 1 << 20, size, &error);
    assert_non_null(contents);
    free(path);
    return contents;
}

/* The volume or area of a group, or 0 if it is refused. */
static double measure(const mf_grid *grid, const char *name, mf_entity entity)
{
    mf_value *where = mf_value_text(name);
    mf_index count = 0, *members = mf_grid_select(grid, where, entity, &count);
    double sum = 0;
    for (mf_index i = 0; i < count; i++)
        sum += entity == MF_CELLS ? grid->volume[members[i]] : grid->area[members[i]];
    free(members);
    mf_value_free(where);
    return sum;
}

static void check_plate(mf_grid *grid)
{
    assert_int_equal(grid->n_cells, 12);
    assert_close(measure(grid, "left", MF_CELLS), 2, 1e-10);
    assert_close(measure(grid, "grès rouge", MF_CELLS), 4, 1e-10);
    assert_close(measure(grid, "7", MF_CELLS), 6, 1e-10);
    assert_close(measure(grid, "bottom", MF_BOUNDARY_FACES), 3, 1e-10);
    assert_close(measure(grid, "left", MF_BOUNDARY_FACES), 2, 1e-10);
    assert_close(measure(grid, "seam", MF_BOUNDARY_FACES), 0, 0);
    mf_grid_free(grid);
}

static void every_saved_form_gives_the_same_mesh(void **state)
{
    (void)state;
    for (size_t i = 0; i < MF_COUNT(saved_forms); i++) {
        size_t size = 0;
        char *contents = load(saved_forms[i], &size);
        check_plate(parse_good(contents, size));
        free(contents);
    }
}

static void other_line_ends_are_read(void **state)
{
    (void)state;
    size_t size = 0;
    char *contents = load("v4", &size), *windows = mf_alloc(2 * size + 4, 1);
    size_t length = sprintf(windows, "\xEF\xBB\xBF");
    for (size_t i = 0; i < size; i++) {
        if (contents[i] == '\n')
            windows[length++] = '\r';
        windows[length++] = contents[i];
    }
    check_plate(parse_good(windows, length));
    for (char *end = strchr(contents, '\n'); end; end = strchr(end, '\n'))
        *end = '\r';
    check_plate(parse_good(contents, size));
    free(windows);
    free(contents);
}

static void the_other_byte_order_is_read(void **state)
{
    (void)state;
#define INT(byte) "\0\0\0" byte
#define ZERO "\0\0\0\0\0\0\0\0"
#define TWO "\x40\0\0\0\0\0\0\0"
    /* clang-format off */
    const char file[] = "$MeshFormat\n2.2 1 8\n" INT("\1") "\n$EndMeshFormat\n$Nodes\n3\n"
        INT("\1") ZERO ZERO ZERO INT("\2") TWO ZERO ZERO INT("\3") ZERO TWO ZERO
        "\n$EndNodes\n$Elements\n1\n" INT("\2") INT("\1") INT("\0")
        INT("\1") INT("\1") INT("\2") INT("\3") "\n$EndElements\n";
    /* clang-format on */
    mf_grid *grid = parse_good(file, sizeof file - 1);
    assert_close(grid->volume[0], 2, 1e-15);
    mf_grid_free(grid);
}

static void odd_meshes_are_read_with_a_note(void **state)
{
    (void)state;
    const struct {
        const char *file, *note;
    } cases[] = {
        {SQUARE "$Other\n$Nodes 1\n$EndOther\n" HALVES, NULL},
        {NODES("70 0 9 0\n2 1 9 0\n31 1 9 1\n4 0 9 1\n5 2 0 0\n") HALVES, "xz-plane"},
        {NODES("70 5e5 6e6 0\n2 500001 6e6 0\n31 500001 6000001 0\n4 5e5 6000001 0\n5 0 0 0\n")
             HALVES,
         NULL},
        {SQUARE ELEMENTS(2, "1 2 0 70 2 4\n2 2 0 2 5 31\n"), "in 2 pieces"},
        {SQUARE ELEMENTS(3, "1 2 0 70 2 31\n2 2 0 70 4 31\n3 1 1 8 2 5\n"), "touch no cell"},
    };
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_grid *grid = parse_good(cases[i].file, strlen(cases[i].file));
        assert_close(grid->volume[0], 0.5, 1e-15);
        assert_close(grid->volume[1], 0.5, 1e-15);
        assert_int_equal(grid->notes->count, cases[i].note != NULL);
        if (cases[i].note)
            assert_contains(grid->notes->items[0]->text, cases[i].note);
        mf_grid_free(grid);
    }
}

static void faults_are_named(void **state)
{
    (void)state;
    const char *const cases[][2] = {
        {"", "it is empty"},
        {"Point(1) = {0, 0, 0};", "a.msh:1: this is no gmsh mesh"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "a.msh:2: format 4 cannot be read"},
        {HEADER "$Nodes\n4000000000\n1 0 0 0\n", "a.msh:5: the file is truncated or damaged"},
        {NODES("1 0 0 0\n2 0,5 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n"), "a.msh:7: expected a number"},
        {NODES("1 0 0 0\n2 nan 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n"), "node 2 has the coordinate"},
        {NODES("1 0 0 0\n2 1 0 0\n2 1 1 0\n4 0 1 0\n5 2 0 0\n") HALVES, "two with the number 2"},
        {NODES("70 0 0 0\n2 1 0 1\n31 1 1 1\n4 0 1 0\n5 2 0 0\n") HALVES, "Physical Volume"},
        {SQUARE, "no elements"},
        {SQUARE ELEMENTS(1, "1 1 0 70 2\n"), "only boundary elements"},
        {SQUARE ELEMENTS(1, "1 2 0 70 2 9\n"), "a.msh:14: an element uses node 9"},
        {SQUARE ELEMENTS(1, "1 7 0 70 2 31 4 5\n"), "type 7"},
        {SQUARE ELEMENTS(1, "1 2 0 70 2 31\n2 2 0 70 4 31\n"), "no more than the announced"},
        {SQUARE ELEMENTS(1, "1 2 0 70 2 5\n"), "a.msh:14: the triangle at (1, 0) m is degenerate"},
        {SQUARE ELEMENTS(1, "1 2 0 70 31 31\n"), "same node twice"},
        {SQUARE ELEMENTS(1, "1 3 0 70 31 2 4\n"), "quadrilateral at (0.5, 0.5) m is degenerate"},
        {SQUARE ELEMENTS(2, "1 2 0 70 2 31\n2 2 0 70 2 4\n"), "folded"},
        {SQUARE ELEMENTS(3, "1 2 0 70 2 31\n2 2 0 5 2 31\n3 2 0 4 2 31\n"), "two other cells"},
    };
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        mf_error error;
        assert_null(parse(cases[i][0], strlen(cases[i][0]), &error));
        assert_int_equal(error.status, MF_BAD_INPUT);
        assert_contains(error.text, cases[i][1]);
    }
}

static void a_file_cut_anywhere_is_called_truncated(void **state)
{
    (void)state;
    const char *const forms[] = {"v2", "v2-binary", "v4", "v4-binary"};
    for (size_t i = 0; i < MF_COUNT(forms); i++) {
        size_t size = 0;
        char *contents = load(forms[i], &size);
        for (size_t cut = strlen("$MeshFormat"); cut < size - 1; cut++) {
            mf_error error;
            assert_null(parse(contents, cut, &error));
            assert_contains(error.text, "truncated");
        }
        free(contents);
    }
}

static void damage_gives_a_mesh_or_one_line(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t i = 0; i < MF_COUNT(saved_forms); i++) {
        size_t size = 0;
        char *contents = load(saved_forms[i], &size);
        for (int trial = 0; trial < 500; trial++) {
            size_t at = (size_t)(random_uniform(&seed) * (double)size);
            char kept = contents[at];
            contents[at] = (char)(trial % 2 ? 256 * random_uniform(&seed) - 128
                                            : '0' + 10 * random_uniform(&seed));
            mf_error error;
            mf_grid *grid = parse(contents, size, &error);
            assert_true(grid ? grid->volume[0] > 0 : !strchr(error.text, '\n'));
            mf_grid_free(grid);
            contents[at] = kept;
        }
        free(contents);
    }
}

static void a_geometry_is_meshed_by_gmsh(void **state)
{
    (void)state;
    mf_value *section = mf_value_new(MF_MAP);
    mf_put(section, "file", mf_value_text(MF_TEST_DATA "/meshes/plate.geo"));
    mf_grid *grid = mf_grid_read(section);
    assert_non_null(grid);
    check_plate(grid);

    mf_put(mf_put(section, "parameters", mf_value_new(MF_MAP)), "width", mf_value_text("500 cm"));
    grid = mf_grid_read(section);
    assert_close(measure(grid, "7", MF_CELLS), 10, 1e-10);
    mf_grid_free(grid);
    mf_value_free(section);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_saved_form_gives_the_same_mesh),
        cmocka_unit_test(other_line_ends_are_read),
        cmocka_unit_test(the_other_byte_order_is_read),
        cmocka_unit_test(odd_meshes_are_read_with_a_note),
        cmocka_unit_test(faults_are_named),
        cmocka_unit_test(a_file_cut_anywhere_is_called_truncated),
        cmocka_unit_test(damage_gives_a_mesh_or_one_line),
        cmocka_unit_test(a_geometry_is_meshed_by_gmsh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
