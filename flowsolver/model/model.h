/* All that a case says of the physics: mesh, rock, boundaries, wells and the initial state. */
#ifndef MF_MODEL_H
#define MF_MODEL_H

#include "flowsolver/model/curves/curves.h"
#include "flowsolver/model/diffusivity.h"
#include "flowsolver/model/fluid_state.h"
#include "flowsolver/model/observations.h"
#include "flowsolver/model/rock/rock.h"
#include "flowsolver/model/wells/well.h"

/* Fluid from outside, at a given temperature: that of a fixed-state face or of an injection. */
typedef struct {
    mf_fluid_state state; /* an injection's pressure follows its cell's instead */
    mf_index cell;
    bool injected;
    mf_index number; /* among those of all ranks */
} mf_boundary_state;

/* A boundary face with a fixed flow of fluid. */
typedef struct {
    mf_index cell;
    mf_index boundary_state; /* what is injected, or -1 where the face produces */
    double rate;             /* mol/s, or kg/s of production by mass; not negative */
    bool by_mass;
} mf_source;

/* Of one boundary face, which is closed and insulated unless this says otherwise. */
typedef struct {
    mf_index boundary_state; /* its fixed state, or -1 */
    double inflow;           /* mol/s or kg/s, if that is fixed */
    bool by_mass;            /* of the inflow */
    double temperature;      /* K, or 0 if that is not fixed */
    double heat_inflow;      /* W */
} mf_boundary;

/* Of each cell, as in an mf_fluid_state. */
typedef struct {
    double *p, *T, *h, *z; /* z has a row of all components for each cell */
    bool one_composition;  /* the case gives it once, in plain numbers */
} mf_initial;

typedef struct {
    const mf_fluid_info *fluid;
    mf_grid *grid;
    mf_scheme scheme;
    double gravity; /* m/s2, down the mesh's last axis */
    mf_rock rock;
    mf_curves curves;
    mf_diffusivity diffusivity;
    mf_initial initial;
    mf_boundary *boundaries; /* for connection n_interior + b */
    mf_source *sources;
    mf_boundary_state *boundary_states;
    size_t n_sources, n_boundary_states, n_global_boundary_states, source_capacity,
        boundary_state_capacity;
    mf_well *wells;
    mf_heat_source *heat_sources;
    size_t n_wells, n_heat_sources;
    mf_observations observations;
} mf_model;

void mf_model_free(mf_model *model);

/* All its arrays that have a row for each cell. */
mf_fields mf_model_fields(mf_model *model);

/* For the readers of wells and boundaries. */
mf_index mf_model_add_boundary_state(mf_model *model, const mf_boundary_state *state);
void mf_model_add_source(mf_model *model, const mf_source *source);

#endif
