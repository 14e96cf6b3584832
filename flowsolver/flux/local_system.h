/* Builds and solves one interaction region's system M v = B u, which mpfa.c derives. A part of that
 * file alone, inline so that constants for the d dimensions and m subfaces unroll its loops. */
#ifndef MF_LOCAL_SYSTEM_H
#define MF_LOCAL_SYSTEM_H

#include <string.h>

#include "flowsolver/base/dense.h"
#include "flowsolver/flux/regions.h"
#include "flowsolver/flux/schemes.h"

typedef enum { INTERIOR, DIRICHLET, NEUMANN } subface_kind;

typedef struct {
    mf_index face;
    subface_kind kind;
    double share;             /* of the face */
    double point[3], area[3]; /* the area vector points out of the face's first cell */
    bool conducts;            /* some corner beside it does */
    double scale;             /* of its equation */
    /* Its flux is taken from the corner of lower transmissibility, which avoids cancellation. */
    int corner, side;
    double strength;
} subface;

typedef struct {
    int subface[3];
    double c, sign[3]; /* 1 where the cell is its face's first, else -1 */
    double T[3][3];
    double by_u[3], by_c[3]; /* the sources on its subfaces */
} corner;

/* One for each thread. */
typedef struct {
    const mf_grid *grid;
    const mf_adjacency *stencil;
    const mf_regions *regions;

    /* The region at hand. */
    mf_index vertex;
    const mf_index *cells;
    int n_corners, n_interior; /* its interior subfaces come first */
    subface *subfaces;
    corner *corners;
    double *matrix, *source, *v, *response;
    size_t *swaps;
} local_system;

/* The other end of the edge that a prism's side face shares with the triangle at `vertex`; -1 for
 * any other cell or face. A prism lists one triangle's vertices and then the other's. */
static inline mf_index along_triangle(const mf_grid *grid, mf_index cell, mf_index face,
                                      mf_index vertex)
{
    if (mf_row_length(&grid->mesh->cell_vertices, cell) != 6 ||
        mf_row_length(&grid->mesh->face_vertices, face) != 4)
        return -1;
    const mf_index *triangle = mf_row(&grid->mesh->cell_vertices, cell);
    if (triangle[0] != vertex && triangle[1] != vertex && triangle[2] != vertex)
        triangle += 3;
    for (int i = 0; i < 4; i++) {
        mf_index end = mf_row(&grid->mesh->face_vertices, face)[i];
        if (end != vertex && (end == triangle[0] || end == triangle[1] || end == triangle[2]))
            return end;
    }
    return -1;
}

/* So that a layer of prisms has the fluxes of its triangles. */
static inline void shift_between_prisms(const local_system *local, subface *sub)
{
    const mf_grid *grid = local->grid;
    const mf_index *cells = grid->connection_cells[sub->face];
    mf_index end = along_triangle(grid, cells[0], sub->face, local->vertex);
    if (end < 0 || end != along_triangle(grid, cells[1], sub->face, local->vertex))
        return;
    for (int a = 0; a < 3; a++)
        sub->point[a] += (grid->mesh->vertex[local->vertex][a] - grid->mesh->vertex[end][a]) / 6;
}

MF_INLINE void load_subface(const local_system *local, const bool *fixed, mf_index face,
                            subface *sub, int d)
{
    const mf_grid *grid = local->grid;
    const mf_index *cells = grid->connection_cells[face];
    bool between_simplices = cells[1] >= 0 &&
                             mf_row_length(&grid->mesh->cell_vertices, cells[0]) == d + 1 &&
                             mf_row_length(&grid->mesh->cell_vertices, cells[1]) == d + 1;
    double shift = between_simplices ? 1.0 / (d + 1) : 0;
    sub->face = face;
    sub->kind = INTERIOR;
    if (cells[1] < 0)
        sub->kind = fixed[face - grid->n_interior] ? DIRICHLET : NEUMANN;
    sub->share = d == 2 ? 0.5 : 1.0 / mf_row_length(&grid->mesh->face_vertices, face);
    sub->conducts = false;
    sub->corner = -1;
    for (int a = 0; a < d; a++) {
        sub->point[a] =
            (1 - shift) * (grid->connection_centre[face][a] - grid->mesh->vertex[local->vertex][a]);
        sub->area[a] = sub->share * grid->area[face] * grid->normal[face][a];
    }
    if (d == 3 && sub->kind == INTERIOR)
        shift_between_prisms(local, sub);
}

/* Fills T, and returns the trace of K. */
MF_INLINE double load_transmissibility(const local_system *local, mf_index cell, const mf_tensor *K,
                                       double isotropy, corner *corn, int d)
{
    const mf_grid *grid = local->grid;
    double reach[3][3] = {0}, g[3][3], trace = 0;
    for (int i = 0; i < d; i++) {
        trace += K->entry[i][i];
        for (int a = 0; a < d; a++)
            reach[i][a] = local->subfaces[corn->subface[i]].point[a] -
                          (grid->centroid[cell][a] - grid->mesh->vertex[local->vertex][a]);
    }
    mf_dual_basis(d, reach, g);
    for (int i = 0; i < d; i++) {
        const subface *sub = &local->subfaces[corn->subface[i]];
        corn->sign[i] = grid->connection_cells[sub->face][0] == cell ? 1 : -1;
        double aK[3];
        for (int a = 0; a < d; a++) {
            aK[a] = isotropy * trace * sub->area[a];
            for (int b = 0; b < d; b++)
                aK[a] += sub->area[b] * K->entry[b][a];
        }
        for (int j = 0; j < d; j++) {
            double sum = 0;
            for (int a = 0; a < d; a++)
                sum += aK[a] * g[j][a];
            corn->T[i][j] = corn->sign[i] * sum;
        }
    }
    return trace;
}

/* Loads corner k and adds its fluxes to M. */
MF_INLINE void add_corner(local_system *local, const mf_flux_coefficient *coefficient,
                          double isotropy, int k, int d, size_t m)
{
    const mf_regions *regions = local->regions;
    corner *corn = &local->corners[k];
    mf_index cell = local->cells[k];
    for (int i = 0; i < d; i++)
        corn->subface[i] = regions->corners[regions->cells.start[local->vertex] + k].subface[i];
    corn->c = mf_factor_of(coefficient, cell);
    double trace =
        load_transmissibility(local, cell, mf_tensor_of(coefficient, cell), isotropy, corn, d);
    for (int i = 0; i < d; i++) {
        subface *sub = &local->subfaces[corn->subface[i]];
        double sum = 0, strength = 0;
        for (int j = 0; j < d; j++) {
            double entry = corn->c * corn->T[i][j];
            local->matrix[corn->subface[i] * m + corn->subface[j]] += entry;
            sum += entry;
            strength += fabs(entry);
        }
        corn->by_u[i] = sum;
        sub->conducts |= corn->c != 0 && trace != 0;
        sub->scale = sub->corner < 0 ? strength : sub->scale + strength;
        if (sub->corner < 0 || strength < sub->strength) {
            sub->corner = k;
            sub->side = i;
            sub->strength = strength;
        }
    }
}

/* Leaves the inverse of M, whose rows are scaled, in the matrix. */
MF_INLINE bool invert_region(local_system *local, const mf_flux_coefficient *coefficient,
                             double isotropy, int d, size_t m)
{
    const mf_index *faces = mf_row(&local->regions->faces, local->vertex);
    for (size_t s = 0; s < m; s++)
        load_subface(local, coefficient->fixed, faces[s], &local->subfaces[s], d);
    memset(local->matrix, 0, m * m * sizeof *local->matrix);
    for (int k = 0; k < local->n_corners; k++)
        add_corner(local, coefficient, isotropy, k, d, m);
    for (size_t s = 0; s < m; s++) {
        subface *sub = &local->subfaces[s];
        bool balanced = sub->conducts && sub->kind != DIRICHLET;
        if (!isfinite(sub->scale))
            return false;
        double scale = sub->scale = balanced ? 1 / sub->scale : 0;
        for (size_t j = 0; j < m; j++)
            local->matrix[s * m + j] *= scale;
        if (!balanced)
            local->matrix[s * m + s] = 1;
    }
    return mf_invert(m, local->matrix, local->swaps);
}

/* Finds v, less the constant `reference`. */
MF_INLINE void solve_values(local_system *local, const double *u, double reference, int d, size_t m)
{
    double *source = local->source;
    memset(source, 0, m * sizeof *source);
    for (int k = 0; k < local->n_corners; k++)
        for (int i = 0; i < d; i++)
            source[local->corners[k].subface[i]] +=
                local->corners[k].by_u[i] * (u[local->cells[k]] - reference);
    for (size_t s = 0; s < m; s++) {
        const subface *sub = &local->subfaces[s];
        source[s] *= sub->scale;
        if (sub->kind == NEUMANN)
            source[s] -= sub->scale * sub->share * u[mf_boundary_point(local->grid, sub->face)];
        else if (sub->kind == DIRICHLET)
            source[s] = u[mf_boundary_point(local->grid, sub->face)] - reference;
    }
    for (size_t s = 0; s < m; s++) {
        double sum = 0;
        for (size_t j = 0; j < m; j++)
            sum += local->matrix[s * m + j] * source[j];
        local->v[s] = sum;
    }
}

#endif
