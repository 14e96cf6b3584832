/* The implementations of flux.h: each scheme builds its stencil and fills its
 * transmissibilities. */
#ifndef MF_SCHEMES_H
#define MF_SCHEMES_H

#include "flowsolver/flux/flux.h"

/* The arguments of mf_transmissibilities. `u` and `by_c` are both given or both NULL. */
typedef struct {
    const mf_flux_coefficient *coefficient;
    const double *u;
    double *transmissibility, *by_c;
} mf_flux_task;

static inline const mf_tensor *mf_tensor_of(const mf_flux_coefficient *coefficient, mf_index cell)
{
    static const mf_tensor identity = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    return coefficient->K ? &coefficient->K[cell] : &identity;
}

static inline double mf_factor_of(const mf_flux_coefficient *coefficient, mf_index cell)
{
    return coefficient->c ? coefficient->c[cell] : 1;
}

static inline mf_index mf_boundary_point(const mf_grid *grid, mf_index connection)
{
    return grid->n_cells + connection - grid->n_interior;
}

/* The schemes add to `transmissibility` and `by_c`, which must be zeroed. */

mf_adjacency mf_tpfa_stencil(const mf_grid *grid);
void mf_tpfa_transmissibilities(const mf_grid *grid, const mf_flux_task *task);

typedef struct mf_mpfa mf_mpfa;

/* The caller owns the stencil, which must outlive the result. */
mf_mpfa *mf_mpfa_new(const mf_grid *grid, bool layered, mf_adjacency *stencil);
void mf_mpfa_free(mf_mpfa *mpfa);
bool mf_mpfa_transmissibilities(mf_mpfa *mpfa, const mf_flux_task *task, mf_error *error);

#endif
