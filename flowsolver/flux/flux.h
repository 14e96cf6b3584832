/* Transmissibilities for the flux -c K grad u, with a tensor K and a scalar c in each cell. The
 * flux over connection f, out of its first cell, is
 *
 *     sum_k transmissibility[k] u[point[k]],    stencil.start[f] <= k < stencil.start[f + 1].
 *
 * A point below n_cells is a cell. Point n_cells + b is boundary connection b. There u is the value
 * on the boundary under a Dirichlet condition, and the whole outward flux under a Neumann one. The
 * transmissibilities of a stencil's cells and Dirichlet points sum to 0, so a constant may be
 * subtracted from their u. */
#ifndef MF_FLUX_H
#define MF_FLUX_H

#include "flowsolver/grid/grid.h"

/* MF_LAYERED_MPFA is MPFA on horizontal layers of vertical prisms, without the points whose
 * transmissibility is 0 there. A grid without vertices always has two-point fluxes. */
typedef enum { MF_MPFA, MF_TPFA, MF_LAYERED_MPFA } mf_scheme;

/* Symmetric and positive semi-definite; only the leading dimension x dimension part counts. */
typedef struct {
    double entry[3][3];
} mf_tensor;

/* The scheme with the fewest points that has the fluxes of MF_MPFA, both for these tensors and for
 * the identity. */
mf_scheme mf_cheapest_mpfa(const mf_grid *grid, const mf_tensor *K);

/* Sets `marked` for each cell that enters the fluxes of a cell whose `part` is `rank`. */
void mf_mark_stencil_cells(const mf_grid *grid, mf_scheme scheme, const int *part, int rank,
                           bool *marked);

/* The stencils of a scheme on a grid, which must outlive it. All fluxes share it. */
typedef struct mf_discretisation mf_discretisation;

mf_discretisation *mf_discretisation_new(const mf_grid *grid, mf_scheme scheme);
void mf_discretisation_free(mf_discretisation *discretisation);

/* Each connection's points, ascending. They depend on the grid and the scheme alone. */
const mf_adjacency *mf_stencil(const mf_discretisation *discretisation);

typedef struct {
    const mf_tensor *K; /* for each cell, or NULL for the identity */
    const double *c;    /* for each cell, or NULL for 1; may be 0 */
    const bool *fixed;  /* for each boundary connection: Dirichlet, or else Neumann */
} mf_flux_coefficient;

/* Fills `transmissibility`, which is as long as the stencil's items. With `u`, given for every
 * point, it also fills `by_c`, as long: the exact derivative of the connection's flux by c in cell
 * point[k], and 0 for boundary points. Allocates nothing. Fails, naming the place, where one of
 * MPFA's local systems is singular. */
bool mf_transmissibilities(mf_discretisation *discretisation,
                           const mf_flux_coefficient *coefficient, const double *u,
                           double *transmissibility, double *by_c, mf_error *error);

#endif
