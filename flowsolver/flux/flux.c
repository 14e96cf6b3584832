#include "flowsolver/flux/flux.h"

#include <string.h>

#include "flowsolver/flux/schemes.h"
#include "flowsolver/grid/mesh/mesh.h"
#include "protocol/base/memory.h"

struct mf_discretisation {
    const mf_grid *grid;
    mf_adjacency stencil;
    mf_mpfa *mpfa; /* NULL for TPFA */
};

/* The schemes are the same in one dimension, and on rings, whose tensors are diagonal. */
static bool is_multipoint(const mf_grid *grid, mf_scheme scheme)
{
    return scheme != MF_TPFA && grid->mesh && grid->dimension > 1 && !grid->radial;
}

void mf_mark_stencil_cells(const mf_grid *grid, mf_scheme scheme, const int *part, int rank,
                           bool *marked)
{
    /* Two cells are coupled if they share an item: a connection or, under MPFA, a vertex. */
    bool multipoint = is_multipoint(grid, scheme);
    const mf_adjacency *items = multipoint ? &grid->mesh->cell_vertices : &grid->cell_connections;
    bool *touched =
        mf_alloc(multipoint ? grid->mesh->n_vertices : grid->n_connections, sizeof(bool));
    for (mf_index cell = 0; cell < grid->n_cells; cell++)
        for (mf_index k = items->start[cell]; k < items->start[cell + 1]; k++)
            touched[items->item[k]] |= part[cell] == rank;
    for (mf_index cell = 0; cell < grid->n_cells; cell++)
        for (mf_index k = items->start[cell]; k < items->start[cell + 1]; k++)
            marked[cell] |= touched[items->item[k]];
    free(touched);
}

mf_discretisation *mf_discretisation_new(const mf_grid *grid, mf_scheme scheme)
{
    mf_discretisation *discretisation = mf_alloc(1, sizeof *discretisation);
    discretisation->grid = grid;
    if (is_multipoint(grid, scheme))
        discretisation->mpfa =
            mf_mpfa_new(grid, scheme == MF_LAYERED_MPFA, &discretisation->stencil);
    else
        discretisation->stencil = mf_tpfa_stencil(grid);
    return discretisation;
}

void mf_discretisation_free(mf_discretisation *discretisation)
{
    if (!discretisation)
        return;
    mf_mpfa_free(discretisation->mpfa);
    mf_adjacency_free(&discretisation->stencil);
    free(discretisation);
}

const mf_adjacency *mf_stencil(const mf_discretisation *discretisation)
{
    return &discretisation->stencil;
}

bool mf_transmissibilities(mf_discretisation *discretisation,
                           const mf_flux_coefficient *coefficient, const double *u,
                           double *transmissibility, double *by_c, mf_error *error)
{
    mf_flux_task task = {coefficient, by_c ? u : NULL, transmissibility, u ? by_c : NULL};
    size_t bytes = discretisation->stencil.start[discretisation->grid->n_connections] *
                   sizeof *transmissibility;
    memset(transmissibility, 0, bytes);
    if (u && by_c)
        memset(by_c, 0, bytes);
    if (discretisation->mpfa)
        return mf_mpfa_transmissibilities(discretisation->mpfa, &task, error);
    mf_tpfa_transmissibilities(discretisation->grid, &task);
    return true;
}
