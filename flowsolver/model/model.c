#include "flowsolver/model/model.h"

#include "flowsolver/model/wells/read.h"
#include "protocol/base/memory.h"

mf_fields mf_model_fields(mf_model *model)
{
    mf_initial *initial = &model->initial;
    int n_components = model->fluid ? model->fluid->n_components : 0;
    mf_fields fields = {.n_cells = model->grid ? (size_t)model->grid->n_cells : 0};
    mf_rock_list_fields(&model->rock, &fields);
    const mf_field list[] = {MF_FIELD("rock_type", model->curves.type, 1, MF_ON_CELLS, 0),
                             MF_FIELD("initial_p", initial->p, 1, MF_ON_CELLS, 0),
                             MF_FIELD("initial_T", initial->T, 1, MF_ON_CELLS, 0),
                             MF_FIELD("initial_h", initial->h, 1, MF_ON_CELLS, 0),
                             MF_FIELD("initial_z", initial->z, n_components, MF_ON_CELLS, 0)};
    for (size_t k = 0; k < MF_COUNT(list); k++)
        mf_fields_add(&fields, list[k]);
    return fields;
}

void mf_model_free(mf_model *model)
{
    mf_fields fields = mf_model_fields(model);
    mf_fields_free(&fields);
    mf_grid_free(model->grid);
    mf_curves_free(&model->curves);
    free(model->boundaries);
    mf_wells_free(model);
    free(model->sources);
    free(model->boundary_states);
    free(model->observations.points);
}

mf_index mf_model_add_boundary_state(mf_model *model, const mf_boundary_state *state)
{
    model->boundary_states = mf_grow(model->boundary_states, &model->boundary_state_capacity,
                                     model->n_boundary_states + 1, sizeof *state);
    model->boundary_states[model->n_boundary_states] = *state;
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
