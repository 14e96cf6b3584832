/* Gauss-Jordan elimination on [A | I] by column operations, since it is the columns whose units
 * differ. */
#include "flowsolver/base/block.h"

#include <math.h>
#include <string.h>

static void swap_columns(double *block, int n, int a, int b)
{
    for (int i = 0; i < n; i++) {
        double kept = block[a * n + i];
        block[a * n + i] = block[b * n + i];
        block[b * n + i] = kept;
    }
}

static void subtract_column(double *block, int n, int from, double factor, int column)
{
    for (int i = 0; i < n; i++)
        block[from * n + i] -= factor * block[column * n + i];
}

static void divide_column(double *a, double *inverse, int n, int column, double divisor)
{
    for (int i = 0; i < n; i++) {
        a[column * n + i] /= divisor;
        inverse[column * n + i] /= divisor;
    }
}

int mf_invert_any_block(const double *block, int n, double *inverse)
{
    double a[MF_MAX_X * MF_MAX_X];
    int sign = 1;
    memcpy(a, block, (size_t)(n * n) * sizeof *a);
    for (int j = 0; j < n; j++) {
        double largest = 0;
        for (int i = 0; i < n; i++) {
            inverse[j * n + i] = i == j;
            largest = fabs(a[j * n + i]) > largest ? fabs(a[j * n + i]) : largest;
        }
        divide_column(a, inverse, n, j, largest);
    }
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int j = k + 1; j < n; j++)
            pivot = fabs(a[j * n + k]) > fabs(a[pivot * n + k]) ? j : pivot;
        swap_columns(a, n, k, pivot);
        swap_columns(inverse, n, k, pivot);
        sign *= (pivot == k ? 1 : -1) * ((a[k * n + k] > 0) - (a[k * n + k] < 0));
        divide_column(a, inverse, n, k, a[k * n + k]);
        for (int j = 0; j < n; j++) {
            double factor = j == k ? 0 : a[j * n + k];
            subtract_column(a, n, j, factor, k);
            subtract_column(inverse, n, j, factor, k);
        }
    }
    return sign;
}
