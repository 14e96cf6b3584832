/* Each phase's own Darcy flux: that of p, plus what capillarity and gravity add. */
#ifndef MF_PHASE_FLUXES_H
#define MF_PHASE_FLUXES_H

#include "flowsolver/equations/diffusion.h"

/* Of one phase over one face, out of the face's first cell. */
typedef struct {
    double flux;            /* m3 Pa */
    double specific_weight; /* rho g at the face, Pa/m */
    double face_lever;      /* what the face's own two points add to their levers, m4 */
} mf_phase_flux;

/* Zeroed, where there is neither gravity nor capillarity, all phases have the flux of p. */
typedef struct {
    double *lever;          /* m4, for each item of the stencil; NULL without gravity */
    mf_phase_flux *of_face; /* n_phases for each face */
} mf_phase_fluxes;

void mf_phase_fluxes_init(mf_phase_fluxes *phases, const mf_face_fluxes *fluxes,
                          const mf_model *model, const mf_state *state);
void mf_phase_fluxes_free(mf_phase_fluxes *phases);

/* After the face fluxes are updated. */
void mf_phase_fluxes_update(mf_phase_fluxes *phases, const mf_face_fluxes *fluxes,
                            const mf_model *model, const mf_state *state);

/* What the cell at `item` of a face's stencil adds to the phase's flux beyond its p: an offset and
 * then n slopes, into `change`. False if that is nothing. */
static inline bool mf_phase_flux_change(const mf_phase_fluxes *phases, const mf_face_fluxes *fluxes,
                                        const mf_state *state, const mf_phase_flux *over,
                                        mf_index item, bool beside_face, int phase, double *change,
                                        int n)
{
    mf_index cell = fluxes->stencil->item[item];
    double lever = phases->lever ? phases->lever[item] + (beside_face ? over->face_lever : 0) : 0;
    double conductance = state->capillary ? fluxes->darcy.weight[item] : 0;
    if (lever == 0 && conductance == 0)
        return false;
    const double *s = mf_saturation(state, cell, phase) + MF_AT_CORRECTION;
    const double *load = mf_load(state, cell, phase) + MF_AT_CORRECTION;
    const double *excess = mf_excess_pressure(state, cell, phase) + MF_AT_CORRECTION;
    for (int d = 0; d <= n; d++)
        change[d] = (lever != 0 ? lever * (load[d] - over->specific_weight * s[d]) : 0) +
                    (conductance != 0 ? conductance * excess[d] : 0);
    return true;
}

#endif
