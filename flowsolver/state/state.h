/* The unknowns at each point, and the fluid's properties that follow from them. The points are the
 * grid's cells and then the model's boundary states. The primary variables X = (p, h, z_2 .. z_nC)
 * are as many as the balances, n_x: one for each component, then one for energy. */
#ifndef MF_STATE_H
#define MF_STATE_H

#include "flowsolver/base/dual.h"
#include "flowsolver/model/model.h"
#include "protocol/control/control.h"
#include "protocol/flash/batch.h"

/* The last flash request. Workers always answer it with the same bits, so a checkpoint stores it in
 * place of the whole state. */
typedef struct {
    double *X, *Y;          /* for each point; Y is the starting guess */
    double *T;              /* K: the temperature to hold at each point, or 0 */
    mf_flash_options flash; /* for the cells */
    mf_specification specification;
} mf_last_flash;

/* Where each property is among a point's duals. Those of a phase follow one another by phase. */
enum { MF_TEMPERATURE_AT, MF_DENSITY_AT, MF_CONDUCTIVITY_AT, MF_SATURATION_AT };
typedef struct {
    int component_mobility;
    int presence, specific_weight;
    int lone_weight;
    /* only with gravity and a miscible pair that has no solvent; else 0 */ /* only with gravity
                                                                             */
    int relative_pressure;    /* only with capillarity */
    int phase_moles, content; /* only with diffusion */
    int count;
} mf_property_layout;

/* The two phases that can become one at a critical point, or -1. See miscibility.h. */
typedef struct {
    int dense, gas;
    int solvent; /* the component that the dense one must be rich in, or -1 */
} mf_miscible_pair;

typedef struct {
    int n_x, n_y, n_phases;
    int width; /* of a dual */
    mf_property_layout layout;
    bool gravity, capillary, diffusive; /* which optional properties there are */
    int solvent;                        /* see roles.h */
    mf_miscible_pair miscible;
    bool single_precision; /* the flash's derivatives and corrections are cut to it */
    mf_index n_cells, n_points;
    double *X;              /* n_x for each point */
    double *Y;              /* n_y for each point; the first is NaN until there has been a flash */
    double *Y_step;         /* for each entry of Y, dY0 and then its n_x derivatives */
    double *properties;     /* read them through the functions below */
    double *local_residual; /* the norm of F at each point */
    unsigned char *phases;  /* a bit for each phase that is present */
    double *overpressure;   /* Pa: of each injection state, above its cell */
    double *steam_fraction; /* the gas's share of each boundary state's mass */
    double *local_iterations; /* of each cell's flashes, since the last snapshot */
    mf_last_flash request;
    /* For unmoved.h: the values of each cell's properties at its last flash; and its X, if they
     * have been extrapolated since, or else a p of 0. */
    double *flashed_values, *extrapolated_X;
} mf_state;

/* Cells get their initial state, and boundary states their own: p, z, and T or h. All lack Y. */
void mf_state_init(mf_state *state, const mf_model *model);
void mf_state_free(mf_state *state);
mf_fields mf_state_fields(mf_state *state);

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

static inline mf_dual mf_property(const mf_state *state, mf_index point, int place)
{
    mf_dual first = {state->properties, state->width};
    return mf_dual_nth(first, (size_t)point * (size_t)state->layout.count + (size_t)place);
}

/* K */
static inline mf_dual mf_temperature(const mf_state *state, mf_index point)
{
    return mf_property(state, point, MF_TEMPERATURE_AT);
}

/* Of the mixture, mol/m3. */
static inline mf_dual mf_density(const mf_state *state, mf_index point)
{
    return mf_property(state, point, MF_DENSITY_AT);
}

/* Of the wet rock, W/(m K). */
static inline mf_dual mf_conductivity(const mf_state *state, mf_index cell)
{
    return mf_property(state, cell, MF_CONDUCTIVITY_AT);
}

static inline mf_dual mf_saturation(const mf_state *state, mf_index point, int phase)
{
    return mf_property(state, point, MF_SATURATION_AT + phase);
}

/* rho k_r / mu of a phase, times x_i or h. A phase's balances follow one another. */
static inline mf_dual mf_component_mobility(const mf_state *state, mf_index point, int phase,
                                            int balance)
{
    return mf_property(state, point,
                       state->layout.component_mobility + phase * state->n_x + balance);
}

/* How much a phase's density counts in the gravity term: its saturation, except near a critical
 * point. */
static inline mf_dual mf_presence(const mf_state *state, mf_index point, int phase)
{
    return mf_property(state, point, state->layout.presence + phase);
}

/* That times rho g, Pa/m. */
static inline mf_dual mf_specific_weight(const mf_state *state, mf_index point, int phase)
{
    return mf_property(state, point, state->layout.specific_weight + phase);
}

/* rho g [Pa/m] of the miscible pair's phases together. */
static inline mf_dual mf_lone_weight(const mf_state *state, mf_index point)
{
    return mf_property(state, point, state->layout.lone_weight);
}

/* 1 where that pair is one phase, and down to 0 as it splits or vanishes. */
static inline mf_dual mf_loneness(const mf_state *state, mf_index point)
{
    return mf_property(state, point, state->layout.lone_weight + 1);
}

/* A phase's pressure less p, Pa. */
static inline mf_dual mf_relative_pressure(const mf_state *state, mf_index point, int phase)
{
    return mf_property(state, point, state->layout.relative_pressure + phase);
}

/* s rho: mol in a m3 of pores. */
static inline mf_dual mf_phase_moles(const mf_state *state, mf_index point, int phase)
{
    return mf_property(state, point, state->layout.phase_moles + phase);
}

/* What a mole of a phase holds of a balance's quantity: x_i, or h [J/mol]. */
static inline mf_dual mf_phase_content(const mf_state *state, mf_index point, int phase,
                                       int balance)
{
    return mf_property(state, point, state->layout.content + phase * state->n_x + balance);
}

static inline bool mf_has_several_phases(const mf_state *state, mf_index point)
{
    return (state->phases[point] & (state->phases[point] - 1)) != 0;
}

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
