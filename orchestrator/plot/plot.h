/* Pictures of a run or a study, which the Python package draws. */
#ifndef MF_PLOT_H
#define MF_PLOT_H

#include "protocol/base/error.h"

/* Runs the module mofette.plot, which writes `folder`/plots and names each file on standard output.
 * `extra_words` are that module's options: NULL-terminated, or NULL. */
bool mf_plot(const char *folder, char *const *extra_words, mf_error *error);

#endif
