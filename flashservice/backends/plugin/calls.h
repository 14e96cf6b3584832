/* Calls into a plugin, with its structs turned into property rows, and stand-ins for the functions
 * that it lacks. */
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

/* The plugin's answer at a point, in `form` and as the finite property rows `values`. */
mf_cell_status mf_plugin_flash(const mf_plugin_model *model, const mf_plugin_point *point,
                               mf_plugin_form *form, double *values);

/* These two use the plugin's function or its stand-in. `slopes` holds n_rows for each X_j in turn,
 * and `forms` nX + 1, of which the first is the answer at the point. */
mf_cell_status mf_plugin_slopes(const mf_plugin_model *model, const mf_plugin_point *point,
                                mf_plugin_form *forms, const double *values, double *slopes);
/* Sets the point's h, and counts the flashes that it takes. */
mf_cell_status mf_plugin_hold(const mf_plugin_model *model, mf_plugin_point *point, double T,
                              int *flashes);

/* The stand-ins. */
mf_cell_status mf_plugin_differences(const mf_plugin_model *model, const mf_plugin_point *point,
                                     const double *values, double *slopes);
mf_cell_status mf_plugin_search(const mf_plugin_model *model, mf_plugin_point *point, double T,
                                int *flashes);

#endif
