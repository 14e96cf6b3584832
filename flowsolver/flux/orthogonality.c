/* Finds where MPFA (mpfa.c) reduces to a smaller stencil: on a K-orthogonal grid the corners' T are
 * diagonal and its local systems decouple. With n a face's normal and r the vector from a cell's
 * centroid to the face's centre, the flux is two-point if r and K n are parallel to n, and
 * orthogonal to the r of the cell's other faces at that vertex. */
#include <math.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/flux/flux.h"
#include "flowsolver/grid/mesh/mesh.h"

/* An angle that is no more than the noise in a mesher's coordinates. */
static const double rounding = 1e-10;

static bool is_along(const double vector[3], const double unit[3])
{
    double across[3], along = rounding * mf_dot(vector, unit);
    mf_cross(vector, unit, across);
    return mf_dot(across, across) <= along * along;
}

/* Other shapes have their continuity points off the faces' centres. */
static bool is_orthogonal_brick(const mf_grid *grid, const mf_tensor *K, mf_index cell)
{
    if (mf_row_length(&grid->mesh->cell_vertices, cell) != 1 << grid->dimension)
        return false;
    for (mf_index k = grid->cell_connections.start[cell];
         k < grid->cell_connections.start[cell + 1]; k++) {
        const double *n = grid->normal[grid->cell_connections.item[k]];
        double r[3], Kn[3] = {0};
        mf_subtract(grid->connection_centre[grid->cell_connections.item[k]], grid->centroid[cell],
                    r);
        for (int i = 0; i < grid->dimension; i++)
            Kn[i] = mf_dot(K->entry[i], n);
        if (!is_along(r, n) || !is_along(Kn, n))
            return false;
    }
    return true;
}

static bool is_diagonal(const mf_tensor *K, int dimension)
{
    return K->entry[0][1] == 0 && (dimension < 3 || (K->entry[0][2] == 0 && K->entry[1][2] == 0));
}

static bool is_horizontal(const double vector[3])
{
    return fabs(vector[2]) <= rounding * sqrt(mf_dot(vector, vector));
}

/* Whether a cell has a horizontal top and bottom and vertical sides, and z is a principal axis of
 * its tensor. */
static bool is_vertical_prism(const mf_grid *grid, const mf_tensor *K, mf_index cell)
{
    static const double up[3] = {0, 0, 1};
    for (mf_index k = grid->cell_connections.start[cell];
         k < grid->cell_connections.start[cell + 1]; k++) {
        const double *n = grid->normal[grid->cell_connections.item[k]];
        double r[3];
        mf_subtract(grid->connection_centre[grid->cell_connections.item[k]], grid->centroid[cell],
                    r);
        if (!(is_horizontal(n) ? is_horizontal(r) : is_along(n, up) && is_along(r, up)))
            return false;
    }
    return K->entry[0][2] == 0 && K->entry[1][2] == 0;
}

mf_scheme mf_cheapest_mpfa(const mf_grid *grid, const mf_tensor *K)
{
    if (!grid->mesh)
        return MF_TPFA;
    bool two_points = true, layered = grid->dimension == 3;
    for (mf_index cell = 0; two_points && cell < grid->n_cells; cell++)
        two_points = grid->mesh->rectilinear ? is_diagonal(&K[cell], grid->dimension)
                                             : is_orthogonal_brick(grid, &K[cell], cell);
    if (two_points)
        return MF_TPFA;
    for (mf_index cell = 0; layered && cell < grid->n_cells; cell++)
        layered = is_vertical_prism(grid, &K[cell], cell);
    return layered ? MF_LAYERED_MPFA : MF_MPFA;
}
