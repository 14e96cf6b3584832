/* One call of each of a plugin's functions, with its structs turned into property rows. */
#ifndef MF_CALLS_H
#define MF_CALLS_H

#include "flashservice/backends/plugin/mofette_plugin.h"
#include "protocol/flash/batch.h"

enum { MF_MAX_PROPERTY_ROWS = 1 + MF_MAX_PHASES * (MF_PHASE_X + MF_MAX_COMPONENTS) };

typedef struct {
    const mf_plugin *plugin;
    void *own; /* what the plugin's `open` returned */
    double typical_h;
    int n_rows; /* of properties */
    mf_fluid_info info;
} mf_plugin_model;

typedef struct {
    double p, h, z[MF_MAX_COMPONENTS];
} mf_plugin_point;

/* The structs that a plugin fills. They point into themselves, so do not copy one. */
typedef struct {
    mf_plugin_properties properties;
    mf_plugin_phase *pointers[MF_MAX_PHASES], phases[MF_MAX_PHASES];
    double x[MF_MAX_PHASES][MF_MAX_COMPONENTS];
} mf_plugin_form;

/* The plugin's flash at a point, in `form` and as the finite property rows `values`. */
mf_cell_status mf_plugin_flash(const mf_plugin_model *model, const mf_plugin_point *point,
                               mf_plugin_form *form, double *values);

/* The optional functions. Each returns false if the plugin lacks it or declines the state, and
 * otherwise sets `status`. */

/* `forms` has nX + 1 entries, of which the first holds the flash at the point. `derivatives` gets
 * n_rows for each X_j in turn. */
bool mf_plugin_derivatives(const mf_plugin_model *model, const mf_plugin_point *point,
                           mf_plugin_form *forms, double *derivatives, mf_cell_status *status);
/* Sets the point's h to that at the temperature T. */
bool mf_plugin_enthalpy(const mf_plugin_model *model, mf_plugin_point *point, double T,
                        mf_cell_status *status);

#endif
