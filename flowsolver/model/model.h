/* All that a case says of the physics: mesh, rock, boundaries, wells and the initial state. */
#ifndef MF_MODEL_H
#define MF_MODEL_H

#include "flowsolver/model/curves/curves.h"
#include "flowsolver/model/fluid_state.h"
#include "flowsolver/model/observations.h"
#include "flowsolver/model/rock/rock.h"
#include "flowsolver/model/wells/well.h"
#include "protocol/flash/client.h"

/* Fluid from outside, at a given temperature: that of a fixed-state face or of an injection. */
typedef struct {
    mf_fluid_state state; /* an injection's pressure follows its cell's instead */
    mf_index cell;
    bool injected;
    mf_index number; /* among those of all ranks */
} mf_stream;

/* A boundary face with a fixed flow of fluid. */
typedef struct {
    mf_index cell;
    mf_index stream; /* what is injected, or -1 where the face produces */
    double rate;     /* mol/s, or kg/s of production by mass; not negative */
    bool by_mass;
} mf_source;

/* Of one boundary face, which is closed and insulated unless this says otherwise. */
typedef struct {
    mf_index stream;    /* its fixed state, or -1 */
    double inflow;      /* mol/s or kg/s, if that is fixed */
    bool by_mass;       /* of the inflow */
    double temperature; /* K, or 0 if that is not fixed */
    double heat_inflow; /* W */
} mf_boundary;

/* Of each cell, as in an mf_fluid_state. */
typedef struct {
    double *p, *T, *h, *z; /* z has a row of all components for each cell */
    bool one_composition;  /* the case gives it once, in plain numbers */
} mf_initial;

typedef struct {
    const mf_fluid_info *fluid;
    mf_mesh *mesh;
    mf_scheme scheme;
    double gravity; /* m/s2, down the mesh's last axis */
    mf_rock rock;
    mf_curves curves;
    mf_initial initial;
    mf_boundary *boundaries; /* for face n_interior_faces + b */
    mf_source *sources;
    mf_stream *streams;
    size_t n_sources, n_streams, n_global_streams, source_capacity, stream_capacity;
    mf_well *wells;
    mf_heat_source *heat_sources;
    size_t n_wells, n_heat_sources;
    mf_observations observations;
} mf_model;

/* What it takes to work out the states that a case describes. */
typedef struct {
    mf_pool *pool;       /* if NULL, their keys are only checked */
    const char *resumed; /* the folder of the run, if that goes on from a checkpoint */
    mf_error *error;
} mf_means;

/* Reads its keys from the root of a case. The model can be used only if the verdict on the case is
 * good, but must always be freed. `fluid` must outlive it. Fails only if the pool does. */
bool mf_model_read(mf_model *model, mf_value *root, const mf_fluid_info *fluid, mf_means means);
/* Only the sections that need no fluid, for the sake of their complaints. */
void mf_model_read_without_fluid(mf_model *model, mf_value *root);
void mf_model_free(mf_model *model);

/* For the readers of wells and boundaries. */
mf_index mf_model_add_stream(mf_model *model, const mf_stream *stream);
void mf_model_add_source(mf_model *model, const mf_source *source);

#endif
