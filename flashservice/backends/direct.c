#include "flashservice/backends/direct.h"

#include <math.h>

static const double fraction_rounding = 1e-9;

static bool read_fractions(double *X, int n_x)
{
    double sum = 0;
    for (int j = MF_X_Z; j < n_x; j++) {
        if (!(X[j] >= -fraction_rounding))
            return false;
        X[j] = X[j] > 0 ? X[j] : 0;
        sum += X[j];
    }
    for (int j = MF_X_Z; sum > 1 && j < n_x; j++)
        X[j] /= sum;
    return sum <= 1 + fraction_rounding;
}

static bool is_within(double x, const double range[2])
{
    return x >= range[0] && x <= range[1];
}

mf_cell_status mf_direct_read(const mf_fluid_info *fluid, const mf_batch *batch, size_t cell,
                              double *X, double *held_T)
{
    int n_x = fluid->n_components + 1;
    for (int j = 0; j < n_x; j++)
        X[j] = batch->array[MF_STATE][j * batch->count + cell];
    double T = batch->array[MF_HOLD] ? batch->array[MF_HOLD][cell] : 0, p = X[MF_X_P];
    bool holds = !(T <= 0);
    *held_T = holds ? T : 0;
    if (!read_fractions(X, n_x) || !(p > 0) || !isfinite(p) || !isfinite(holds ? T : X[MF_X_H]))
        return MF_CELL_BAD_STATE;
    bool in_range = is_within(p, fluid->p_range) && (!holds || is_within(T, fluid->T_range));
    return in_range ? MF_CELL_OK : MF_CELL_OUT_OF_RANGE;
}

void mf_direct_write(const mf_fluid_info *fluid, const mf_batch *batch, size_t cell,
                     const mf_direct_result *result)
{
    size_t n = batch->count, n_x = (size_t)fluid->n_components + 1;
    double *const *array = batch->array;
    array[MF_OUTCOME][MF_OUTCOME_STATUS * n + cell] = result->status;
    array[MF_OUTCOME][MF_OUTCOME_ITERATIONS * n + cell] = result->iterations;
    array[MF_OUTCOME][MF_OUTCOME_RESIDUAL * n + cell] = 0;
    array[MF_OUTCOME][MF_OUTCOME_H * n + cell] = result->h;
    bool solved = result->status == MF_CELL_OK;
    size_t rows = mf_array_rows(fluid, MF_VALUE);
    for (size_t q = 0; q < rows; q++) {
        size_t first = q * (1 + n_x);
        if (array[MF_VALUE])
            array[MF_VALUE][q * n + cell] = solved ? result->properties[first] : 0;
        if (array[MF_CORRECTION])
            array[MF_CORRECTION][q * n + cell] = 0;
        for (size_t j = 0; array[MF_DERIVATIVE] && j < n_x; j++)
            array[MF_DERIVATIVE][(q * n_x + j) * n + cell] =
                solved ? result->properties[first + 1 + j] : 0;
    }
}
