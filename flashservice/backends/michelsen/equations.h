/* One cell, and the equations of the phases that it has. */
#ifndef MF_MICHELSEN_EQUATIONS_H
#define MF_MICHELSEN_EQUATIONS_H

#include "flashservice/backends/michelsen/model.h"
#include "flashservice/cubic/eos.h"

enum { MF_LIQUID, MF_GAS };

/* The continuous rows of Y, which are all but the regime; and those together with X. */
enum { MF_SMOOTH_ROWS = MF_AT_LN_K + MF_NC, MF_VARIABLES = MF_SMOOTH_ROWS + MF_NC + 1 };

/* Y. Both phase fractions are kept, so that a trace of either has all its digits. */
typedef struct {
    double T, y[2], ln_K[MF_NC];
    mf_regime regime;
} mf_michelsen_state;

typedef struct {
    const mf_mixture *mixture;
    double p, h, z[MF_NC];
    bool hold_T; /* then h follows from the phases */
    mf_michelsen_state Y;
    int iterations;

    /* From mf_michelsen_evaluate. A lone phase is phases[0], whatever its name. */
    mf_conditions at;
    mf_phase phases[2];
    double K[MF_NC], inverse_t[MF_NC], inverse_sum[2]; /* the terms of equations.c */
    double F[MF_SMOOTH_ROWS], norm;
    bool differentiated;
} mf_michelsen_cell;

/* The differentials of F and of the phases for a given dY and dX. */
typedef struct {
    double F[MF_SMOOTH_ROWS], x[2][MF_NC], h[2];
} mf_michelsen_response;

/* J_Y, then F, then J_X. */
typedef struct {
    double entry[MF_SMOOTH_ROWS][MF_VARIABLES + 1];
} mf_michelsen_system;

MF_INLINE int mf_smooth_rows(const mf_michelsen_cell *cell)
{
    return MF_AT_LN_K + mf_nc(cell->mixture);
}

MF_INLINE int mf_phases_present(const mf_michelsen_cell *cell)
{
    return cell->Y.regime == MF_ONE_PHASE ? 1 : 2;
}

/* The phase that makes up most of the cell, or all of it. */
MF_INLINE int mf_major_phase(const mf_michelsen_cell *cell)
{
    return cell->Y.y[MF_GAS] > 0.5 ? MF_GAS : MF_LIQUID;
}

/* The phases and F at Y. */
void mf_michelsen_evaluate(mf_michelsen_cell *cell) MF_KERNEL(mf_michelsen_evaluate);
/* The phases' derivatives, unless the cell has them. */
void mf_michelsen_differentiate(mf_michelsen_cell *cell) MF_KERNEL(mf_michelsen_differentiate);

/* `dY` has the smooth rows. Follows mf_michelsen_differentiate. */
void mf_michelsen_respond(mf_michelsen_response *d, const mf_michelsen_cell *cell, const double *dY,
                          const double *dX) MF_KERNEL(mf_michelsen_respond);

/* J_Y and `sides` columns after it: 1 for F alone, or 1 + nX. */
void mf_michelsen_assemble(mf_michelsen_system *system, mf_michelsen_cell *cell, int sides)
    MF_KERNEL(mf_michelsen_assemble);
/* Multiplies those columns by the inverse of J_Y. */
void mf_michelsen_solve(mf_michelsen_system *system, const mf_michelsen_cell *cell, int sides)
    MF_KERNEL(mf_michelsen_solve);

#endif
