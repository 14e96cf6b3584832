/* Grids as cells and connections: one that has no mesh, and a rank's part of any. */
#include "flowsolver/flux/flux.h"
#include "flowsolver/grid/local_grid.h"
#include "flowsolver/grid/select.h"
#include "protocol/base/memory.h"
#include "tests/unit/flowsolver/sample_meshes.h"
#include "tests/unit/testing.h"

enum { RANKS = 3 };

typedef struct {
    mf_discretisation *discretisation;
    const mf_adjacency *stencil;
    double *T;
} fluxes;

static double permeability(const mf_grid *grid, mf_index cell)
{
    return 1 + (double)(grid->file_index[cell] % 7);
}

/* With Dirichlet conditions all round. */
static fluxes fluxes_of(const mf_grid *grid, mf_scheme scheme)
{
    fluxes made = {.discretisation = mf_discretisation_new(grid, scheme)};
    made.stencil = mf_stencil(made.discretisation);
    made.T = mf_alloc(made.stencil->start[grid->n_connections], sizeof *made.T);
    mf_tensor *K = mf_alloc(grid->n_cells, sizeof *K);
    bool *fixed = mf_alloc(mf_count_boundary_connections(grid), sizeof *fixed);
    for (mf_index cell = 0; cell < grid->n_cells; cell++)
        for (int axis = 0; axis < 3; axis++)
            K[cell].entry[axis][axis] = permeability(grid, cell);
    for (mf_index b = 0; b < mf_count_boundary_connections(grid); b++)
        fixed[b] = true;
    mf_error error;
    assert_true(mf_transmissibilities(made.discretisation,
                                      &(mf_flux_coefficient){.K = K, .fixed = fixed}, NULL, made.T,
                                      NULL, &error));
    free(K);
    free(fixed);
    return made;
}

static void free_fluxes(fluxes *made)
{
    mf_discretisation_free(made->discretisation);
    free(made->T);
}

static void without_a_mesh_every_scheme_has_two_point_fluxes(void **state)
{
    (void)state;
    mf_grid *grid = sample_connection_list();
    for (mf_scheme scheme = MF_MPFA; scheme <= MF_LAYERED_MPFA; scheme++) {
        fluxes made = fluxes_of(grid, scheme);
        for (mf_index f = 0; f < LIST_CONNECTIONS; f++) {
            const mf_index *cells = grid->connection_cells[f];
            double resistance = grid->distance[f][0] / permeability(grid, cells[0]);
            if (f < LIST_INTERIOR)
                resistance += grid->distance[f][1] / permeability(grid, cells[1]);
            mf_index points[2] = {cells[0],
                                  f < LIST_INTERIOR ? cells[1] : LIST_CELLS + f - LIST_INTERIOR};
            assert_int_equal(mf_row_length(made.stencil, f), 2);
            assert_memory_equal(mf_row(made.stencil, f), points, sizeof points);
            assert_close(made.T[made.stencil->start[f]], grid->area[f] / resistance, 1e-14);
            assert_close(made.T[made.stencil->start[f] + 1], -grid->area[f] / resistance, 1e-14);
        }
        free_fluxes(&made);
    }
    assert_int_equal(mf_cheapest_mpfa(grid, (mf_tensor[LIST_CELLS]){0}), MF_TPFA);
    mf_grid_free(grid);
}

static void check_box(const mf_grid *grid, double low, double high, mf_entity entity,
                      mf_index n_expected, const mf_index *expected)
{
    mf_value *where = mf_value_new(MF_MAP);
    mf_put(where, "x", mf_value_reals((double[]){low, high}, 2));
    mf_index count = 0, *chosen = mf_grid_select(grid, where, entity, &count);
    assert_int_equal(count, n_expected);
    assert_int_equal(where->diagnostic != NULL, n_expected == 0);
    assert_memory_equal(chosen, expected, count * sizeof *chosen);
    free(chosen);
    mf_value_free(where);
}

static mf_index cell_at(const mf_grid *grid, double x, double y)
{
    mf_value *at = mf_value_reals((double[]){x, y, 0}, 3);
    mf_index cell = mf_grid_locate(grid, at);
    mf_value_free(at);
    return cell;
}

static void without_a_mesh_boxes_and_points_go_by_the_centres(void **state)
{
    (void)state;
    mf_grid *grid = sample_connection_list();
    check_box(grid, 10, 25, MF_CELLS, 2, (mf_index[]){1, 2});
    check_box(grid, 6, 14, MF_CELLS, 0, (mf_index[]){0});
    check_box(grid, 15, 40, MF_BOUNDARY_FACES, 1, (mf_index[]){5});
    assert_int_equal(cell_at(grid, 1, 0), 0);
    assert_int_equal(cell_at(grid, 24, 3), 2);
    assert_int_equal(cell_at(grid, 10, 0), 1); /* a tie, and 1 comes before 0 in the file */
    mf_grid_free(grid);
}

typedef struct {
    mf_grid *grid;
    mf_subset cells, connections;
    fluxes fluxes;
} piece;

static mf_index whole_point(const mf_grid *whole, const piece *local, mf_index point)
{
    const mf_grid *grid = local->grid;
    if (point < grid->n_cells)
        return local->cells.whole[point];
    mf_index f = local->connections.whole[grid->n_interior + point - grid->n_cells];
    assert_true(f >= whole->n_interior); /* no owned flux may see where the grid was cut */
    return whole->n_cells + f - whole->n_interior;
}

/* Returns whether the part has turned the connection round. */
static bool check_connection(const mf_grid *whole, const fluxes *all, const piece *local,
                             mf_index f)
{
    const mf_adjacency *stencil = local->fluxes.stencil;
    mf_index same = local->connections.whole[f], length = mf_row_length(all->stencil, same);
    bool turned =
        local->cells.whole[local->grid->connection_cells[f][0]] != whole->connection_cells[same][0];
    assert_int_equal(mf_row_length(stencil, f), length);
    for (mf_index k = stencil->start[f]; k < stencil->start[f + 1]; k++) {
        mf_index place = mf_place_of(whole_point(whole, local, stencil->item[k]),
                                     mf_row(all->stencil, same), length);
        assert_true(place >= 0);
        assert_close((turned ? -1 : 1) * local->fluxes.T[k],
                     all->T[all->stencil->start[same] + place], 1e-12);
    }
    return turned;
}

/* The rank's cells and, by the whole grid's stencils, every cell that enters their fluxes. */
static void check_cells(const mf_grid *whole, const fluxes *all, const int *part, int rank,
                        const piece *local)
{
    bool *wanted = mf_alloc(whole->n_cells, sizeof *wanted);
    for (mf_index f = 0; f < whole->n_connections; f++) {
        const mf_index *cells = whole->connection_cells[f];
        if (part[cells[0]] != rank && (cells[1] < 0 || part[cells[1]] != rank))
            continue;
        for (mf_index k = all->stencil->start[f]; k < all->stencil->start[f + 1]; k++)
            if (all->stencil->item[k] < whole->n_cells)
                wanted[all->stencil->item[k]] = true;
    }
    for (mf_index cell = 0; cell < whole->n_cells; cell++) {
        mf_index place = local->cells.local[cell];
        assert_int_equal(place >= 0, wanted[cell]);
        assert_int_equal(place >= 0 && place < local->grid->n_owned, part[cell] == rank);
    }
    free(wanted);
}

typedef struct {
    int ghosts, turned;
} tally;

static void check_part(const mf_grid *whole, mf_scheme scheme, const int *part, int rank,
                       tally *sum)
{
    bool *needed = mf_alloc(whole->n_cells, sizeof *needed);
    mf_mark_stencil_cells(whole, scheme, part, rank, needed);
    piece local = {0};
    local.grid = mf_local_grid(whole, part, rank, needed, &local.cells, &local.connections);
    local.fluxes = fluxes_of(local.grid, scheme);
    fluxes all = fluxes_of(whole, scheme);
    check_cells(whole, &all, part, rank, &local);
    const mf_adjacency *own = &local.grid->cell_connections;
    for (mf_index k = 0; k < own->start[local.grid->n_owned]; k++)
        sum->turned += check_connection(whole, &all, &local, own->item[k]);
    sum->ghosts += local.grid->n_cells - local.grid->n_owned;
    free_fluxes(&all);
    free_fluxes(&local.fluxes);
    mf_subset_free(&local.cells);
    mf_subset_free(&local.connections);
    mf_grid_free(local.grid);
    free(needed);
}

/* Cuts the grid into RANKS runs of cells. Returns the number of ghosts on all ranks. */
static int check_parts(const mf_grid *whole, mf_scheme scheme)
{
    int *part = mf_alloc(whole->n_cells, sizeof *part);
    for (mf_index cell = 0; cell < whole->n_cells; cell++)
        part[cell] = RANKS * cell / whole->n_cells;
    tally sum = {0};
    for (int rank = 0; rank < RANKS; rank++)
        check_part(whole, scheme, part, rank, &sum);
    assert_true(sum.turned > 0);
    free(part);
    return sum.ghosts;
}

static void without_a_mesh_ghosts_follow_the_connections(void **state)
{
    (void)state;
    mf_grid *grid = sample_connection_list();
    /* {0, 1} needs 2 and 3, {2} needs 1 and 3, and {3} needs 2 and its non-neighbour 0. */
    assert_int_equal(check_parts(grid, MF_TPFA), 6);
    assert_int_equal(check_parts(grid, MF_MPFA), 6);
    mf_grid_free(grid);
}

static void on_a_mesh_ghosts_follow_the_stencil(void **state)
{
    (void)state;
    for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
        mf_grid *grid = sample_mesh(kind, kind < TETRAHEDRA ? 9 : 5, 0.15);
        int two_point = check_parts(grid, MF_TPFA), multipoint = check_parts(grid, MF_MPFA);
        assert_true(kind == SEGMENTS ? multipoint == two_point : multipoint > two_point);
        mf_grid_free(grid);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_a_mesh_every_scheme_has_two_point_fluxes),
        cmocka_unit_test(without_a_mesh_boxes_and_points_go_by_the_centres),
        cmocka_unit_test(without_a_mesh_ghosts_follow_the_connections),
        cmocka_unit_test(on_a_mesh_ghosts_follow_the_stencil),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
