#include "protocol/flash/batch.h"

const char *const mf_array_names[] = {"X",     "T_held", "Y_start", "outcome", "Y",
                                      "dY_dX", "dY0",    "value",   "slope",   "offset",
                                      "F",     "J_X",    "J_Y",     NULL};
const char *const mf_method_names[] = {"fast", "paper", NULL};
const char *const mf_cell_status_names[] = {"ok",           "unconverged", "bad_state",
                                            "out_of_range", "failed",      NULL};

size_t mf_array_rows(const mf_fluid_info *fluid, mf_array array)
{
    size_t n_x = (size_t)fluid->n_components + 1, n_y = (size_t)fluid->n_y;
    size_t properties = (size_t)mf_phase_row(fluid->n_components, fluid->n_phases, 0);
    const size_t rows[MF_ARRAYS] = {[MF_STATE] = n_x,
                                    [MF_HOLD] = 1,
                                    [MF_START] = n_y,
                                    [MF_OUTCOME] = MF_OUTCOME_ROWS,
                                    [MF_Y] = n_y,
                                    [MF_Y_DERIVATIVE] = n_y * n_x,
                                    [MF_Y_CORRECTION] = n_y,
                                    [MF_VALUE] = properties,
                                    [MF_DERIVATIVE] = properties * n_x,
                                    [MF_CORRECTION] = properties,
                                    [MF_F] = n_y,
                                    [MF_J_X] = n_y * n_x,
                                    [MF_J_Y] = n_y * n_y};
    return rows[array];
}
