/* Two-point flux approximation. With r from a cell's centroid to a connection of area A and normal
 * n, the half-transmissibilities t and the flux are
 *
 *     t = c A |n . K r| / (r . r),        flux = (u_0 - u_1) t_0 t_1 / (t_0 + t_1),
 *
 * or t_0 (u_0 - u_boundary) under a Dirichlet condition. If the grid gives distances d, r = d n.
 * The scheme is consistent only on a K-orthogonal grid, where K n is parallel to r. */
#include <math.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/flux/schemes.h"
#include "protocol/base/memory.h"

mf_adjacency mf_tpfa_stencil(const mf_grid *grid)
{
    mf_adjacency stencil = {mf_alloc((size_t)grid->n_connections + 1, sizeof(mf_index)),
                            mf_alloc(grid->n_connections, 2 * sizeof(mf_index))};
    for (mf_index f = 0; f < grid->n_connections; f++) {
        mf_index *points = mf_row(&stencil, f);
        points[0] = grid->connection_cells[f][0];
        points[1] =
            f < grid->n_interior ? grid->connection_cells[f][1] : mf_boundary_point(grid, f);
        stencil.start[f + 1] = stencil.start[f] + 2;
    }
    return stencil;
}

/* t / c */
static double half_transmissibility(const mf_grid *grid, const mf_flux_coefficient *coefficient,
                                    mf_index connection, mf_index cell)
{
    const mf_tensor *K = mf_tensor_of(coefficient, cell);
    double r[3] = {0}, nKr = 0;
    if (grid->distance)
        mf_add_scaled(r, grid->distance[connection][grid->connection_cells[connection][0] != cell],
                      grid->normal[connection]);
    else
        mf_subtract(grid->connection_centre[connection], grid->centroid[cell], r);
    for (int i = 0; i < grid->dimension; i++)
        nKr += grid->normal[connection][i] * mf_dot(K->entry[i], r);
    return grid->area[connection] * fabs(nKr) / mf_dot(r, r);
}

static void fill_interior(const mf_grid *grid, const mf_flux_task *task, mf_index connection)
{
    const mf_index *cells = grid->connection_cells[connection];
    double half[2], t[2];
    for (int side = 0; side < 2; side++) {
        half[side] = half_transmissibility(grid, task->coefficient, connection, cells[side]);
        t[side] = mf_factor_of(task->coefficient, cells[side]) * half[side];
    }
    if (t[0] + t[1] == 0)
        return;
    size_t k = 2 * (size_t)connection;
    task->transmissibility[k] = t[0] * (t[1] / (t[0] + t[1]));
    task->transmissibility[k + 1] = -task->transmissibility[k];
    for (int side = 0; task->u && side < 2; side++) {
        double share = t[1 - side] / (t[0] + t[1]);
        task->by_c[k + side] = half[side] * share * share * (task->u[cells[0]] - task->u[cells[1]]);
    }
}

static void fill_boundary(const mf_grid *grid, const mf_flux_task *task, mf_index connection)
{
    size_t k = 2 * (size_t)connection;
    if (!task->coefficient->fixed[connection - grid->n_interior]) {
        task->transmissibility[k + 1] = 1;
        return;
    }
    mf_index cell = grid->connection_cells[connection][0];
    double half = half_transmissibility(grid, task->coefficient, connection, cell);
    task->transmissibility[k] = mf_factor_of(task->coefficient, cell) * half;
    task->transmissibility[k + 1] = -task->transmissibility[k];
    if (task->u)
        task->by_c[k] = half * (task->u[cell] - task->u[mf_boundary_point(grid, connection)]);
}

void mf_tpfa_transmissibilities(const mf_grid *grid, const mf_flux_task *task)
{
#pragma omp parallel for
    for (mf_index f = 0; f < grid->n_interior; f++)
        fill_interior(grid, task, f);
    for (mf_index f = grid->n_interior; f < grid->n_connections; f++)
        fill_boundary(grid, task, f);
}
