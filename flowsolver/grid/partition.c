#include "flowsolver/grid/partition.h"

#include <stdio.h>

#include <scotch.h>

#include "protocol/base/memory.h"

_Static_assert(sizeof(SCOTCH_Num) == sizeof(mf_index), "Scotch shares the graph's arrays");

static const double allowed_imbalance = 0.01;

static mf_adjacency neighbours_of_cells(const mf_grid *grid)
{
    mf_adjacency graph = {mf_alloc((size_t)grid->n_cells + 1, sizeof(mf_index)),
                          mf_alloc(2 * (size_t)grid->n_interior, sizeof(mf_index))};
    for (mf_index cell = 0; cell < grid->n_cells; cell++) {
        mf_index *row = mf_row(&graph, cell), count = 0;
        for (mf_index k = grid->cell_connections.start[cell];
             k < grid->cell_connections.start[cell + 1]; k++) {
            const mf_index *cells = grid->connection_cells[grid->cell_connections.item[k]];
            if (cells[1] >= 0)
                row[count++] = cells[cells[0] == cell];
        }
        graph.start[cell + 1] = graph.start[cell] + mf_sort_unique(row, count);
    }
    return graph;
}

/* Scotch repeats itself only with a fixed seed, and for any number of cores only on one thread. */
static bool make_repeatable(SCOTCH_Context *context)
{
    bool ok = !SCOTCH_contextOptionSetNum(context, SCOTCH_OPTIONNUMDETERMINISTIC, 1) &&
              !SCOTCH_contextOptionSetNum(context, SCOTCH_OPTIONNUMRANDOMFIXEDSEED, 1) &&
              !SCOTCH_contextRandomClone(context) && !SCOTCH_contextThreadSpawn(context, 1, NULL);
    if (ok)
        SCOTCH_contextRandomSeed(context, 1);
    return ok;
}

static bool cut(const mf_adjacency *graph, mf_index count, int n_parts, int *part)
{
    SCOTCH_Context context;
    SCOTCH_Graph plain, bound;
    SCOTCH_Strat strategy;
    SCOTCH_contextInit(&context);
    SCOTCH_graphInit(&plain);
    SCOTCH_graphInit(&bound);
    SCOTCH_stratInit(&strategy);
    bool ok =
        make_repeatable(&context) &&
        !SCOTCH_graphBuild(&plain, 0, count, graph->start, NULL, NULL, NULL, graph->start[count],
                           graph->item, NULL) &&
        !SCOTCH_contextBindGraph(&context, &plain, &bound) &&
        !SCOTCH_stratGraphMapBuild(&strategy, SCOTCH_STRATSPEED, n_parts, allowed_imbalance) &&
        !SCOTCH_graphPart(&bound, n_parts, &strategy, part);
    SCOTCH_stratExit(&strategy);
    SCOTCH_graphExit(&bound);
    SCOTCH_graphExit(&plain);
    SCOTCH_contextExit(&context);
    return ok;
}

/* With hardly more cells than parts, Scotch can leave some empty. */
static void fill_empty_parts(mf_index n_cells, int n_parts, int *part)
{
    mf_index *size = mf_alloc((size_t)n_parts, sizeof *size), spare = 0;
    for (mf_index cell = 0; cell < n_cells; cell++)
        size[part[cell]]++;
    for (int empty = 0; empty < n_parts; empty++) {
        if (size[empty] > 0)
            continue;
        while (size[part[spare]] == 1)
            spare++;
        size[part[spare]]--;
        size[empty]++;
        part[spare] = empty;
    }
    free(size);
}

bool mf_partition(const mf_grid *grid, int n_parts, int *part, mf_error *error)
{
    if (n_parts > grid->n_cells)
        return mf_fail(error, MF_BAD_INPUT,
                       "--ranks: each of the %d ranks needs a cell, and the mesh has only %d",
                       n_parts, grid->n_cells);
    mf_adjacency graph = neighbours_of_cells(grid);
    bool ok = cut(&graph, grid->n_cells, n_parts, part);
    mf_adjacency_free(&graph);
    if (ok)
        fill_empty_parts(grid->n_cells, n_parts, part);
    return ok || mf_fail(error, MF_FAILED, "Scotch cannot cut the mesh into %d parts", n_parts);
}
