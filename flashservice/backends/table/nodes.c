#include "flashservice/backends/table/nodes.h"

#include <math.h>
#include <string.h>

#include "protocol/base/memory.h"

/* Fixed, and always from a cold start, so that a node does not depend on who asked for it. */
static const mf_flash_options node_options = {
    .tolerance = 1e-10, .iteration_limit = 200, .method = MF_METHOD_FAST};

/* [K] A node at the temperature k T_spacing has the index -k in place of that of an h. */
static const double T_spacing = 1;

enum { MOST_NODES = 4 * MF_MAX_COMPONENTS };

mf_lookup mf_lookup_new(const mf_table *table)
{
    size_t n_x = (size_t)table->grid.n_x, n = 4 * (n_x - 1);
    mf_lookup lookup = {.table = table,
                        .stencil = {.nodes = mf_alloc(n * n_x, sizeof(int32_t)),
                                    .weights = mf_alloc(n * (1 + n_x), sizeof(double))},
                        .records = mf_alloc(n * (table->n_rows + MF_RECORD_EXTRAS), sizeof(double)),
                        .properties = mf_alloc(table->n_rows * (1 + n_x), sizeof(double)),
                        .scratch = mf_alloc(n * (1 + n_x), sizeof(double))};
    const mf_array used[] = {MF_STATE, MF_HOLD, MF_OUTCOME, MF_VALUE};
    for (size_t i = 0; i < MF_COUNT(used); i++)
        lookup.missing.array[used[i]] =
            mf_alloc(n * mf_array_rows(&table->info, used[i]), sizeof(double));
    return lookup;
}

void mf_lookup_free(mf_lookup *lookup)
{
    free(lookup->stencil.nodes);
    free(lookup->stencil.weights);
    free(lookup->records);
    free(lookup->properties);
    free(lookup->scratch);
    for (int i = 0; i < MF_ARRAYS; i++)
        free(lookup->missing.array[i]);
}

static void request_node(const mf_table *table, const int32_t *node, const mf_batch *batch,
                         size_t cell)
{
    double X[MF_MAX_X];
    mf_table_grid_state(&table->grid, node, X);
    for (int j = 0; j < table->grid.n_x; j++)
        batch->array[MF_STATE][j * batch->count + cell] = X[j];
    const double *range = table->info.T_range;
    batch->array[MF_HOLD][cell] =
        node[MF_X_H] < 0 ? fmin(fmax(-node[MF_X_H] * T_spacing, range[0]), range[1]) : 0;
}

static void convert_to_moles(const mf_fluid_info *fluid, double *record)
{
    double total = 0;
    for (int j = 0; j < fluid->n_phases; j++) {
        const double *phase = record + mf_phase_row(fluid->n_components, j, 0);
        total += fmax(phase[MF_PHASE_S], 0) * phase[MF_PHASE_RHO];
    }
    for (int j = 0; j < fluid->n_phases; j++) {
        double *phase = record + mf_phase_row(fluid->n_components, j, 0);
        phase[MF_PHASE_Y] = fmax(phase[MF_PHASE_S], 0) * phase[MF_PHASE_RHO] / total;
        phase[MF_PHASE_V] = 1 / phase[MF_PHASE_RHO];
    }
}

static void take(const mf_table *table, const mf_batch *batch, size_t cell, double *record)
{
    const double *outcome = batch->array[MF_OUTCOME] + cell;
    double status = outcome[MF_OUTCOME_STATUS * batch->count], *extras = record + table->n_rows;
    for (size_t q = 0; q < table->n_rows; q++)
        record[q] = batch->array[MF_VALUE][q * batch->count + cell];
    convert_to_moles(&table->info, record);
    bool usable = status == MF_CELL_OK;
    for (size_t q = 0; q < table->n_rows; q++)
        usable = usable && isfinite(record[q]);
    extras[MF_RECORD_H] = outcome[MF_OUTCOME_H * batch->count];
    extras[MF_RECORD_STATUS] = usable || status == MF_CELL_OUT_OF_RANGE ? status : MF_CELL_FAILED;
}

/* No lock is held while the inner backend works, so two threads may solve the same node. */
static mf_cell_status fetch_records(mf_lookup *lookup)
{
    const mf_table *table = lookup->table;
    const int32_t *nodes = lookup->stencil.nodes;
    int n_x = table->grid.n_x, missing[MOST_NODES];
    size_t count = 0;
    for (int n = 0; n < lookup->stencil.count; n++)
        if (!mf_cache_get(table->cache, nodes + n * n_x, mf_record(lookup, n)))
            missing[count++] = n;
    mf_batch batch = lookup->missing;
    batch.count = count;
    for (size_t cell = 0; cell < count; cell++)
        request_node(table, nodes + missing[cell] * n_x, &batch, cell);
    if (count > 0)
        table->inner->solve(table->inner_model, &node_options, &batch, 0, count);
    for (size_t cell = 0; cell < count; cell++) {
        take(table, &batch, cell, mf_record(lookup, missing[cell]));
        mf_cache_put(table->cache, nodes + missing[cell] * n_x, mf_record(lookup, missing[cell]));
    }
    for (int n = 0; n < lookup->stencil.count; n++) {
        double status = mf_record(lookup, n)[table->n_rows + MF_RECORD_STATUS];
        if (status != MF_CELL_OK)
            return (mf_cell_status)status;
    }
    return MF_CELL_OK;
}

mf_cell_status mf_lookup_fetch(mf_lookup *lookup, const double *X)
{
    bool on_grid = mf_table_grid_locate(&lookup->table->grid, X, &lookup->stencil);
    return on_grid ? fetch_records(lookup) : MF_CELL_OUT_OF_RANGE;
}

mf_cell_status mf_lookup_guess_h(mf_lookup *lookup, double T, double *X)
{
    const mf_table *table = lookup->table;
    X[MF_X_H] = table->grid.h.low;
    if (!mf_table_grid_locate(&table->grid, X, &lookup->stencil))
        return MF_CELL_OUT_OF_RANGE;
    /* Away from the nearer end of the range, at which some nodes of h do not exist. */
    bool cold = T - table->info.T_range[0] < table->info.T_range[1] - T;
    double k = floor(fmin(T / T_spacing, 1e9)) + (cold ? 2 : -1);
    lookup->stencil.count = 1;
    lookup->stencil.nodes[MF_X_H] = -(int32_t)fmax(k, 1);
    mf_cell_status status = fetch_records(lookup);
    X[MF_X_H] = mf_record(lookup, 0)[table->n_rows + MF_RECORD_H];
    return status;
}
