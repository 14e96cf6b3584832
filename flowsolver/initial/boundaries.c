#include "flowsolver/initial/boundaries.h"

#include "flowsolver/grid/select.h"
#include "flowsolver/initial/fixed_faces.h"
#include "flowsolver/model/wells/periods.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

typedef struct {
    enum { CLOSED, FIXED_STATE, INJECTING, PRODUCING } flow;
    mf_fluid_state fluid; /* that is injected */
    double flux;          /* mol/(m2 s), or kg/(m2 s) */
    bool by_mass;
    double heat_flux; /* W/m2 */
} condition;

static void read_flow(condition *read, mf_value *entry, const mf_fluid_info *fluid)
{
    bool fixed = mf_fixes_state(entry);
    mf_value *inject = mf_get(entry, "inject"), *produce = mf_get(entry, "produce");
    if (fixed + (inject != NULL) + (produce != NULL) > 1)
        mf_diagnose(entry, "give only one of a fixed state, inject and produce");
    if (fixed) {
        read->flow = FIXED_STATE;
    } else if (inject || produce) {
        read->flow = inject ? INJECTING : PRODUCING;
        read->flux = mf_as_rate(mf_require(inject ? inject : produce, "flux"), MF_MOLAR_FLUX,
                                MF_MASS_FLUX, &read->by_mass);
    }
    if (read->flow == INJECTING) {
        mf_read_content(inject, fluid, &read->fluid);
        read->flux /= read->by_mass ? mf_molar_mass(fluid, read->fluid.z) : 1;
        read->by_mass = false;
    }
}

static condition read_condition(mf_value *entry, const mf_fluid_info *fluid)
{
    condition read = {.flow = CLOSED};
    read_flow(&read, entry, fluid);
    mf_value *heat_flux = mf_get(entry, "heat_flux");
    if (heat_flux && (read.flow == FIXED_STATE || mf_get(entry, "temperature")))
        mf_diagnose(heat_flux, "cannot be fixed where the temperature is");
    if (heat_flux)
        read.heat_flux = mf_as_number(heat_flux, MF_HEAT_FLUX, MF_ANY);
    return read;
}

static mf_boundary impose(mf_model *model, const condition *given, const mf_fixed_faces *fixed,
                          mf_index b)
{
    mf_index face = model->grid->n_interior + b;
    double area = model->grid->area[face];
    mf_index cell = model->grid->connection_cells[face][0];
    mf_boundary boundary = {.boundary_state = -1,
                            .temperature = fixed->temperature[b],
                            .heat_inflow = given->heat_flux * area};
    mf_boundary_state outside = {
        .state = given->fluid, .cell = cell, .injected = given->flow == INJECTING};
    mf_source source = {
        .cell = cell, .boundary_state = -1, .rate = given->flux * area, .by_mass = given->by_mass};
    if (given->flow == FIXED_STATE) {
        outside.state = mf_fixed_state(fixed, b);
        boundary.boundary_state = mf_model_add_boundary_state(model, &outside);
    } else if (given->flow != CLOSED) {
        if (outside.injected)
            source.boundary_state = mf_model_add_boundary_state(model, &outside);
        boundary.inflow = outside.injected ? source.rate : -source.rate;
        boundary.by_mass = source.by_mass;
        mf_model_add_source(model, &source);
    }
    return boundary;
}

void mf_boundaries_read(mf_setup *setup, mf_value *entries)
{
    mf_model *model = setup->model;
    const mf_grid *grid = model->grid;
    size_t count = mf_as_list(entries);
    mf_index n_faces = grid ? grid->n_connections - grid->n_interior : 0;
    condition *conditions = mf_alloc(count + 1, sizeof *conditions); /* the first is the default */
    size_t *chosen = mf_alloc((size_t)n_faces, sizeof *chosen);
    for (size_t k = 0; k < count; k++) {
        mf_value *where = mf_require(entries->items[k], "where");
        conditions[k + 1] = read_condition(entries->items[k], model->fluid);
        mf_index selected = 0;
        mf_index *faces =
            grid && where ? mf_grid_select(grid, where, MF_BOUNDARY_FACES, &selected) : NULL;
        for (mf_index i = 0; i < selected; i++)
            chosen[faces[i] - grid->n_interior] = k + 1;
        free(faces);
    }
    mf_fixed_faces fixed = mf_fixed_faces_read(setup, entries, chosen);
    model->boundaries = mf_alloc((size_t)n_faces, sizeof *model->boundaries);
    for (mf_index b = 0; b < n_faces; b++)
        model->boundaries[b] = impose(model, &conditions[chosen[b]], &fixed, b);
    mf_fixed_faces_free(&fixed);
    free(chosen);
    free(conditions);
}
