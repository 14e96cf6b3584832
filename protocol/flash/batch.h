/* A batch of flash requests and their results: each cell's part of the Schur complement.
 *
 * With X = (p, h, z_2 .. z_nC), local unknowns Y and local equations F(X, Y) = 0,
 *
 *     dY = dY0 + dY/dX dX,    dY0 = -J_Y^-1 F,    dY/dX = -J_Y^-1 J_X,
 *
 * and each property q(X, Y) comes as its value, its total derivative q_X + q_Y dY/dX ("slope" on
 * the wire) and its local Newton correction q_Y dY0 ("offset"). The blocks are always those of the
 * ph system, at the Y and h that are returned.
 *
 * Every array holds one row after another, and a row holds one number for each of the batch's
 * cells: entry (row, cell) is array[row * count + cell]. SI and molar units. */
#ifndef MF_BATCH_H
#define MF_BATCH_H

#include <stddef.h>

#include "protocol/flash/fluid_info.h"

typedef enum {
    /* The request. */
    MF_STATE, /* X: nX rows */
    MF_HOLD,  /* optional, 1 row: where above 0, the T of a pT flash, which ignores h in X */
    MF_START, /* optional, nY rows: Y to start from; a cell whose first row is NaN starts cold */
    /* The result: MF_OUTCOME always, the others when wanted. */
    MF_OUTCOME,      /* the rows of mf_outcome_row */
    MF_Y,            /* nY rows */
    MF_Y_DERIVATIVE, /* dY_i/dX_j in row i * nX + j */
    MF_Y_CORRECTION, /* dY0, the local Newton correction: nY rows */
    MF_VALUE,        /* the property rows below */
    MF_DERIVATIVE,   /* dq/dX_j in row q * nX + j */
    MF_CORRECTION,   /* q_Y dY0 for each property row */
    MF_F,            /* nY rows */
    MF_J_X,          /* dF_i/dX_j in row i * nX + j */
    MF_J_Y,          /* dF_i/dY_j in row i * nY + j */
    MF_ARRAYS
} mf_array;

#define MF_WANT(array) (1U << (array))

enum { MF_X_P, MF_X_H, MF_X_Z }; /* z_2 is entry MF_X_Z */

typedef enum {
    MF_OUTCOME_STATUS,     /* an mf_cell_status */
    MF_OUTCOME_ITERATIONS, /* of the local solver, restarts included */
    MF_OUTCOME_RESIDUAL,   /* the Euclidean norm of F, which is dimensionless */
    MF_OUTCOME_H,          /* the result of a pT flash; for ph, the h in X */
    MF_OUTCOME_ROWS
} mf_outcome_row;

/* Up to MF_CELL_UNCONVERGED, all of a cell's numbers are finite and can be used. */
typedef enum {
    MF_CELL_OK,
    MF_CELL_UNCONVERGED,  /* linearised at the warm start, if any, or else at the best Y */
    MF_CELL_BAD_STATE,    /* not finite, p <= 0, or fractions outside [0, 1] */
    MF_CELL_OUT_OF_RANGE, /* outside the fluid's valid range */
    MF_CELL_FAILED,       /* no usable blocks */
    MF_CELL_STATUSES
} mf_cell_status;

/* Property row 0 is T [K]; then each phase has 5 + nC rows. An absent phase has a saturation of 0,
 * a positive density and viscosity, and finite numbers elsewhere. */
enum { MF_ROW_T };
typedef enum {
    MF_PHASE_S,     /* saturation */
    MF_PHASE_RHO,   /* mol/m3 */
    MF_PHASE_H,     /* J/mol */
    MF_PHASE_MU,    /* Pa s */
    MF_PHASE_KAPPA, /* W/(m K) */
    MF_PHASE_X      /* mole fractions, which sum to 1: component i is MF_PHASE_X + i */
} mf_phase_property;

static inline int mf_phase_row(int n_components, int phase, int property)
{
    return 1 + phase * (MF_PHASE_X + n_components) + property;
}

/* Which local solver, where a backend has a choice and the fluid does not make it. */
typedef enum { MF_METHOD_FAST, MF_METHOD_PAPER } mf_method;

typedef struct {
    double tolerance;    /* on the norm of F */
    int iteration_limit; /* for each attempt; 0 only linearises at MF_START, if a cell has one */
    mf_method method;
} mf_flash_options;

/* A view: it owns nothing. Arrays that were not given or are not wanted are NULL. */
typedef struct {
    size_t count;
    double *array[MF_ARRAYS];
} mf_batch;

/* Whether the batch wants anything that takes derivatives. */
static inline bool mf_wants_derivatives(const mf_batch *batch)
{
    double *const *array = batch->array;
    return array[MF_Y_DERIVATIVE] || array[MF_Y_CORRECTION] || array[MF_DERIVATIVE] ||
           array[MF_CORRECTION] || array[MF_J_X] || array[MF_J_Y];
}

size_t mf_array_rows(const mf_fluid_info *fluid, mf_array array);

/* As on the wire, and in messages to users. NULL-terminated. */
extern const char *const mf_array_names[];
extern const char *const mf_method_names[];
extern const char *const mf_cell_status_names[];

#endif
