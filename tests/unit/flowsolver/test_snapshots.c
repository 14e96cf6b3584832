/* What the files hold is tested through their readers, in tests/e2e/test_snapshots.py. */
#include <dirent.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "flowsolver/io/hdf5_input.h"
#include "flowsolver/results/snapshots.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "tests/unit/flowsolver/sample_meshes.h"
#include "tests/unit/testing.h"

typedef struct {
    char *folder;
    mf_grid *grid;
    mf_snapshots *snapshots;
    mf_error error;
} fixture;

static int set_up(void **state)
{
    fixture *f = *state = mf_alloc(1, sizeof *f);
    f->folder = mf_copy_text("/tmp/mofette-test-XXXXXX");
    assert_non_null(mkdtemp(f->folder));
    f->grid = sample_mesh(MIXED_2D, 20, 0.1);
    f->snapshots = mf_snapshots_open(f->folder, f->grid, NULL, 0, &f->error);
    return f->snapshots == NULL;
}

static int count_files(const fixture *f, bool removing)
{
    DIR *listing = opendir(f->folder);
    int count = 0;
    for (const struct dirent *entry = NULL; listing && (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            count += !removing || unlinkat(dirfd(listing), entry->d_name, 0) == 0;
    if (listing)
        closedir(listing);
    return count;
}

static int tear_down(void **state)
{
    fixture *f = *state;
    count_files(f, true);
    int result = rmdir(f->folder);
    mf_snapshots_close(f->snapshots);
    mf_grid_free(f->grid);
    free(f->folder);
    free(f);
    return result;
}

static bool write_at(fixture *f, double time)
{
    const mf_snapshot_field fields[] = {{"V", f->grid->volume, 1},
                                        {"a/<b>", f->grid->centroid[0], 3}};
    return mf_snapshots_write(f->snapshots, time, fields, MF_COUNT(fields), &f->error);
}

static char *contents_of(fixture *f, const char *name, size_t *size)
{
    char *path = mf_format("%s/%s", f->folder, name);
    char *contents = mf_file_read(path, 1 << 20, size, &f->error);
    assert_non_null(contents);
    free(path);
    return contents;
}

static void assert_unchanged(fixture *f, const char *name, char *before, size_t size_before)
{
    size_t size = 0;
    char *after = contents_of(f, name, &size);
    assert_int_equal(size, size_before);
    assert_memory_equal(after, before, size);
    free(before);
    free(after);
}

static void a_second_run_replaces_the_first_with_the_same_bytes(void **state)
{
    fixture *f = *state;
    assert_true(write_at(f, 1) && write_at(f, 2));
    size_t mesh_size = 0, size = 0;
    char *mesh = contents_of(f, "mesh.h5", &mesh_size);
    char *snapshot = contents_of(f, "snapshot-00000.h5", &size);
    sleep(1); /* HDF5's time stamps count seconds */
    mf_snapshots_close(f->snapshots);
    f->snapshots = mf_snapshots_open(f->folder, f->grid, NULL, 0, &f->error);
    assert_true(write_at(f, 1));
    assert_unchanged(f, "mesh.h5", mesh, mesh_size);
    assert_unchanged(f, "snapshot-00000.h5", snapshot, size);
    assert_int_equal(count_files(f, false), 3);
}

static void a_full_disk_is_an_error_that_damages_nothing(void **state)
{
    fixture *f = *state;
    assert_true(write_at(f, 1));
    size_t size = 0;
    char *index = contents_of(f, "fields.xdmf", &size);
    assert_contains(index, "Name=\"a/&#60;b&#62;\"");

    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, usual.rlim_max});
    bool written = write_at(f, 2);
    setrlimit(RLIMIT_FSIZE, &usual);

    assert_false(written);
    assert_int_equal(f->error.status, MF_FAILED);
    assert_contains(f->error.text, "snapshot-00001.h5: cannot write it");
    assert_unchanged(f, "fields.xdmf", index, size);
    assert_int_equal(count_files(f, false), 3);
    assert_true(write_at(f, 2));
}

static void read_dataset(hid_t file, const char *path, size_t count, double *values)
{
    hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT), space = H5Dget_space(dataset);
    assert_int_equal(H5Sget_simple_extent_npoints(space), count);
    assert_true(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    H5Sclose(space);
    H5Dclose(dataset);
}

static void without_a_mesh_each_cell_is_a_point_at_its_centroid(void **state)
{
    fixture *f = *state;
    mf_snapshots_close(f->snapshots);
    mf_grid_free(f->grid);
    f->grid = sample_connection_list();
    f->snapshots = mf_snapshots_open(f->folder, f->grid, NULL, 0, &f->error);
    assert_true(f->snapshots && write_at(f, 1));
    size_t size = 0;
    char *index = contents_of(f, "fields.xdmf", &size), *path = mf_format("%s/mesh.h5", f->folder);
    assert_contains(index, "\"Polyvertex\" NumberOfElements=\"4\" NodesPerElement=\"1\"");
    assert_contains(index, "\"4 3\">mesh.h5:/vertices");

    double vertices[LIST_CELLS][3], cells[LIST_CELLS];
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    read_dataset(file, "/vertices", 3 * (size_t)LIST_CELLS, (double *)vertices);
    read_dataset(file, "/cells", LIST_CELLS, cells);
    for (mf_index cell = 0; cell < LIST_CELLS; cell++)
        assert_memory_equal(vertices[(int)cells[f->grid->file_index[cell]]],
                            f->grid->centroid[cell], sizeof *vertices);
    H5Fclose(file);
    free(path);
    free(index);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(a_second_run_replaces_the_first_with_the_same_bytes, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_full_disk_is_an_error_that_damages_nothing, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(without_a_mesh_each_cell_is_a_point_at_its_centroid, set_up,
                                        tear_down),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
