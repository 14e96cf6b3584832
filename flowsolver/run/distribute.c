#include "flowsolver/run/distribute.h"

#include <malloc.h>

#include "flowsolver/base/ranks.h"
#include "flowsolver/grid/local_grid.h"
#include "flowsolver/grid/partition.h"
#include "protocol/base/memory.h"

/* Frees `array`. */
static void *narrowed(const mf_subset *subset, void *array, size_t size)
{
    void *picked = mf_subset_pick(subset, array, size);
    free(array);
    return picked;
}

static mf_index local_index(const mf_subset *subset, mf_index index)
{
    return index < 0 ? -1 : subset->local[index];
}

static mf_subset keep_boundary_states(mf_model *model, const mf_subset *cells)
{
    mf_subset boundary_states = mf_subset_new((mf_index)model->n_boundary_states);
    for (size_t k = 0; k < model->n_boundary_states; k++) {
        model->boundary_states[k].cell = cells->local[model->boundary_states[k].cell];
        if (model->boundary_states[k].cell >= 0)
            mf_subset_add(&boundary_states, (mf_index)k);
    }
    model->boundary_states =
        narrowed(&boundary_states, model->boundary_states, sizeof *model->boundary_states);
    model->n_boundary_states = model->boundary_state_capacity = (size_t)boundary_states.count;
    return boundary_states;
}

static void keep_boundaries(mf_model *model, const mf_grid *whole, const mf_subset *connections,
                            const mf_subset *boundary_states)
{
    const mf_grid *grid = model->grid;
    mf_index count = grid->n_connections - grid->n_interior;
    mf_boundary *kept = mf_alloc((size_t)count, sizeof *kept);
    for (mf_index b = 0; b < count; b++) {
        mf_index former = connections->whole[grid->n_interior + b] - whole->n_interior;
        kept[b] = former >= 0 ? model->boundaries[former] : (mf_boundary){.boundary_state = -1};
        kept[b].boundary_state = local_index(boundary_states, kept[b].boundary_state);
    }
    free(model->boundaries);
    model->boundaries = kept;
}

static void keep_sources(mf_model *model, const mf_subset *cells, const mf_subset *boundary_states)
{
    size_t count = 0;
    for (size_t k = 0; k < model->n_sources; k++) {
        mf_source source = model->sources[k];
        source.cell = cells->local[source.cell];
        source.boundary_state = local_index(boundary_states, source.boundary_state);
        if (source.cell >= 0)
            model->sources[count++] = source;
    }
    model->n_sources = count;
}

static void keep_heated_cells(mf_heat_source *source, const mf_subset *cells)
{
    mf_index count = 0;
    for (mf_index k = 0; k < source->n_cells; k++)
        if (cells->local[source->cells[k]] >= 0)
            source->cells[count++] = cells->local[source->cells[k]];
    source->n_cells = count;
}

static bool *cells_of_wells_and_points(const mf_model *model)
{
    bool *marked = mf_alloc((size_t)model->grid->n_cells, sizeof *marked);
    for (const mf_well *well = model->wells; well < model->wells + model->n_wells; well++)
        for (size_t k = 0; k < well->n_perforations; k++)
            marked[well->perforations[k].cell] = true;
    for (size_t k = 0; k < model->observations.count; k++)
        marked[model->observations.points[k].cell] = true;
    return marked;
}

static void renumber_wells_and_points(mf_model *model, const mf_subset *cells,
                                      const mf_subset *boundary_states)
{
    for (mf_well *well = model->wells; well < model->wells + model->n_wells; well++) {
        well->injection_state = local_index(boundary_states, well->injection_state);
        for (size_t k = 0; k < well->n_perforations; k++)
            well->perforations[k].cell = cells->local[well->perforations[k].cell];
    }
    for (size_t k = 0; k < model->observations.count; k++)
        model->observations.points[k].cell = cells->local[model->observations.points[k].cell];
}

/* Keeps what `rank` needs for the balances of the cells whose `part` it is, and frees the rest. */
static void keep_part(mf_model *model, const int *part, int rank)
{
    mf_grid *whole = model->grid;
    mf_subset cells, connections;
    bool *needed = cells_of_wells_and_points(model);
    mf_mark_stencil_cells(whole, model->scheme, part, rank, needed);
    model->grid = mf_local_grid(whole, part, rank, needed, &cells, &connections);
    mf_fields fields = mf_model_fields(model);
    mf_fields_keep_cells(&fields, &cells);
    mf_subset boundary_states = keep_boundary_states(model, &cells);
    keep_boundaries(model, whole, &connections, &boundary_states);
    keep_sources(model, &cells, &boundary_states);
    for (size_t k = 0; k < model->n_heat_sources; k++)
        keep_heated_cells(&model->heat_sources[k], &cells);
    renumber_wells_and_points(model, &cells, &boundary_states);
    mf_subset_free(&boundary_states);
    mf_subset_free(&connections);
    mf_subset_free(&cells);
    free(needed);
    mf_grid_free(whole);
}

/* Each host reads its own copy of the files, or runs its own gmsh. */
static bool have_one_grid(const mf_grid *grid, mf_error *error)
{
    double marks[] = {grid->n_cells, grid->n_connections, 0}, first[MF_COUNT(marks)];
    for (mf_index cell = 0; cell < grid->n_cells; cell++)
        marks[2] += cell * grid->volume[cell];
    for (size_t k = 0; k < MF_COUNT(marks); k++)
        first[k] = marks[k];
    mf_ranks_broadcast(first, sizeof first, 0);
    return (first[0] == marks[0] && first[1] == marks[1] && first[2] == marks[2]) ||
           mf_fail(error, MF_BAD_INPUT, "rank %d has read another mesh than rank 0", mf_rank());
}

bool mf_model_distribute(mf_model *model, mf_error *error)
{
    if (mf_rank_count() == 1)
        return true;
    size_t n_cells = (size_t)model->grid->n_cells;
    int *part = mf_alloc(n_cells, sizeof *part);
    bool ok = have_one_grid(model->grid, error) &&
              (mf_rank() > 0 || mf_partition(model->grid, mf_rank_count(), part, error));
    ok = mf_ranks_agree(ok, error);
    if (ok) {
        mf_ranks_broadcast(part, n_cells * sizeof *part, 0);
        keep_part(model, part, mf_rank());
    }
    free(part);
    malloc_trim(0); /* the whole mesh leaves holes that the allocator would keep */
    return ok;
}
