/* Discrete fluxes of -c K grad u, for a tensor K and a scalar c in each cell:
 *
 *     flux over face f, out of its first cell = sum_k weight[k] u[point[k]],
 *                                               k in [stencil.start[f], stencil.start[f + 1]).
 *
 * A point below n_cells is a cell. Point n_cells + b is boundary face n_interior_faces + b: there u
 * is the value on the face if that is fixed, and else the whole flux out through it. The weights
 * of the cells and fixed faces in a stencil sum to 0, so a constant may be taken off their u. */
#ifndef MF_FLUX_H
#define MF_FLUX_H

#include "flowsolver/grid/grid.h"

/* MF_LAYERED_MPFA leaves out the points that have no weight in level layers of upright cells. */
typedef enum { MF_MPFA, MF_TPFA, MF_LAYERED_MPFA } mf_scheme;

/* Symmetric and positive semi-definite; only the leading dimension x dimension part counts. */
typedef struct {
    double entry[3][3];
} mf_tensor;

/* The scheme with the fewest points that has the fluxes of MF_MPFA, both for these tensors and for
 * the identity. */
mf_scheme mf_cheapest_mpfa(const mf_mesh *mesh, const mf_tensor *K);

/* The geometry of a scheme on a mesh, which must outlive it. Darcy's and Fourier's fluxes share it.
 */
typedef struct mf_discretisation mf_discretisation;

mf_discretisation *mf_discretisation_new(const mf_mesh *mesh, mf_scheme scheme);
void mf_discretisation_free(mf_discretisation *discretisation);

/* Each face's points, ascending. They depend on the mesh and the scheme alone. */
const mf_adjacency *mf_stencil(const mf_discretisation *discretisation);

typedef struct {
    const mf_tensor *K; /* for each cell, or NULL for the identity */
    const double *c;    /* for each cell, or NULL for 1; may be 0 */
    const bool *fixed;  /* for each boundary face */
} mf_diffusion;

/* Fills `weight`, which is as long as the stencil's items. With `u`, given for every point, it also
 * fills `by_c`, as long: the exact derivative of the face's flux by c in cell point[k], and 0 for
 * boundary points. Allocates nothing. Fails, naming the place, where a local system is singular. */
bool mf_flux_weights(mf_discretisation *discretisation, const mf_diffusion *diffusion,
                     const double *u, double *weight, double *by_c, mf_error *error);

#endif
