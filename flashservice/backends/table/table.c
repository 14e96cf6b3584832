#include "flashservice/backends/table/table.h"

#include "flashservice/backends/direct.h"
#include "flashservice/backends/table/interpolate.h"
#include "flashservice/backends/table/invert.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static const mf_range any_memory = {1e3, 16e9, false};
static const double default_memory = 64e6;

static void close_table(void *model)
{
    mf_table *table = model;
    if (table->inner_model)
        table->inner->close(table->inner_model);
    mf_cache_free(table->cache);
    free(table);
}

static void skip_validation(mf_value *map)
{
    for (size_t i = 0; map && i < map->count; i++)
        map->items[i]->known = true;
}

/* The section names the inner backend, which reads the rest of the fluid. */
static bool open_inner(mf_table *table, const mf_catalogue *catalogue, mf_value *fluid,
                       mf_value *section)
{
    const mf_backend *inner = table->inner = mf_backend_choose(catalogue, section);
    if (inner == &mf_table_backend)
        mf_diagnose(mf_find(section, "backend"), "a table cannot hold another table");
    if (!inner || inner == &mf_table_backend)
        skip_validation(fluid);
    else
        table->inner_model = inner->open ? inner->open(fluid, &table->info)
                                         : inner->open_with(catalogue, fluid, &table->info);
    if (!table->inner_model)
        skip_validation(section);
    return table->inner_model != NULL;
}

static void *open_table(const mf_catalogue *catalogue, mf_value *fluid, mf_fluid_info *info)
{
    mf_table *table = mf_alloc(1, sizeof *table);
    mf_value *section = mf_get_section(fluid, "table");
    double memory = mf_get_number(section, "memory", MF_MEMORY, any_memory, default_memory);
    if (open_inner(table, catalogue, fluid, section))
        mf_table_grid_read(&table->grid, section, &table->info);
    if (!table->inner_model || !mf_is_valid(fluid)) {
        close_table(table);
        return NULL;
    }
    table->info.n_y = 0;
    table->info.p_range[0] = table->grid.p.low;
    table->info.p_range[1] = table->grid.p.high;
    table->n_rows = mf_array_rows(&table->info, MF_VALUE);
    table->cache =
        mf_cache_new((size_t)table->grid.n_x, table->n_rows + MF_RECORD_EXTRAS, (size_t)memory);
    *info = table->info;
    return table;
}

static void solve_cell(mf_lookup *lookup, const mf_batch *batch, size_t cell)
{
    const mf_fluid_info *info = &lookup->table->info;
    double X[MF_MAX_X], held_T;
    int iterations = 0;
    mf_cell_status status = mf_direct_read(info, batch, cell, X, &held_T);
    if (status == MF_CELL_OK && held_T > 0)
        status = mf_invert_T(lookup, held_T, X, &iterations);
    if (status == MF_CELL_OK)
        status = mf_lookup_fetch(lookup, X);
    if (status == MF_CELL_OK)
        mf_interpolate(lookup);
    if (status == MF_CELL_OK && held_T > 0)
        lookup->properties[MF_ROW_T] = held_T;
    mf_direct_write(info, batch, cell,
                    &(mf_direct_result){status, iterations, X[MF_X_H], lookup->properties});
}

static void solve(void *model, const mf_flash_options *options, const mf_batch *batch, size_t first,
                  size_t count)
{
    (void)options; /* the nodes have their own */
    mf_lookup lookup = mf_lookup_new(model);
    for (size_t cell = first; cell < first + count; cell++)
        solve_cell(&lookup, batch, cell);
    mf_lookup_free(&lookup);
}

const mf_backend mf_table_backend = {
    .name = "table", .open_with = open_table, .solve = solve, .close = close_table};
