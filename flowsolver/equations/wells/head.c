/* Above each perforation, a producer holds what that one and all below it would give at equal
 * drawdowns, with no slip between the phases:
 *
 *     rho g = (sum WI m) / (sum WI m / (rho_phase g)),    m = rho_phase k_r / mu by mass,
 *
 * summed over those perforations and their phases. Weights that followed the actual flows would be
 * undefined as the well shuts. */
#include "flowsolver/equations/wells/head.h"

#include <math.h>

#include "protocol/base/memory.h"

enum { MAX_WIDTH = MF_AT_DERIVATIVE + MF_MAX_X };

void mf_specific_weight(const mf_state *state, mf_index point, double *weight)
{
    for (int d = 0; d < state->width; d++) {
        weight[d] = 0;
        for (int phase = 0; state->heavy && phase < state->n_phases; phase++)
            weight[d] += mf_load(state, point, phase)[d];
    }
}

/* Adds a perforation's terms to the two sums. */
static void admit(const mf_well_flow *flow, size_t k, double *mass, double *volume)
{
    const mf_state *state = flow->state;
    const mf_perforation *at = &flow->well->perforations[k];
    for (int phase = 0; phase < state->n_phases; phase++) {
        const double *s = mf_saturation(state, at->cell, phase);
        const double *load = mf_load(state, at->cell, phase);
        double m[MAX_WIDTH] = {0}, v[MAX_WIDTH] = {0};
        if (!(load[MF_AT_VALUE] > 0))
            continue;
        mf_add_phase_mobility(state, at->cell, phase, flow->model->fluid->molar_mass, m);
        v[0] = m[0] * s[0] / load[0];
        for (int d = MF_AT_CORRECTION; d < state->width; d++)
            v[d] = (m[d] * s[0] + m[0] * s[d] - v[0] * load[d]) / load[0];
        mf_add_of_cell(flow, mass, at->index, m, k);
        mf_add_of_cell(flow, volume, at->index, v, k);
    }
}

/* Where nothing can flow in, the well holds what the cell does. */
static void weigh(const mf_well_flow *flow, size_t k, const double *mass, const double *volume,
                  double *weight)
{
    bool flows = volume[0] > 0;
    weight[0] = flows ? mass[0] / volume[0] : 0;
    for (size_t d = MF_AT_CORRECTION; d < flow->width; d++)
        weight[d] = flows ? (mass[d] - weight[0] * volume[d]) / volume[0] : 0;
    if (flows)
        return;
    double of_cell[MAX_WIDTH] = {0};
    mf_specific_weight(flow->state, flow->well->perforations[k].cell, of_cell);
    mf_add_of_cell(flow, weight, 1, of_cell, k);
}

void mf_subtract_produced_head(mf_well_flow *flow)
{
    const mf_well *well = flow->well;
    size_t width = flow->width, n = well->n_perforations;
    double *mass = mf_alloc(5 * width, sizeof *mass), *volume = mass + width;
    double *weight = volume + width;
    /* How far the pressure has fallen since the lowest perforation. */
    double *here = weight + width, *at_reference = here + width;
    for (size_t k = n; k-- > 0;) {
        double bottom = well->perforations[k].elevation;
        double length = k > 0 ? well->perforations[k - 1].elevation - bottom : 0;
        double below_reference = well->reference_elevation - bottom;
        if (k > 0)
            below_reference = fmin(below_reference, length);
        if (k < n - 1)
            below_reference = fmax(below_reference, 0);
        admit(flow, k, mass, volume);
        weigh(flow, k, mass, volume, weight);
        for (size_t d = 0; d < width; d++) {
            mf_of_perforation(flow, flow->balanced, k)[d] += here[d];
            here[d] += length * weight[d];
            at_reference[d] += below_reference * weight[d];
        }
    }
    for (size_t k = 0; k < n; k++)
        for (size_t d = 0; d < width; d++)
            mf_of_perforation(flow, flow->balanced, k)[d] -= at_reference[d];
    free(mass);
}
