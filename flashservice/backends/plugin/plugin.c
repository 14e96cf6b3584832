#include "flashservice/backends/plugin/plugin.h"

#include <string.h>

#include "flashservice/backends/direct.h"
#include "flashservice/backends/plugin/calls.h"
#include "flashservice/backends/plugin/differences.h"
#include "flashservice/backends/plugin/library.h"
#include "flashservice/backends/plugin/reader.h"
#include "flashservice/backends/plugin/search.h"
#include "protocol/base/memory.h"
#include "protocol/flash/plugins.h"
#include "protocol/settings/settings.h"

/* The path came over a socket, so it only chooses by name among what is already loaded. */
static const mf_plugin *find_plugin(const mf_catalogue *catalogue, mf_value *library)
{
    const char *name = mf_plugin_name(mf_as_text(library));
    char offered[1024] = "";
    for (size_t i = 0; i < catalogue->n_plugins; i++) {
        const mf_library *own = &catalogue->plugins[i];
        if (own->handle && strcmp(own->name, name) == 0)
            return &own->plugin;
        if (own->handle)
            mf_append(offered, sizeof offered, ", %s", own->name);
    }
    mf_diagnose(library, "the worker has no plugin '%.64s'; it offers %s", name,
                *offered ? offered + 2 : "none");
    return NULL;
}

static bool copy_names(char (*to)[MF_NAME_SIZE], const char *const *names, int count, int most)
{
    if (!names || count < 1 || count > most)
        return false;
    for (int i = 0; i < count; i++) {
        if (!names[i] || !mf_is_name(names[i]))
            return false;
        mf_append(to[i], MF_NAME_SIZE, "%s", names[i]);
    }
    return true;
}

/* Returns the field that is wrong, or NULL. */
static const char *copy_description(const mf_plugin_fluid *fluid, mf_fluid_info *info)
{
    if (!copy_names(info->components, fluid->components, fluid->n_components, MF_MAX_COMPONENTS))
        return "components";
    if (!copy_names(info->phases, fluid->phases, fluid->n_phases, MF_MAX_PHASES))
        return "phases";
    if (!fluid->molar_masses)
        return "molar_masses";
    if (!(fluid->p_range[0] >= 0 && fluid->p_range[0] < fluid->p_range[1]))
        return "p_range";
    if (!(fluid->T_range[0] >= 0 && fluid->T_range[0] < fluid->T_range[1]))
        return "T_range";
    info->n_components = fluid->n_components;
    info->n_phases = fluid->n_phases;
    memcpy(info->molar_mass, fluid->molar_masses, (size_t)fluid->n_components * sizeof(double));
    memcpy(info->p_range, fluid->p_range, sizeof info->p_range);
    memcpy(info->T_range, fluid->T_range, sizeof info->T_range);
    return isfinite(fluid->typical_h) ? NULL : "typical_h";
}

_Static_assert((int)MF_ROLE_AQUEOUS == MF_PLUGIN_ROLE_AQUEOUS &&
                   (int)MF_ROLE_OLEIC == MF_PLUGIN_ROLE_OLEIC &&
                   (int)MF_ROLE_GAS == MF_PLUGIN_ROLE_GAS,
               "a plugin's roles are copied by number");

/* Returns the function whose result is wrong, or NULL. */
static const char *copy_roles(const mf_plugin_model *model, mf_fluid_info *info)
{
    const mf_plugin *plugin = model->plugin;
    for (int j = 0; plugin->role && j < info->n_phases; j++) {
        int role = plugin->role(model->own, j);
        if (role < 0 || role >= MF_ROLES)
            return "role";
        info->role[j] = (mf_phase_role)role;
    }
    info->solvent = plugin->solvent ? plugin->solvent(model->own) : -1;
    return info->solvent >= -1 && info->solvent < info->n_components ? NULL : "solvent";
}

/* The description goes through the protocol's reader, which validates it and guesses the roles. */
static void describe(mf_plugin_model *model, const mf_plugin_fluid *fluid, mf_value *library,
                     mf_fluid_info *info)
{
    const char *wrong = copy_description(fluid, info);
    if (!wrong)
        wrong = copy_roles(model, info);
    if (wrong) {
        mf_diagnose(library, "the plugin's description of the fluid has a bad '%s'", wrong);
        return;
    }
    mf_error error;
    mf_value *tree = mf_fluid_info_write(info);
    if (!model->plugin->role)
        mf_value_free(mf_take(tree, "roles"));
    if (!mf_fluid_info_read(tree, &model->info, &error))
        mf_diagnose(library, "%s", error.text);
    mf_value_free(tree);
    *info = model->info;
    model->n_rows = (int)mf_array_rows(info, MF_VALUE);
    model->typical_h = fluid->typical_h;
}

static void close_model(void *model)
{
    mf_plugin_model *self = model;
    if (self->plugin->close)
        self->plugin->close(self->own);
    free(self);
}

static void *open_model(const mf_catalogue *catalogue, mf_value *fluid, mf_fluid_info *info)
{
    mf_value *library = mf_require(fluid, "library");
    const mf_plugin *plugin = find_plugin(catalogue, library);
    if (!plugin) {
        mf_get(fluid, "parameters"); /* only the plugin could validate them */
        return NULL;
    }
    mf_plugin_model *model = mf_alloc(1, sizeof *model);
    mf_parameter_reader parameters = mf_parameter_reader_make(mf_get_section(fluid, "parameters"));
    mf_plugin_fluid description = {0};
    model->plugin = plugin;
    model->own = plugin->open(&parameters.reader, &description);
    if (mf_is_valid(fluid))
        describe(model, &description, library, info);
    if (mf_is_valid(fluid))
        return model;
    close_model(model);
    return NULL;
}

/* A thread's workspace for one cell. */
typedef struct {
    mf_plugin_form *forms;
    double *rows;       /* the values, and then the derivatives by each X_j */
    double *properties; /* the same, as mf_direct_result has them */
} scratch;

static mf_plugin_point point_of(const double *X, int n_components)
{
    mf_plugin_point point = {X[MF_X_P], X[MF_X_H], {1}};
    for (int i = 1; i < n_components; i++) {
        point.z[i] = X[MF_X_Z + i - 1];
        point.z[0] -= point.z[i];
    }
    point.z[0] = point.z[0] > 1e-15 ? point.z[0] : 0;
    return point;
}

static mf_cell_status find_enthalpy(const mf_plugin_model *model, mf_plugin_point *point, double T,
                                    int *flashes)
{
    mf_cell_status status = MF_CELL_FAILED;
    return mf_plugin_enthalpy(model, point, T, &status)
               ? status
               : mf_plugin_search(model, point, T, flashes);
}

static mf_cell_status differentiate(const mf_plugin_model *model, const mf_plugin_point *point,
                                    const scratch *room)
{
    mf_cell_status status = MF_CELL_FAILED;
    double *derivatives = room->rows + model->n_rows;
    return mf_plugin_derivatives(model, point, room->forms, derivatives, &status)
               ? status
               : mf_plugin_differences(model, point, room->rows, derivatives);
}

static void solve_cell(const mf_plugin_model *model, const mf_batch *batch, size_t cell,
                       const scratch *room)
{
    double X[MF_MAX_X], T = 0;
    mf_direct_result result = {.status = mf_direct_read(&model->info, batch, cell, X, &T),
                               .properties = room->properties};
    mf_plugin_point point = point_of(X, model->info.n_components);
    int n_rows = model->n_rows, n_columns = model->info.n_components + 2;
    if (result.status == MF_CELL_OK && T > 0)
        result.status = find_enthalpy(model, &point, T, &result.iterations);
    if (result.status == MF_CELL_OK)
        result.status = mf_plugin_flash(model, &point, room->forms, room->rows);
    if (result.status == MF_CELL_OK && batch->array[MF_DERIVATIVE])
        result.status = differentiate(model, &point, room);
    for (int row = 0; row < n_rows; row++)
        for (int column = 0; column < n_columns; column++)
            room->properties[row * n_columns + column] = room->rows[column * n_rows + row];
    result.h = point.h;
    mf_direct_write(&model->info, batch, cell, &result);
}

static void solve(void *model, const mf_flash_options *options, const mf_batch *batch, size_t first,
                  size_t count)
{
    (void)options; /* there are no local unknowns to iterate on */
    const mf_plugin_model *self = model;
    size_t n_columns = (size_t)self->info.n_components + 2, size = n_columns * (size_t)self->n_rows;
    scratch room = {mf_alloc(n_columns, sizeof(mf_plugin_form)), mf_alloc(size, sizeof(double)),
                    mf_alloc(size, sizeof(double))};
    for (size_t cell = first; cell < first + count; cell++)
        solve_cell(self, batch, cell, &room);
    free(room.forms);
    free(room.rows);
    free(room.properties);
}

const mf_backend mf_plugin_backend = {
    .name = MF_PLUGIN_BACKEND, .open_with = open_model, .solve = solve, .close = close_model};
