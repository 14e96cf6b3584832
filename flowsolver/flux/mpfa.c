/* The MPFA-O method (Aavatsmark, 2002). In each corner of an interaction region (regions.h), u is
 * linear through its value u_k at the cell's centroid and its values v_j at the continuity points
 * of the corner's subfaces. The flux out of corner k through its subface i is then
 *
 *     c_k r_i,        r_i = sum_j T_ij (u_k - v_j),        T_ij = a_i . K g_j,
 *
 * with a_i the subface's outward area vector, and g_j the gradient of the linear function that is
 * 1 at point j and 0 at the others. One equation for each subface gives M v = B u: the fluxes out
 * of its corners sum to 0, or to its share of a boundary flux, or v is fixed.
 *
 * Both a unit of u_k and a unit of c_k act as sources on corner k's subfaces, of c_k sum_j T_ij and
 * of r_i, so one inverse of M gives the transmissibilities and their derivatives.
 *
 * The continuity point is a face's centre, but between two simplices it lies 1 / (dimension + 1) of
 * the way from there to the vertex, which makes T symmetric. Between the sides of two prisms it
 * lies above that of their triangles. */
#include <omp.h>

#include "flowsolver/flux/local_system.h"
#include "protocol/base/memory.h"

/* A tensor with a zero eigenvalue can make M singular. It is then regularised to K + eps trace(K) I
 * with this eps; a smaller one would be lost in rounding. */
static const double regularisation = 1e-8;

struct mf_mpfa {
    const mf_grid *grid;
    mf_regions regions;
    int n_threads;
    local_system **locals;
};

static local_system *new_local_system(const mf_mpfa *mpfa, const mf_adjacency *stencil)
{
    /* Spare entries keep the threads' arrays off each other's cache lines. */
    size_t most = (size_t)mpfa->regions.most_faces + 8;
    local_system *local = mf_alloc(2, sizeof *local);
    *local = (local_system){.grid = mpfa->grid,
                            .stencil = stencil,
                            .regions = &mpfa->regions,
                            .subfaces = mf_alloc(most, sizeof(subface)),
                            .corners = mf_alloc(mpfa->regions.most_cells + 1, sizeof(corner)),
                            .matrix = mf_alloc(most * most, sizeof(double)),
                            .source = mf_alloc(most, sizeof(double)),
                            .v = mf_alloc(most, sizeof(double)),
                            .response = mf_alloc(most, sizeof(double)),
                            .swaps = mf_alloc(most, sizeof(size_t))};
    return local;
}

static void free_local_system(local_system *local)
{
    free(local->subfaces);
    free(local->corners);
    free(local->matrix);
    free(local->source);
    free(local->v);
    free(local->response);
    free(local->swaps);
    free(local);
}

mf_mpfa *mf_mpfa_new(const mf_grid *grid, bool layered, mf_adjacency *stencil)
{
    mf_mpfa *mpfa = mf_alloc(1, sizeof *mpfa);
    mpfa->grid = grid;
    mf_regions_build(&mpfa->regions, grid, layered, stencil);
    mpfa->n_threads = mpfa->regions.n_batches > 1 ? omp_get_max_threads() : 1;
    mpfa->locals = mf_alloc(mpfa->n_threads, sizeof(local_system *));
    for (int thread = 0; thread < mpfa->n_threads; thread++)
        mpfa->locals[thread] = new_local_system(mpfa, stencil);
    return mpfa;
}

void mf_mpfa_free(mf_mpfa *mpfa)
{
    if (!mpfa)
        return;
    mf_regions_free(&mpfa->regions);
    for (int thread = 0; thread < mpfa->n_threads; thread++)
        free_local_system(mpfa->locals[thread]);
    free(mpfa->locals);
    free(mpfa);
}

/* For the derivative by c at c = 0. On a subface where neither side conducts, v is undetermined; as
 * this corner's c leaves 0, v takes the value that makes r = 0 there, so that subface is
 * eliminated. */
static void eliminate_sealed_subfaces(const local_system *local, corner *corn, int d)
{
    double T[3][3];
    memcpy(T, corn->T, sizeof T);
    for (int sealed = 0; sealed < d; sealed++) {
        const subface *sub = &local->subfaces[corn->subface[sealed]];
        if (sub->conducts || sub->kind == DIRICHLET || T[sealed][sealed] == 0)
            continue;
        for (int i = 0; i < d; i++) {
            double factor = i == sealed ? 0 : T[i][sealed] / T[sealed][sealed];
            corn->by_c[i] -= factor * corn->by_c[sealed];
            for (int j = 0; j < d; j++)
                T[i][j] -= factor * T[sealed][j];
        }
        corn->by_c[sealed] = 0;
        memset(T[sealed], 0, sizeof T[sealed]);
    }
}

MF_INLINE void find_sources_by_c(local_system *local, const double *u, int d, size_t m)
{
    double reference = u[local->cells[0]];
    solve_values(local, u, reference, d, m);
    for (int k = 0; k < local->n_corners; k++) {
        corner *corn = &local->corners[k];
        for (int i = 0; i < d; i++) {
            double r = 0;
            for (int j = 0; j < d; j++)
                r += corn->T[i][j] * (u[local->cells[k]] - reference - local->v[corn->subface[j]]);
            corn->by_c[i] = r;
        }
        if (corn->c == 0)
            eliminate_sealed_subfaces(local, corn, d);
    }
}

MF_INLINE double respond(const double *response, const corner *corn, const double *source, int d)
{
    double sum = 0;
    for (int i = 0; i < d; i++)
        sum += response[corn->subface[i]] * source[i];
    return sum;
}

MF_INLINE void add_at(double *transmissibilities, mf_local_index slot, double amount, int d)
{
    if (d < 3 || slot != MF_LEFT_OUT)
        transmissibilities[slot] += amount;
}

/* Adds a subface's flux to its face's. `slot` is its row of the regions' slots. */
MF_INLINE void add_subface(local_system *local, const mf_flux_task *task, int s,
                           const mf_local_index *slot, int d, size_t m)
{
    const subface *sub = &local->subfaces[s];
    const corner *own = &local->corners[sub->corner];
    mf_index start = local->stencil->start[sub->face];
    double *transmissibility = task->transmissibility + start, sign = own->sign[sub->side];
    const mf_local_index *boundary_slot = slot + local->n_corners;
    if (sub->kind == NEUMANN) {
        transmissibility[boundary_slot[s - local->n_interior]] += sub->share;
        return;
    }
    /* How the flux responds to a source on each subface. */
    double *restrict response = local->response;
    for (size_t t = 0; t < m; t++) {
        double sum = 0;
        for (int j = 0; j < d; j++)
            sum += own->T[sub->side][j] * local->matrix[own->subface[j] * m + t];
        const subface *other = &local->subfaces[t];
        response[t] = -sign * own->c * sum * other->scale;
        if (other->kind != INTERIOR)
            add_at(transmissibility, boundary_slot[t - local->n_interior],
                   other->kind == DIRICHLET ? -sign * own->c * sum : -other->share * response[t],
                   d);
    }
    transmissibility[slot[sub->corner]] += sign * own->by_u[sub->side];
    for (int k = 0; k < local->n_corners; k++)
        add_at(transmissibility, slot[k],
               respond(response, &local->corners[k], local->corners[k].by_u, d), d);
    if (!task->by_c)
        return;
    double *by_c = task->by_c + start;
    by_c[slot[sub->corner]] += sign * own->by_c[sub->side];
    for (int k = 0; k < local->n_corners; k++)
        add_at(by_c, slot[k], respond(response, &local->corners[k], local->corners[k].by_c, d), d);
}

/* For d dimensions and m subfaces. Moves `slots` on to the next region's. */
MF_INLINE bool solve_region(local_system *local, const mf_flux_task *task,
                            const mf_local_index **slots, int d, size_t m)
{
    for (int attempt = 0; !invert_region(local, task->coefficient, attempt * regularisation, d, m);
         attempt++)
        if (attempt == 1)
            return false;
    if (task->u)
        find_sources_by_c(local, task->u, d, m);
    /* An interior subface bounds two corners, and a boundary subface one. */
    local->n_interior = d * local->n_corners - (int)m;
    for (size_t s = 0; s < m; s++) {
        add_subface(local, task, (int)s, *slots, d, m);
        *slots += local->n_corners + m - local->n_interior;
    }
    return true;
}

/* The common regions get code of their own, with its loops unrolled. */
static bool solve_any_region(local_system *local, const mf_flux_task *task,
                             const mf_local_index **slots)
{
    size_t m = mf_row_length(&local->regions->faces, local->vertex);
    if (local->grid->dimension == 3)
        return solve_region(local, task, slots, 3, m);
    if (m == 6)
        return solve_region(local, task, slots, 2, 6);
    return solve_region(local, task, slots, 2, m);
}

/* Returns the first vertex whose region has no solution, or else the number of vertices. */
static mf_index solve_batch(local_system *local, const mf_flux_task *task, mf_index batch)
{
    const mf_regions *regions = local->regions;
    const mf_local_index *slots = regions->slots + regions->first_slot[batch];
    for (mf_index v = batch * MF_REGIONS_PER_BATCH; v < mf_batch_end(local->grid, batch); v++) {
        local->vertex = v;
        local->cells = mf_row(&regions->cells, v);
        local->n_corners = mf_row_length(&regions->cells, v);
        if (!solve_any_region(local, task, &slots))
            return v;
    }
    return local->grid->mesh->n_vertices;
}

bool mf_mpfa_transmissibilities(mf_mpfa *mpfa, const mf_flux_task *task, mf_error *error)
{
    const mf_grid *grid = mpfa->grid;
    const mf_adjacency *colours = &mpfa->regions.colours;
    mf_index failed = grid->mesh->n_vertices;
#pragma omp parallel num_threads(mpfa->n_threads) reduction(min : failed)
    for (mf_index colour = 0; colour < mpfa->regions.n_colours; colour++) {
#pragma omp for schedule(dynamic)
        for (mf_index k = colours->start[colour]; k < colours->start[colour + 1]; k++) {
            mf_index v = solve_batch(mpfa->locals[omp_get_thread_num()], task, colours->item[k]);
            failed = v < failed ? v : failed;
        }
    }
    char place[MF_POINT_TEXT_SIZE];
    return failed == grid->mesh->n_vertices ||
           mf_fail(error, MF_FAILED,
                   "the MPFA fluxes around the node at %s have no solution; improve the cells "
                   "there, or use TPFA",
                   mf_point_text(grid->mesh->vertex[failed], grid->dimension, place));
}
