#include "flowsolver/run/read_model.h"

#include "flowsolver/grid/read.h"
#include "flowsolver/initial/boundaries.h"
#include "flowsolver/model/wells/read.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static void read_grid(mf_model *model, mf_value *root)
{
    static const char *const schemes[] = {[MF_MPFA] = "mpfa", [MF_TPFA] = "tpfa", NULL};
    mf_value *section = mf_require(root, "mesh");
    model->grid = section ? mf_grid_read(section) : NULL;
    model->scheme = (mf_scheme)mf_get_choice(mf_get_section(root, "solver"), "flux", schemes, 0);
}

static double read_gravity(mf_value *root)
{
    return mf_get_number(root, "gravity", MF_ACCELERATION, MF_NOT_NEGATIVE, 0);
}

void mf_model_read_without_fluid(mf_model *model, mf_value *root)
{
    static const char *const left[] = {
        "relative_permeability", "capillary_pressure", "initial",    "wells",
        "heat_sources",          "boundaries",         "diffusivity"};
    *model = (mf_model){0};
    read_grid(model, root);
    mf_rock_read(&model->rock, mf_require(root, "rock"), model->grid);
    model->gravity = read_gravity(root);
    model->observations = mf_observations_read(mf_get(root, "observations"), model->grid);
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
    read_grid(model, root);
    mf_curves_read(&model->curves, root, model->grid, fluid);
    mf_rock_read(&model->rock, mf_require(root, "rock"), model->grid);
    if (model->scheme == MF_MPFA && model->rock.permeability)
        model->scheme = mf_cheapest_mpfa(model->grid, model->rock.permeability);
    model->gravity = read_gravity(root);
    mf_diffusivity_read(&model->diffusivity, mf_get(root, "diffusivity"), fluid);
    mf_setup setup = {.model = model, .root = root, .means = means};
    mf_initial_read(&setup, mf_require(root, "initial"));
    mf_wells_read(model, mf_get(root, "wells"));
    mf_heat_sources_read(model, mf_get(root, "heat_sources"));
    mf_boundaries_read(&setup, mf_get(root, "boundaries"));
    model->observations = mf_observations_read(mf_get(root, "observations"), model->grid);
    mf_setup_free(&setup);
    return !setup.lost;
}
