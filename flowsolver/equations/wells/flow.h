/* A well's bottom-hole pressure and flows, as a function of the state of its cells. The pressure is
 * no unknown of Newton's method, so each perforation's flow depends on all the well's cells. */
#ifndef MF_WELL_FLOW_H
#define MF_WELL_FLOW_H

#include "flowsolver/state/state.h"

/* The control that holds the well. The numbers are those of wells.csv. */
typedef enum { MF_WELL_SHUT, MF_WELL_AT_RATE, MF_WELL_AT_PRESSURE } mf_well_mode;

/* The variables of its duals are the X of each perforation's cell in turn, and last the pressure of
 * an injector's injection state. */
typedef struct {
    const mf_well *well;
    const mf_model *model;
    const mf_state *state;
    int width; /* of a dual */

    mf_well_mode mode;
    mf_dual bottom_hole_pressure; /* Pa, at the reference elevation */
    /* Each is the first of a dual for each perforation: */
    mf_dual static_pressure; /* Pa: the bottom-hole pressure at which it would not flow */
    mf_dual productivity;    /* WI times the mobility, in the rate's unit per Pa */
    mf_dual drawdown;        /* Pa, positive the way the well works; 0 if it is closed */

    /* Of an injector: */
    mf_dual enthalpy;      /* J/mol */
    double injection_step; /* Pa: from its injection state's pressure to the well's at that place */
} mf_well_flow;

/* The state must be evaluated. */
mf_well_flow mf_well_flow_solve(const mf_well *well, const mf_model *model, const mf_state *state);
/* From the productivities and static pressures to the mode, the bottom-hole pressure and the
 * drawdowns. */
void mf_well_flow_apply_control(mf_well_flow *flow);
void mf_well_flow_free(mf_well_flow *flow);

/* What a perforation adds to a balance of its cell [mol/s or W]. */
void mf_perforation_inflow(mf_dual inflow, const mf_well_flow *flow, size_t perforation,
                           int balance);

/* The first of `count` of the well's duals, all 0. The caller frees its `at`. */
mf_dual mf_well_duals_new(const mf_well_flow *flow, size_t count);

/* Where a perforation's cell has its variables among the well's. */
static inline int mf_first_variable(const mf_well_flow *flow, size_t perforation)
{
    return (int)perforation * flow->state->n_x;
}

static inline double mf_value_at(mf_dual first, size_t perforation)
{
    return mf_dual_value(mf_dual_nth(first, perforation));
}

/* dh/dp of an injection state that is held at the temperature or the enthalpy of `fluid`. */
double mf_injected_h_by_p(const mf_state *state, mf_index point, const mf_fluid_state *fluid);

#endif
