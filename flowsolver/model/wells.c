/* A vertical well through one cell has the index (Peaceman, 1978)
 *
 *     WI = 2 pi K H / (ln(r_e / r_w) + skin),    r_e = 0.2 sqrt(V / H),
 *
 * with the cell's height H and volume V, and the geometric mean K of the horizontal permeability.
 */
#include "flowsolver/model/wells.h"

#include <stdio.h>
#include <string.h>

#include "protocol/settings/settings.h"

static double cell_height(const mf_mesh *mesh, mf_index cell)
{
    if (mesh->dimension < 3)
        return mesh->dimension == 2 ? mesh->transverse : sqrt(mesh->transverse);
    double low = INFINITY, high = -INFINITY;
    const mf_adjacency *corners = &mesh->cell_vertices;
    for (mf_index k = corners->start[cell]; k < corners->start[cell + 1]; k++) {
        low = fmin(low, mesh->vertex[corners->item[k]][2]);
        high = fmax(high, mesh->vertex[corners->item[k]][2]);
    }
    return high - low;
}

static double horizontal_permeability(const mf_tensor *K, int dimension)
{
    if (dimension == 1)
        return K->entry[0][0];
    return sqrt(K->entry[0][0] * K->entry[1][1] - K->entry[0][1] * K->entry[1][0]);
}

static double well_index(const mf_model *model, mf_value *entry, mf_index cell, double radius,
                         double skin)
{
    const mf_mesh *mesh = model->mesh;
    double height = cell_height(mesh, cell);
    double r_e = 0.2 * sqrt(mesh->volume[cell] / height);
    double resistance = log(r_e / radius) + skin;
    if (resistance <= 0 && mf_is_sound(entry))
        mf_complain(entry,
                    "its cell is too small: ln(r_e / radius) + skin is %.3g with r_e = %.3g m, and "
                    "must be above 0; use a larger skin or a smaller radius",
                    resistance, r_e);
    double K = horizontal_permeability(&model->rock.permeability[cell], mesh->dimension);
    return 2 * M_PI * K * height / resistance;
}

static void read_name(const mf_model *model, mf_value *entry, mf_source *well)
{
    mf_value *name = mf_require(entry, "name");
    snprintf(well->name, sizeof well->name, "%s", mf_as_name(name));
    for (size_t k = 0; k < model->n_sources; k++)
        if (strcmp(model->sources[k].name, well->name) == 0)
            mf_complain(name, "another well is called '%s' too", well->name);
}

static void read_control(mf_model *model, mf_value *entry, mf_source *well)
{
    mf_value *inject = mf_get(entry, "inject");
    mf_value *produce = inject ? mf_get(entry, "produce") : mf_require(entry, "produce");
    if (inject && produce) {
        mf_complain(produce, "a well cannot both inject and produce");
    } else if (inject) {
        mf_stream stream = {.cell = well->cell, .injected = true};
        well->kind = MF_INJECT_RATE;
        well->rate = mf_get_number(inject, "rate", MF_MOLAR_RATE, MF_NOT_NEGATIVE, MF_REQUIRED);
        stream.state.T = mf_read_temperature(inject, model->fluid);
        mf_read_composition(inject, model->fluid, stream.state.z);
        well->stream = mf_model_add_stream(model, &stream);
    } else {
        well->kind = MF_PRODUCE_PRESSURE;
        well->pressure = mf_read_pressure(produce, model->fluid);
    }
}

void mf_wells_read(mf_model *model, mf_value *entries)
{
    for (size_t k = 0, count = mf_as_list(entries); k < count; k++) {
        mf_value *entry = entries->items[k];
        mf_source well = {.stream = -1};
        read_name(model, entry, &well);
        mf_value *at = mf_require(entry, "at");
        well.cell = model->mesh && at ? mf_mesh_locate(model->mesh, at) : -1;
        double radius = mf_get_number(entry, "radius", MF_LENGTH, MF_POSITIVE, 0.1);
        double skin = mf_get_number(entry, "skin", MF_UNITLESS, MF_ANY, 0);
        read_control(model, entry, &well);
        if (well.cell >= 0 && model->rock.permeability)
            well.well_index = well_index(model, entry, well.cell, radius, skin);
        mf_model_add_source(model, &well);
    }
}
