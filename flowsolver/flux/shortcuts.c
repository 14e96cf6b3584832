/* MPFA's equations at a vertex (mpfa.c) fall apart where the corners' T do. With n a face's normal
 * and r the way from a cell's centroid to its centre, a face whose r and K n lie along n, and at
 * right angles to the r of the cell's other faces at that vertex, has a two-point flux. */
#include <math.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/flux/flux.h"

/* An angle that is no more than the noise in a mesher's coordinates. */
static const double rounding = 1e-10;

static bool is_along(const double vector[3], const double unit[3])
{
    double across[3], along = rounding * mf_dot(vector, unit);
    mf_cross(vector, unit, across);
    return mf_dot(across, across) <= along * along;
}

/* Other shapes have their continuity points off the faces' centres. */
static bool is_orthogonal_brick(const mf_mesh *mesh, const mf_tensor *K, mf_index cell)
{
    if (mf_row_length(&mesh->cell_vertices, cell) != 1 << mesh->dimension)
        return false;
    for (mf_index k = mesh->cell_faces.start[cell]; k < mesh->cell_faces.start[cell + 1]; k++) {
        const double *n = mesh->face_normal[mesh->cell_faces.item[k]];
        double r[3], Kn[3] = {0};
        mf_subtract(mesh->face_centre[mesh->cell_faces.item[k]], mesh->centroid[cell], r);
        for (int i = 0; i < mesh->dimension; i++)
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

static bool is_level(const double vector[3])
{
    return fabs(vector[2]) <= rounding * sqrt(mf_dot(vector, vector));
}

/* Whether a cell has a level top and bottom and upright sides, and z is an axis of its tensor. */
static bool is_upright(const mf_mesh *mesh, const mf_tensor *K, mf_index cell)
{
    static const double up[3] = {0, 0, 1};
    for (mf_index k = mesh->cell_faces.start[cell]; k < mesh->cell_faces.start[cell + 1]; k++) {
        const double *n = mesh->face_normal[mesh->cell_faces.item[k]];
        double r[3];
        mf_subtract(mesh->face_centre[mesh->cell_faces.item[k]], mesh->centroid[cell], r);
        if (!(is_level(n) ? is_level(r) : is_along(n, up) && is_along(r, up)))
            return false;
    }
    return K->entry[0][2] == 0 && K->entry[1][2] == 0;
}

mf_scheme mf_cheapest_mpfa(const mf_mesh *mesh, const mf_tensor *K)
{
    bool two_points = true, layered = mesh->dimension == 3;
    for (mf_index cell = 0; two_points && cell < mesh->n_cells; cell++)
        two_points = mesh->rectilinear ? is_diagonal(&K[cell], mesh->dimension)
                                       : is_orthogonal_brick(mesh, &K[cell], cell);
    if (two_points)
        return MF_TPFA;
    for (mf_index cell = 0; layered && cell < mesh->n_cells; cell++)
        layered = is_upright(mesh, &K[cell], cell);
    return layered ? MF_LAYERED_MPFA : MF_MPFA;
}
