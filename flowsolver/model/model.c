#include "flowsolver/model/model.h"

#include "flowsolver/model/wells/read.h"
#include "protocol/base/memory.h"

void mf_model_free(mf_model *model)
{
    mf_grid_free(model->grid);
    mf_curves_free(&model->curves);
    mf_rock_free(&model->rock);
    free(model->initial.p);
    free(model->initial.T);
    free(model->initial.h);
    free(model->initial.z);
    free(model->boundaries);
    mf_wells_free(model);
    free(model->sources);
    free(model->boundary_states);
    free(model->observations.points);
}

mf_index mf_model_add_boundary_state(mf_model *model, const mf_boundary_state *stream)
{
    model->boundary_states = mf_grow(model->boundary_states, &model->boundary_state_capacity,
                                     model->n_boundary_states + 1, sizeof *stream);
    model->boundary_states[model->n_boundary_states] = *stream;
    model->boundary_states[model->n_boundary_states].number =
        (mf_index)model->n_global_boundary_states++;
    return (mf_index)model->n_boundary_states++;
}

void mf_model_add_source(mf_model *model, const mf_source *source)
{
    model->sources =
        mf_grow(model->sources, &model->source_capacity, model->n_sources + 1, sizeof *source);
    model->sources[model->n_sources++] = *source;
}
