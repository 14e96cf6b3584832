/* Each phase's Darcy flux without its mobility: that of p, plus what capillarity and gravity add.
 */
#ifndef MF_POTENTIALS_H
#define MF_POTENTIALS_H

#include "flowsolver/equations/balances.h"
#include "flowsolver/equations/gradient_flux.h"
#include "flowsolver/equations/one_fluid.h"

/* Of one phase over one connection, out of its first cell. */
typedef struct {
    double flux;            /* m3 Pa */
    double specific_weight; /* rho g on the connection, Pa/m */
    /* m4: the flux's derivative by either side's s rho g through that mean, which adds to the
     * side's own gravity coefficient. */
    double by_side_weight;
    bool is_corrected; /* by one_fluid.h */
} mf_phase_flux;

typedef struct {
    mf_gradient_flux of_p; /* -K grad p, m3 Pa */
    /* For each boundary connection with a fixed rate: its outward flux, a dual in its cell. */
    double *boundary_flux;
    double *gravity_coefficient; /* m4, for each item of the stencil; NULL without gravity */
    /* n_phases for each connection. NULL with neither gravity nor capillarity, where all phases
     * have the flux of p. */
    mf_phase_flux *of_phase;
} mf_potentials;

/* Free the result whether or not this succeeds. */
bool mf_potentials_init(mf_potentials *potentials, mf_discretisation *discretisation,
                        const mf_model *model, const mf_state *state, mf_error *error);
void mf_potentials_free(mf_potentials *potentials);

void mf_potentials_update(mf_potentials *potentials, const mf_model *model, const mf_state *state);

/* Of a connection that has a state on both sides. */
mf_two_sides mf_sides_of(const mf_potentials *potentials, const mf_model *model,
                         mf_index connection);

/* How a phase's flux depends on the cell at `item` of the stencil other than through its p, into
 * the derivatives of `flux`. False if it does not. */
MF_INLINE bool mf_phase_flux_derivatives(mf_dual flux, const mf_potentials *potentials,
                                         const mf_state *state, const mf_phase_flux *over,
                                         int phase, mf_index item, mf_index cell, bool is_beside)
{
    double by_weight = !state->gravity ? 0
                                       : potentials->gravity_coefficient[item] +
                                             (is_beside ? over->by_side_weight : 0);
    double by_pressure = state->capillary ? potentials->of_p.transmissibility[item] : 0;
    if (by_weight == 0 && by_pressure == 0)
        return false;
    mf_dual_constant(flux, 0);
    if (by_weight != 0) {
        mf_dual_add(flux, by_weight, mf_specific_weight(state, cell, phase));
        mf_dual_add(flux, -by_weight * over->specific_weight, mf_presence(state, cell, phase));
    }
    if (by_pressure != 0)
        mf_dual_add(flux, by_pressure, mf_relative_pressure(state, cell, phase));
    return true;
}

#endif
