/* One step in time as Newton's method sees it: the balances
 *
 *     (accumulation - old accumulation) / implicit_dt + outflows - sources = 0,
 *
 * with the system's old accumulation, and how well they are to be solved. */
#ifndef MF_IMPLICIT_STEP_H
#define MF_IMPLICIT_STEP_H

#include "flowsolver/equations/material_balance.h"

typedef enum {
    MF_SOLVE_FULLY,     /* its residual is lost, so it must be small */
    MF_SOLVE_TO_REPORT, /* from here on the next step makes up for its residual */
    MF_SOLVE_IN_PASSING,
    MF_SOLVE_TOWARDS_STEADY
} mf_rigour;

typedef struct {
    double time, dt, implicit_dt; /* s: where it starts, its length, and that in the formula */
    double order;                 /* of accuracy: 1, 2 or a blend */
    double repaid;                /* the share of earlier steps' residuals that it makes up for */
    mf_material_balance totals;   /* as they go with the old accumulation */
    mf_rigour rigour;
    const double *guess; /* a change of each cell's X to start with, or NULL */
    bool may_give_up;    /* before the limit on iterations, since a shorter step will do */
} mf_implicit_step;

#endif
