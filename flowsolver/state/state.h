/* The unknowns at each point, and the terms of the balances that follow from them. The points are
 * the mesh's cells and then the model's streams. There are n_x = nC + 1 balances: one for each
 * component, then one for energy. */
#ifndef MF_STATE_H
#define MF_STATE_H

#include "flowsolver/model/model.h"
#include "protocol/control/control.h"
#include "protocol/flash/batch.h"

/* A linearised quantity is n_x + 2 numbers: q(X + dX) = value + offset + slope . dX, once the local
 * unknowns have taken their Newton step. Offset and slopes obey the same chain rule. */
enum { MF_AT_VALUE, MF_AT_CORRECTION, MF_AT_DERIVATIVE };

enum { MF_TERM_T, MF_TERM_RHO, MF_TERM_KAPPA, MF_TERM_STORES };

/* What the last flash was asked. Workers always give the same answer to it, so this stands for the
 * whole state in a fraction of the room. */
typedef struct {
    double *rows; /* for each point: X, the Y to start from, and the T to hold or 0 */
    int width;
    mf_flash_options flash; /* for the cells */
    mf_specification specification;
} mf_question;

static inline int mf_question_width(const mf_fluid_info *fluid)
{
    return (fluid->n_components + 1) + fluid->n_y + 1;
}

typedef struct {
    int n_x, n_y, n_phases;
    int width, n_terms;    /* numbers in a linearised quantity, and such quantities at a point */
    bool heavy, capillary; /* whether the phases have loads, and excess pressures */
    int marker;            /* see roles.h */
    bool rounded;          /* whether the flash's slopes and offsets are cut to single precision */
    mf_index n_cells, n_points;
    double *X;                /* n_x a point */
    double *Y;                /* n_y a point; the first is NaN until there has been a flash */
    double *Y_step;           /* for each entry of Y, dY0 and then its n_x slopes */
    double *terms;            /* read them through the functions below */
    double *local_residual;   /* the norm of F at each point */
    unsigned char *phases;    /* a bit for each phase that is present */
    double *overpressure;     /* Pa: of each injected stream, above its cell */
    double *local_iterations; /* at each point, since they were last cleared */
    mf_question question;
} mf_state;

/* Cells get their initial state, and streams their own: p, z, and T or h. All lack Y. */
void mf_state_init(mf_state *state, const mf_model *model);
void mf_state_free(mf_state *state);
void mf_clear_local_iterations(mf_state *state);

static inline double *mf_X(const mf_state *state, mf_index point)
{
    return state->X + (size_t)point * (size_t)state->n_x;
}

static inline double *mf_Y(const mf_state *state, mf_index point)
{
    return state->Y + (size_t)point * (size_t)state->n_y;
}

static inline double *mf_Y_step(const mf_state *state, mf_index point, int entry)
{
    return state->Y_step + ((size_t)point * state->n_y + entry) * (size_t)(state->n_x + 1);
}

/* T [K], the mixture's density [mol/m3] or the wet rock's conductivity [W/(m K)]. */
static inline double *mf_term(const mf_state *state, mf_index point, int term)
{
    return state->terms + ((size_t)point * state->n_terms + term) * (size_t)state->width;
}

/* The gas's share of a stream's mass. It has the place that a cell has for its conductivity. */
static inline double *mf_steam_fraction(const mf_state *state, mf_index point)
{
    return mf_term(state, point, MF_TERM_KAPPA);
}

/* What a cell holds: mol or J. */
static inline double *mf_store(const mf_state *state, mf_index cell, int balance)
{
    return mf_term(state, cell, MF_TERM_STORES + balance);
}

static inline double *mf_saturation(const mf_state *state, mf_index point, int phase)
{
    return mf_store(state, point, state->n_x + phase);
}

/* rho k_r / mu of a phase, times x_i or h. A phase's balances follow one another. */
static inline double *mf_carried(const mf_state *state, mf_index point, int phase, int balance)
{
    return mf_saturation(state, point, state->n_phases + phase * state->n_x + balance);
}

/* s rho g of a phase, Pa/m. Only in a heavy state. */
static inline double *mf_load(const mf_state *state, mf_index point, int phase)
{
    return mf_carried(state, point, state->n_phases, phase);
}

/* A phase's pressure less p, Pa. Only in a capillary state. */
static inline double *mf_excess_pressure(const mf_state *state, mf_index point, int phase)
{
    return mf_load(state, point, (state->heavy ? state->n_phases : 0) + phase);
}

/* Sets the point's `phases` from its saturations. */
static inline void mf_note_phases(mf_state *state, mf_index point)
{
    unsigned present = 0;
    for (int phase = 0; phase < state->n_phases; phase++)
        present |= (unsigned)(mf_saturation(state, point, phase)[MF_AT_VALUE] > 0) << phase;
    state->phases[point] = (unsigned char)present;
}

static inline bool mf_has_several_phases(const mf_state *state, mf_index point)
{
    return (state->phases[point] & (state->phases[point] - 1)) != 0;
}

/* Adds a phase's rho k_r / mu, linearised, to `mobility`. These three count in kg if they are given
 * the components' `molar_mass`, and in mol if that is NULL. */
void mf_add_phase_mobility(const mf_state *state, mf_index point, int phase,
                           const double *molar_mass, double *mobility);
/* Its sum over the phases. */
void mf_total_mobility(const mf_state *state, mf_index point, const double *molar_mass,
                       double *mobility);
/* The Darcy flux [m3 Pa] that takes `rate` out of a point, linearised; 0 if nothing can move. */
void mf_drive_for_rate(const mf_state *state, mf_index point, double rate, const double *molar_mass,
                       double *drive);

/* dh/dp of a stream that is held at the temperature or the enthalpy of `fluid`. */
double mf_injected_h_by_p(const mf_state *state, mf_index point, const mf_fluid_state *fluid);

/* The overall mole fraction of any component, the first included. */
static inline double mf_overall_fraction(const mf_state *state, mf_index point, int component)
{
    const double *X = mf_X(state, point);
    if (component > 0)
        return X[MF_X_Z + component - 1];
    double rest = 1;
    for (int j = MF_X_Z; j < state->n_x; j++)
        rest -= X[j];
    return rest;
}

/* Adds "cell 7 at (1, 2) m" or the like, with its p, h and z, to the text in `buffer`. */
void mf_describe_point(const mf_state *state, const mf_model *model, mf_index point, char *buffer,
                       size_t size);

#endif
