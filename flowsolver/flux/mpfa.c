/* The MPFA-O method. In each corner of an interaction region (regions.h), u is linear through its
 * value u_k at the cell's centroid and its values v_j at the continuity points of the corner's
 * subfaces. The flux out of corner k through its subface i is then
 *
 *     c_k r_i,        r_i = sum_j T_ij (u_k - v_j),        T_ij = a_i . K g_j,
 *
 * with a_i the subface's outward area vector, and g_j the gradient of the linear function that is
 * 1 at point j and 0 at the others. One equation for each subface gives M v = B u: the fluxes out
 * of its corners sum to 0, or to its share of a boundary flux, or v is fixed.
 *
 * Both a unit of u_k and a unit of c_k act as sources on corner k's subfaces, of c_k sum_j T_ij and
 * of r_i, so one inverse of M gives the weights and their derivatives.
 *
 * The continuity point is a face's centre, but between two simplices it lies 1 / (dimension + 1) of
 * the way from there to the vertex, which makes T symmetric. */
#include <string.h>

#include "flowsolver/flux/dense.h"
#include "flowsolver/flux/regions.h"
#include "flowsolver/flux/schemes.h"
#include "protocol/base/memory.h"

/* A tensor that passes nothing in some direction can leave v open. Adding this share of its trace
 * in every direction picks the limit of tensors that pass a little; less would drown in rounding.
 */
static const double least_isotropy = 1e-8;

typedef enum { INTERIOR, FIXED_VALUE, FIXED_FLUX } subface_kind;

typedef struct {
    mf_index face;
    subface_kind kind;
    double share;             /* of the face */
    double point[3], area[3]; /* the area vector points out of the face's first cell */
    bool conducts;            /* some corner beside it does */
    double scale;             /* of its equation */
    /* Its flux is taken from the corner that conducts less, where no digits cancel. */
    int corner, side;
    double strength;
} subface;

typedef struct {
    int subface[3];
    double c, sign[3]; /* 1 where the cell is its face's first, else -1 */
    double T[3][3];
    double by_u[3], by_c[3]; /* the sources on its subfaces */
} corner;

struct mf_mpfa {
    const mf_mesh *mesh;
    const mf_adjacency *stencil;
    mf_regions regions;

    /* The region at hand. */
    mf_index vertex;
    const mf_index *cells;
    int n_corners, n_interior; /* its interior subfaces come first */
    subface *subfaces;
    corner *corners;
    double *matrix, *source, *v, *response;
    size_t *swaps;
};

mf_mpfa *mf_mpfa_new(const mf_mesh *mesh, mf_adjacency *stencil)
{
    mf_mpfa *mpfa = mf_alloc(1, sizeof *mpfa);
    mpfa->mesh = mesh;
    mpfa->stencil = stencil;
    mf_regions_build(&mpfa->regions, mesh, stencil);
    size_t most = mpfa->regions.most_faces;
    mpfa->subfaces = mf_alloc(most, sizeof *mpfa->subfaces);
    mpfa->corners = mf_alloc(mpfa->regions.most_cells, sizeof *mpfa->corners);
    mpfa->matrix = mf_alloc(most * most, sizeof *mpfa->matrix);
    mpfa->source = mf_alloc(most, sizeof *mpfa->source);
    mpfa->v = mf_alloc(most, sizeof *mpfa->v);
    mpfa->response = mf_alloc(most, sizeof *mpfa->response);
    mpfa->swaps = mf_alloc(most, sizeof *mpfa->swaps);
    return mpfa;
}

void mf_mpfa_free(mf_mpfa *mpfa)
{
    if (!mpfa)
        return;
    mf_regions_free(&mpfa->regions);
    free(mpfa->subfaces);
    free(mpfa->corners);
    free(mpfa->matrix);
    free(mpfa->source);
    free(mpfa->v);
    free(mpfa->response);
    free(mpfa->swaps);
    free(mpfa);
}

MF_INLINE void load_subface(const mf_mpfa *mpfa, const bool *fixed, mf_index face, subface *sub,
                            int d)
{
    const mf_mesh *mesh = mpfa->mesh;
    const mf_index *cells = mesh->face_cells[face];
    bool between_simplices = cells[1] >= 0 &&
                             mf_row_length(&mesh->cell_vertices, cells[0]) == d + 1 &&
                             mf_row_length(&mesh->cell_vertices, cells[1]) == d + 1;
    double shift = between_simplices ? 1.0 / (d + 1) : 0;
    sub->face = face;
    sub->kind = INTERIOR;
    if (cells[1] < 0)
        sub->kind = fixed[face - mesh->n_interior_faces] ? FIXED_VALUE : FIXED_FLUX;
    sub->share = d == 2 ? 0.5 : 1.0 / mf_row_length(&mesh->face_vertices, face);
    sub->conducts = false;
    sub->corner = -1;
    for (int a = 0; a < d; a++) {
        sub->point[a] = (1 - shift) * (mesh->face_centre[face][a] - mesh->vertex[mpfa->vertex][a]);
        sub->area[a] = sub->share * mesh->face_area[face] * mesh->face_normal[face][a];
    }
}

/* Fills T, and returns the trace of K. */
MF_INLINE double load_transmissibility(const mf_mpfa *mpfa, mf_index cell, const mf_tensor *K,
                                       double isotropy, corner *corn, int d)
{
    const mf_mesh *mesh = mpfa->mesh;
    double reach[3][3] = {0}, g[3][3], trace = 0;
    for (int i = 0; i < d; i++) {
        trace += K->entry[i][i];
        for (int a = 0; a < d; a++)
            reach[i][a] = mpfa->subfaces[corn->subface[i]].point[a] -
                          (mesh->centroid[cell][a] - mesh->vertex[mpfa->vertex][a]);
    }
    mf_dual_basis(d, reach, g);
    for (int i = 0; i < d; i++) {
        const subface *sub = &mpfa->subfaces[corn->subface[i]];
        corn->sign[i] = mesh->face_cells[sub->face][0] == cell ? 1 : -1;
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
MF_INLINE void add_corner(mf_mpfa *mpfa, const mf_diffusion *diffusion, double isotropy, int k,
                          int d, size_t m)
{
    const mf_regions *regions = &mpfa->regions;
    corner *corn = &mpfa->corners[k];
    mf_index cell = mpfa->cells[k];
    for (int i = 0; i < d; i++)
        corn->subface[i] = regions->corners[regions->cells.start[mpfa->vertex] + k].subface[i];
    corn->c = mf_factor_of(diffusion, cell);
    double trace =
        load_transmissibility(mpfa, cell, mf_tensor_of(diffusion, cell), isotropy, corn, d);
    for (int i = 0; i < d; i++) {
        subface *sub = &mpfa->subfaces[corn->subface[i]];
        double sum = 0, strength = 0;
        for (int j = 0; j < d; j++) {
            double entry = corn->c * corn->T[i][j];
            mpfa->matrix[corn->subface[i] * m + corn->subface[j]] += entry;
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
MF_INLINE bool invert_region(mf_mpfa *mpfa, const mf_diffusion *diffusion, double isotropy, int d,
                             size_t m)
{
    const mf_index *faces = mf_row(&mpfa->regions.faces, mpfa->vertex);
    for (size_t s = 0; s < m; s++)
        load_subface(mpfa, diffusion->fixed, faces[s], &mpfa->subfaces[s], d);
    memset(mpfa->matrix, 0, m * m * sizeof *mpfa->matrix);
    for (int k = 0; k < mpfa->n_corners; k++)
        add_corner(mpfa, diffusion, isotropy, k, d, m);
    for (size_t s = 0; s < m; s++) {
        subface *sub = &mpfa->subfaces[s];
        bool balanced = sub->conducts && sub->kind != FIXED_VALUE;
        if (!isfinite(sub->scale))
            return false;
        double scale = sub->scale = balanced ? 1 / sub->scale : 0;
        for (size_t j = 0; j < m; j++)
            mpfa->matrix[s * m + j] *= scale;
        if (!balanced)
            mpfa->matrix[s * m + s] = 1;
    }
    return mf_invert(m, mpfa->matrix, mpfa->swaps);
}

/* Finds v, less the constant `level`. */
MF_INLINE void solve_values(mf_mpfa *mpfa, const double *u, double level, int d, size_t m)
{
    double *source = mpfa->source;
    memset(source, 0, m * sizeof *source);
    for (int k = 0; k < mpfa->n_corners; k++)
        for (int i = 0; i < d; i++)
            source[mpfa->corners[k].subface[i]] +=
                mpfa->corners[k].by_u[i] * (u[mpfa->cells[k]] - level);
    for (size_t s = 0; s < m; s++) {
        const subface *sub = &mpfa->subfaces[s];
        source[s] *= sub->scale;
        if (sub->kind == FIXED_FLUX)
            source[s] -= sub->scale * sub->share * u[mf_boundary_point(mpfa->mesh, sub->face)];
        else if (sub->kind == FIXED_VALUE)
            source[s] = u[mf_boundary_point(mpfa->mesh, sub->face)] - level;
    }
    for (size_t s = 0; s < m; s++) {
        double sum = 0;
        for (size_t j = 0; j < m; j++)
            sum += mpfa->matrix[s * m + j] * source[j];
        mpfa->v[s] = sum;
    }
}

/* Where nothing conducts, v is open. Once this corner does, v settles so that r is 0 there. */
static void close_dead_subfaces(const mf_mpfa *mpfa, corner *corn, int d)
{
    double T[3][3];
    memcpy(T, corn->T, sizeof T);
    for (int dead = 0; dead < d; dead++) {
        const subface *sub = &mpfa->subfaces[corn->subface[dead]];
        if (sub->conducts || sub->kind == FIXED_VALUE || T[dead][dead] == 0)
            continue;
        for (int i = 0; i < d; i++) {
            double factor = i == dead ? 0 : T[i][dead] / T[dead][dead];
            corn->by_c[i] -= factor * corn->by_c[dead];
            for (int j = 0; j < d; j++)
                T[i][j] -= factor * T[dead][j];
        }
        corn->by_c[dead] = 0;
        memset(T[dead], 0, sizeof T[dead]);
    }
}

MF_INLINE void find_sources_by_c(mf_mpfa *mpfa, const double *u, int d, size_t m)
{
    double level = u[mpfa->cells[0]];
    solve_values(mpfa, u, level, d, m);
    for (int k = 0; k < mpfa->n_corners; k++) {
        corner *corn = &mpfa->corners[k];
        for (int i = 0; i < d; i++) {
            double r = 0;
            for (int j = 0; j < d; j++)
                r += corn->T[i][j] * (u[mpfa->cells[k]] - level - mpfa->v[corn->subface[j]]);
            corn->by_c[i] = r;
        }
        if (corn->c == 0)
            close_dead_subfaces(mpfa, corn, d);
    }
}

MF_INLINE double respond(const double *response, const corner *corn, const double *source, int d)
{
    double sum = 0;
    for (int i = 0; i < d; i++)
        sum += response[corn->subface[i]] * source[i];
    return sum;
}

/* Adds a subface's flux to its face's. `slot` is its row of the regions' slots. */
MF_INLINE void weigh_subface(mf_mpfa *mpfa, const mf_flux_task *task, int s,
                             const mf_local_index *slot, int d, size_t m)
{
    const subface *sub = &mpfa->subfaces[s];
    const corner *own = &mpfa->corners[sub->corner];
    mf_index start = mpfa->stencil->start[sub->face];
    double *weight = task->weight + start, sign = own->sign[sub->side];
    const mf_local_index *boundary_slot = slot + mpfa->n_corners;
    if (sub->kind == FIXED_FLUX) {
        weight[boundary_slot[s - mpfa->n_interior]] += sub->share;
        return;
    }
    /* How the flux responds to a source on each subface. */
    double *restrict response = mpfa->response;
    for (size_t t = 0; t < m; t++) {
        double sum = 0;
        for (int j = 0; j < d; j++)
            sum += own->T[sub->side][j] * mpfa->matrix[own->subface[j] * m + t];
        const subface *other = &mpfa->subfaces[t];
        response[t] = -sign * own->c * sum * other->scale;
        if (other->kind != INTERIOR)
            weight[boundary_slot[t - mpfa->n_interior]] -=
                other->kind == FIXED_VALUE ? sign * own->c * sum : other->share * response[t];
    }
    weight[slot[sub->corner]] += sign * own->by_u[sub->side];
    for (int k = 0; k < mpfa->n_corners; k++)
        weight[slot[k]] += respond(response, &mpfa->corners[k], mpfa->corners[k].by_u, d);
    if (!task->by_c)
        return;
    double *by_c = task->by_c + start;
    by_c[slot[sub->corner]] += sign * own->by_c[sub->side];
    for (int k = 0; k < mpfa->n_corners; k++)
        by_c[slot[k]] += respond(response, &mpfa->corners[k], mpfa->corners[k].by_c, d);
}

/* For d dimensions and m subfaces. Moves `slots` on to the next region's. */
MF_INLINE bool weigh_region(mf_mpfa *mpfa, const mf_flux_task *task, const mf_local_index **slots,
                            int d, size_t m)
{
    for (int attempt = 0; !invert_region(mpfa, task->diffusion, attempt * least_isotropy, d, m);
         attempt++)
        if (attempt == 1)
            return false;
    if (task->u)
        find_sources_by_c(mpfa, task->u, d, m);
    /* An interior subface bounds two corners, and a boundary subface one. */
    mpfa->n_interior = d * mpfa->n_corners - (int)m;
    for (size_t s = 0; s < m; s++) {
        weigh_subface(mpfa, task, (int)s, *slots, d, m);
        *slots += mpfa->n_corners + m - mpfa->n_interior;
    }
    return true;
}

/* The common regions get code of their own, with its loops unrolled. */
static bool weigh_any_region(mf_mpfa *mpfa, const mf_flux_task *task, const mf_local_index **slots)
{
    size_t m = mf_row_length(&mpfa->regions.faces, mpfa->vertex);
    if (mpfa->mesh->dimension == 3)
        return weigh_region(mpfa, task, slots, 3, m);
    if (m == 6)
        return weigh_region(mpfa, task, slots, 2, 6);
    return weigh_region(mpfa, task, slots, 2, m);
}

bool mf_mpfa_weights(mf_mpfa *mpfa, const mf_flux_task *task, mf_error *error)
{
    const mf_mesh *mesh = mpfa->mesh;
    const mf_local_index *slots = mpfa->regions.slots;
    for (mf_index v = 0; v < mesh->n_vertices; v++) {
        mpfa->vertex = v;
        mpfa->cells = mf_row(&mpfa->regions.cells, v);
        mpfa->n_corners = mf_row_length(&mpfa->regions.cells, v);
        char place[MF_POINT_TEXT_SIZE];
        if (!weigh_any_region(mpfa, task, &slots))
            return mf_fail(error, MF_FAILED,
                           "the MPFA fluxes around the node at %s have no solution; improve the "
                           "cells there, or use TPFA",
                           mf_point_text(mesh->vertex[v], mesh->dimension, place));
    }
    return true;
}
