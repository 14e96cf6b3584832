#include "flowsolver/model/model.h"

#include "flowsolver/initial/boundaries.h"
#include "flowsolver/model/wells/read.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static void read_mesh(mf_model *model, mf_value *root)
{
    static const char *const schemes[] = {[MF_MPFA] = "mpfa", [MF_TPFA] = "tpfa", NULL};
    mf_value *mesh = mf_require(root, "mesh");
    model->mesh = mesh ? mf_mesh_open(mesh) : NULL;
    model->scheme = (mf_scheme)mf_get_choice(mf_get_section(root, "solver"), "flux", schemes, 0);
}

static double read_gravity(mf_value *root)
{
    return mf_get_number(root, "gravity", MF_ACCELERATION, MF_NOT_NEGATIVE, 0);
}

void mf_model_read_without_fluid(mf_model *model, mf_value *root)
{
    static const char *const left[] = {
        "relative_permeability", "capillary_pressure", "initial", "wells",
        "heat_sources",          "boundaries"};
    *model = (mf_model){0};
    read_mesh(model, root);
    mf_rock_read(&model->rock, mf_require(root, "rock"), model->mesh);
    model->gravity = read_gravity(root);
    model->observations = mf_observations_read(mf_get(root, "observations"), model->mesh);
    for (size_t k = 0; k < MF_COUNT(left); k++)
        mf_get(root, left[k]);
    const mf_value *rock = mf_find_kind(root, "rock", MF_LIST);
    for (size_t k = 0; rock && k < rock->count; k++) {
        mf_get(rock->items[k], "relative_permeability");
        mf_get(rock->items[k], "capillary_pressure");
    }
}

bool mf_model_read(mf_model *model, mf_value *root, const mf_fluid_info *fluid, mf_means means)
{
    *model = (mf_model){.fluid = fluid};
    read_mesh(model, root);
    mf_curves_read(&model->curves, root, model->mesh, fluid);
    mf_rock_read(&model->rock, mf_require(root, "rock"), model->mesh);
    if (model->scheme == MF_MPFA && model->rock.permeability)
        model->scheme = mf_cheapest_mpfa(model->mesh, model->rock.permeability);
    model->gravity = read_gravity(root);
    mf_setup setup = {.model = model, .root = root, .means = means};
    mf_initial_read(&setup, mf_require(root, "initial"));
    mf_wells_read(model, mf_get(root, "wells"));
    mf_heat_sources_read(model, mf_get(root, "heat_sources"));
    mf_boundaries_read(&setup, mf_get(root, "boundaries"));
    model->observations = mf_observations_read(mf_get(root, "observations"), model->mesh);
    mf_setup_free(&setup);
    return !setup.lost;
}

void mf_model_free(mf_model *model)
{
    mf_mesh_free(model->mesh);
    mf_curves_free(&model->curves);
    mf_rock_free(&model->rock);
    free(model->initial.p);
    free(model->initial.T);
    free(model->initial.h);
    free(model->initial.z);
    free(model->boundaries);
    mf_wells_free(model);
    free(model->sources);
    free(model->streams);
    free(model->observations.points);
}

mf_index mf_model_add_stream(mf_model *model, const mf_stream *stream)
{
    model->streams =
        mf_grow(model->streams, &model->stream_capacity, model->n_streams + 1, sizeof *stream);
    model->streams[model->n_streams] = *stream;
    model->streams[model->n_streams].number = (mf_index)model->n_global_streams++;
    return (mf_index)model->n_streams++;
}

void mf_model_add_source(mf_model *model, const mf_source *source)
{
    model->sources =
        mf_grow(model->sources, &model->source_capacity, model->n_sources + 1, sizeof *source);
    model->sources[model->n_sources++] = *source;
}
