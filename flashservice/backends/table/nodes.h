/* What a table holds at its nodes, taken from the cache or else from the inner backend. */
#ifndef MF_TABLE_NODES_H
#define MF_TABLE_NODES_H

#include "flashservice/backends/backend.h"
#include "flashservice/backends/table/cache.h"
#include "flashservice/backends/table/grid.h"

/* A node's record is the property rows, and then these. In place of a phase's saturation and
 * density it has the molar phase fraction and its molar volume. */
enum { MF_RECORD_STATUS, MF_RECORD_H, MF_RECORD_EXTRAS };
enum { MF_PHASE_Y = MF_PHASE_S, MF_PHASE_V = MF_PHASE_RHO };

typedef struct {
    const mf_backend *inner;
    void *inner_model;
    mf_fluid_info info; /* of the table, which has no Y */
    size_t n_rows;      /* of properties */
    mf_table_grid grid;
    mf_cache *cache;
} mf_table;

/* A thread's workspace for one cell. */
typedef struct {
    const mf_table *table;
    mf_stencil stencil;
    double *records;    /* of the stencil's nodes */
    double *properties; /* as mf_direct_result has them */
    double *scratch;    /* as large as the stencil's weights */
    mf_batch missing;   /* room for the nodes that the inner backend must solve */
} mf_lookup;

mf_lookup mf_lookup_new(const mf_table *table);
void mf_lookup_free(mf_lookup *lookup);

static inline double *mf_record(const mf_lookup *lookup, int node)
{
    return lookup->records + (size_t)node * (lookup->table->n_rows + MF_RECORD_EXTRAS);
}

/* Fills the stencil and the records for X. The status is MF_CELL_OK if all nodes can be used. */
mf_cell_status mf_lookup_fetch(mf_lookup *lookup, const double *X);

/* Sets the h of X to that of a nearby node of a second grid, in (p, T, z). */
mf_cell_status mf_lookup_guess_h(mf_lookup *lookup, double T, double *X);

#endif
