/* Finite differences, for a plugin that gives no derivatives. */
#ifndef MF_PLUGIN_DIFFERENCES_H
#define MF_PLUGIN_DIFFERENCES_H

#include "flashservice/backends/plugin/calls.h"

/* `values` holds the property rows at the point. `derivatives` gets n_rows for each X_j in turn. */
mf_cell_status mf_plugin_differences(const mf_plugin_model *model, const mf_plugin_point *point,
                                     const double *values, double *derivatives);

#endif
