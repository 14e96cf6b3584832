/* Two-point fluxes. With r from a cell's centroid to the centre of a face of area A and normal n,
 *
 *     t = c A |n . K r| / (r . r),        flux = (u_0 - u_1) t_0 t_1 / (t_0 + t_1),
 *
 * and t_0 (u_0 - u_face) over a fixed face. They are consistent only where K n is parallel to r. */
#include <math.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/flux/schemes.h"
#include "protocol/base/memory.h"

mf_adjacency mf_tpfa_stencil(const mf_mesh *mesh)
{
    mf_adjacency stencil = {mf_alloc((size_t)mesh->n_faces + 1, sizeof(mf_index)),
                            mf_alloc(mesh->n_faces, 2 * sizeof(mf_index))};
    for (mf_index f = 0; f < mesh->n_faces; f++) {
        mf_index *points = mf_row(&stencil, f);
        points[0] = mesh->face_cells[f][0];
        points[1] =
            f < mesh->n_interior_faces ? mesh->face_cells[f][1] : mf_boundary_point(mesh, f);
        stencil.start[f + 1] = stencil.start[f] + 2;
    }
    return stencil;
}

/* t / c */
static double half_transmissibility(const mf_mesh *mesh, const mf_diffusion *diffusion,
                                    mf_index face, mf_index cell)
{
    const mf_tensor *K = mf_tensor_of(diffusion, cell);
    double r[3], nKr = 0;
    mf_subtract(mesh->face_centre[face], mesh->centroid[cell], r);
    for (int i = 0; i < mesh->dimension; i++)
        nKr += mesh->face_normal[face][i] * mf_dot(K->entry[i], r);
    return mesh->face_area[face] * fabs(nKr) / mf_dot(r, r);
}

static void weigh_interior_face(const mf_mesh *mesh, const mf_flux_task *task, mf_index face)
{
    const mf_index *cells = mesh->face_cells[face];
    double half[2], t[2];
    for (int side = 0; side < 2; side++) {
        half[side] = half_transmissibility(mesh, task->diffusion, face, cells[side]);
        t[side] = mf_factor_of(task->diffusion, cells[side]) * half[side];
    }
    if (t[0] + t[1] == 0)
        return;
    size_t k = 2 * (size_t)face;
    task->weight[k] = t[0] * (t[1] / (t[0] + t[1]));
    task->weight[k + 1] = -task->weight[k];
    for (int side = 0; task->u && side < 2; side++) {
        double share = t[1 - side] / (t[0] + t[1]);
        task->by_c[k + side] = half[side] * share * share * (task->u[cells[0]] - task->u[cells[1]]);
    }
}

static void weigh_boundary_face(const mf_mesh *mesh, const mf_flux_task *task, mf_index face)
{
    size_t k = 2 * (size_t)face;
    if (!task->diffusion->fixed[face - mesh->n_interior_faces]) {
        task->weight[k + 1] = 1;
        return;
    }
    mf_index cell = mesh->face_cells[face][0];
    double half = half_transmissibility(mesh, task->diffusion, face, cell);
    task->weight[k] = mf_factor_of(task->diffusion, cell) * half;
    task->weight[k + 1] = -task->weight[k];
    if (task->u)
        task->by_c[k] = half * (task->u[cell] - task->u[mf_boundary_point(mesh, face)]);
}

void mf_tpfa_weights(const mf_mesh *mesh, const mf_flux_task *task)
{
#pragma omp parallel for
    for (mf_index f = 0; f < mesh->n_interior_faces; f++)
        weigh_interior_face(mesh, task, f);
    for (mf_index f = mesh->n_interior_faces; f < mesh->n_faces; f++)
        weigh_boundary_face(mesh, task, f);
}
