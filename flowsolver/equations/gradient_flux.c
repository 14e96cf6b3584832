/* flux = sum_k T_k (u_k - u_first) over a connection's stencil, with u_first from its first cell,
 * so that rounding goes with the differences of u and not with its size. */
#include "flowsolver/equations/gradient_flux.h"

#include "protocol/base/memory.h"

static size_t count_items(const mf_gradient_flux *gradient)
{
    return (size_t)mf_stencil(gradient->discretisation)->start[gradient->grid->n_connections];
}

void mf_gradient_flux_init(mf_gradient_flux *gradient, const mf_grid *grid,
                           mf_discretisation *discretisation)
{
    size_t n_boundary = (size_t)mf_count_boundary_connections(grid);
    *gradient = (mf_gradient_flux){.grid = grid,
                                   .discretisation = discretisation,
                                   .dirichlet = mf_alloc(n_boundary, sizeof(bool)),
                                   .u = mf_alloc(grid->n_cells + n_boundary, sizeof(double)),
                                   .flux = mf_alloc((size_t)grid->n_connections, sizeof(double))};
    gradient->transmissibility = mf_alloc(count_items(gradient), sizeof(double));
}

void mf_gradient_flux_free(mf_gradient_flux *gradient)
{
    free(gradient->dirichlet);
    free(gradient->u);
    free(gradient->transmissibility);
    free(gradient->by_c);
    free(gradient->flux);
}

bool mf_gradient_flux_set_coefficient(mf_gradient_flux *gradient, const mf_tensor *K,
                                      const double *c, bool c_varies, mf_error *error)
{
    mf_flux_coefficient coefficient = {K, c, gradient->dirichlet};
    if (c_varies && !gradient->by_c)
        gradient->by_c = mf_alloc(count_items(gradient), sizeof(double));
    return mf_transmissibilities(gradient->discretisation, &coefficient,
                                 c_varies ? gradient->u : NULL, gradient->transmissibility,
                                 c_varies ? gradient->by_c : NULL, error);
}

static double sum_stencil(const mf_gradient_flux *gradient, const mf_adjacency *stencil,
                          mf_index connection)
{
    const mf_grid *grid = gradient->grid;
    const mf_index *points = stencil->item;
    const double *u = gradient->u, *T = gradient->transmissibility;
    mf_index k = stencil->start[connection], end = stencil->start[connection + 1];
    double first = u[grid->connection_cells[connection][0]], flux = 0;
    for (; k < end && points[k] < grid->n_cells; k++)
        flux += T[k] * (u[points[k]] - first);
    for (; k < end; k++)
        flux +=
            T[k] * (u[points[k]] - (gradient->dirichlet[points[k] - grid->n_cells] ? first : 0));
    return flux;
}

void mf_gradient_flux_update(mf_gradient_flux *gradient)
{
    const mf_adjacency *stencil = mf_stencil(gradient->discretisation);
#pragma omp parallel for
    for (mf_index connection = 0; connection < gradient->grid->n_connections; connection++)
        gradient->flux[connection] = sum_stencil(gradient, stencil, connection);
}
