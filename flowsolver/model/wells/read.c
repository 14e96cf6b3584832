#include "flowsolver/model/wells/read.h"

#include <stdio.h>
#include <string.h>

#include "flowsolver/model/wells/completion.h"
#include "flowsolver/model/wells/periods.h"
#include "flowsolver/model/wells/trajectory.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static void read_name(const mf_model *model, mf_value *entry, mf_well *well)
{
    mf_value *name = mf_require(entry, "name");
    snprintf(well->name, sizeof well->name, "%s", mf_as_name(name));
    for (const mf_well *other = model->wells; other < well; other++)
        if (strcmp(other->name, well->name) == 0)
            mf_diagnose(name, "another well is called '%s' too", well->name);
}

/* In periods without injection the injection state is still flashed, so it keeps the first injected
 * fluid. */
static void add_injection_state(mf_model *model, mf_well *well)
{
    size_t first = 0;
    while (first < well->n_periods && !well->controls[first].injects)
        first++;
    if (first == well->n_periods || well->n_perforations == 0)
        return;
    mf_boundary_state injected = {.state = well->controls[first].fluid,
                                  .cell = mf_middle_perforation(well)->cell,
                                  .injected = true};
    for (size_t k = 0; k < well->n_periods; k++)
        if (!well->controls[k].injects)
            well->controls[k].fluid = injected.state;
    well->injection_state = mf_model_add_boundary_state(model, &injected);
}

void mf_wells_read(mf_model *model, mf_value *entries)
{
    model->n_wells = mf_as_list(entries);
    model->wells = mf_alloc(model->n_wells, sizeof *model->wells);
    for (size_t k = 0; k < model->n_wells; k++) {
        mf_well *well = &model->wells[k];
        well->injection_state = -1;
        read_name(model, entries->items[k], well);
        mf_read_completion(well, entries->items[k], model);
        mf_read_periods(well, entries->items[k], model->fluid);
        add_injection_state(model, well);
        well->control = well->controls[0];
    }
}

static void place_heat_source(mf_heat_source *source, mf_value *entry, const mf_grid *grid)
{
    mf_value *at = mf_get(entry, "at"), *where = mf_get(entry, "where");
    if (!at == !where)
        mf_diagnose(entry, "expected either at or where%s", at ? ", not both" : "");
    else if (grid)
        source->cells = mf_cells_at_or_where(grid, at, where, &source->n_cells);
    for (mf_index k = 0; grid && k < source->n_cells; k++)
        source->volume += grid->volume[source->cells[k]];
}

void mf_heat_sources_read(mf_model *model, mf_value *entries)
{
    model->n_heat_sources = mf_as_list(entries);
    model->heat_sources = mf_alloc(model->n_heat_sources, sizeof *model->heat_sources);
    for (size_t k = 0; k < model->n_heat_sources; k++) {
        mf_heat_source *source = &model->heat_sources[k];
        mf_value *entry = entries->items[k], *schedule = mf_get(entry, "schedule");
        place_heat_source(source, entry, model->grid);
        source->starts = mf_read_starts(schedule, &source->n_periods);
        source->powers = mf_alloc(source->n_periods, sizeof *source->powers);
        source->powers[0] =
            mf_get_number(entry, "power", MF_POWER, MF_ANY, schedule ? 0 : MF_REQUIRED);
        for (size_t i = 1; schedule && i < source->n_periods; i++)
            source->powers[i] =
                mf_get_number(schedule->items[i - 1], "power", MF_POWER, MF_ANY, MF_REQUIRED);
    }
}

void mf_wells_free(mf_model *model)
{
    for (size_t k = 0; k < model->n_wells; k++) {
        free(model->wells[k].perforations);
        free((void *)model->wells[k].points);
        free(model->wells[k].starts);
        free(model->wells[k].controls);
    }
    for (size_t k = 0; k < model->n_heat_sources; k++) {
        free(model->heat_sources[k].cells);
        free(model->heat_sources[k].starts);
        free(model->heat_sources[k].powers);
    }
    free(model->wells);
    free(model->heat_sources);
}
