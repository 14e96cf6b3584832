/* The pT flash of a plugin that has only a ph flash. */
#ifndef MF_PLUGIN_SEARCH_H
#define MF_PLUGIN_SEARCH_H

#include "flashservice/backends/plugin/calls.h"

/* Sets the point's h to that at the temperature T, and counts the ph flashes that this takes. */
mf_cell_status mf_plugin_search(const mf_plugin_model *model, mf_plugin_point *point, double T,
                                int *flashes);

#endif
