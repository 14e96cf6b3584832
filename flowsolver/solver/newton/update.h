/* A Newton step of the cells' unknowns. */
#ifndef MF_UPDATE_H
#define MF_UPDATE_H

#include "flowsolver/state/state.h"

/* Arrays are laid out as the state's, for its cells. */
typedef struct {
    double *X, *Y, *T;     /* where the step starts */
    unsigned char *phases; /* likewise */
    double *dX, *dY, *dT;  /* the linear solver writes dX */
    mf_index *cells;       /* room for a list of those to flash */
} mf_update;

/* Above 300 J/(mol K) a cell is boiling, and h is no measure of its T. */
static inline bool mf_is_warmed_by_h(double T_by_h)
{
    return 300 * T_by_h > 1;
}

static inline double mf_clamp(double value, double low, double high)
{
    if (value < low)
        return low;
    return value > high ? high : value;
}

void mf_update_init(mf_update *update, const mf_state *state);
void mf_update_free(mf_update *update);

/* Notes the state as the start, and completes dX with dY = dY0 + dY/dX dX, and likewise dT. */
void mf_update_expand(mf_update *update, const mf_state *state);

/* Into the simplex: z_2 .. z_nC are not negative and leave z_1 so. */
void mf_project_fractions(double *X, int n_x);

/* Sets X, Y and T to the start plus `length` times the step, with fractions projected into their
 * bounds. No saturation or phase fraction in Y moves by more than `chop`. */
void mf_update_apply(const mf_update *update, double length, double chop,
                     const mf_fluid_info *fluid, mf_state *state);

#endif
