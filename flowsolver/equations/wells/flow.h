/* A well's pressure and flows, as a function of the state of its cells. The pressure is no unknown
 * of Newton's method, so each perforation's flow depends on all the well's cells. */
#ifndef MF_WELL_FLOW_H
#define MF_WELL_FLOW_H

#include "flowsolver/state/state.h"

/* What holds the well. The numbers are those of wells.csv. */
typedef enum { MF_WELL_SHUT, MF_WELL_AT_RATE, MF_WELL_AT_PRESSURE } mf_well_mode;

/* Its arrays are linearised over the well: a value, an offset, and n_x slopes for the cell of each
 * perforation in turn. Those "for each perforation" have one such quantity after another. */
typedef struct {
    const mf_well *well;
    const mf_model *model;
    const mf_state *state;
    size_t width; /* of such a quantity */

    mf_well_mode mode;
    double *pressure; /* Pa, at the reference elevation */
    /* For each perforation: */
    double *balanced;    /* Pa: the well's pressure at which it would be at rest */
    double *conductance; /* WI times the mobility, in the rate's unit per Pa */
    double *drive;       /* Pa that push fluid the way the well works; 0 if it is closed */

    /* Of an injector: */
    double *enthalpy;   /* J/mol */
    double stream_step; /* Pa: from its stream's pressure to the well's at that place */
} mf_well_flow;

/* The state's terms must be evaluated. */
mf_well_flow mf_well_flow_solve(const mf_well *well, const mf_model *model, const mf_state *state);
/* From the conductances and the balanced pressures to the mode, the pressure and the drives. */
void mf_well_flow_settle(mf_well_flow *flow);
void mf_well_flow_free(mf_well_flow *flow);

/* What a perforation adds to a balance of its cell [mol/s or W], linearised over the well. */
void mf_perforation_inflow(const mf_well_flow *flow, size_t perforation, int balance,
                           double *inflow);

static inline double *mf_of_perforation(const mf_well_flow *flow, double *array, size_t perforation)
{
    return array + perforation * flow->width;
}

/* Adds `factor` times a quantity that is linearised in the perforation's cell to one over the well.
 */
static inline void mf_add_of_cell(const mf_well_flow *flow, double *sum, double factor,
                                  const double *of_cell, size_t perforation)
{
    size_t n_x = (size_t)flow->state->n_x;
    sum[MF_AT_VALUE] += factor * of_cell[MF_AT_VALUE];
    sum[MF_AT_CORRECTION] += factor * of_cell[MF_AT_CORRECTION];
    for (size_t j = 0; j < n_x; j++)
        sum[MF_AT_DERIVATIVE + perforation * n_x + j] += factor * of_cell[MF_AT_DERIVATIVE + j];
}

#endif
