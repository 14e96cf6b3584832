/* Solves D' w = e_1 by Gauss-Jordan elimination. By columns, D is D' by rows. */
#include "flowsolver/linear/block.h"

#include <math.h>

#include "protocol/flash/fluid_info.h"

typedef double equation[MF_MAX_X + 1];

/* The unknowns have unlike units, so pivots can be compared only after this. */
static void copy_scaled(const double *block, int n, equation *a)
{
    for (int i = 0; i < n; i++) {
        double largest = 0;
        for (int j = 0; j < n; j++)
            largest = fabs(block[i * n + j]) > largest ? fabs(block[i * n + j]) : largest;
        for (int j = 0; j < n; j++)
            a[i][j] = block[i * n + j] / largest;
        a[i][n] = i == 0;
    }
}

/* Returns what it does to the determinant. */
static int bring_up_pivot(equation *a, int n, int k)
{
    int pivot = k;
    for (int i = k + 1; i < n; i++)
        pivot = fabs(a[i][k]) > fabs(a[pivot][k]) ? i : pivot;
    for (int j = k; j <= n; j++) {
        double kept = a[k][j];
        a[k][j] = a[pivot][j];
        a[pivot][j] = kept;
    }
    return pivot == k ? 1 : -1;
}

int mf_block_first_inverse_row(const double *block, int n, double *row)
{
    equation a[MF_MAX_X];
    int sign = 1;
    copy_scaled(block, n, a);
    for (int k = 0; k < n; k++) {
        sign *= bring_up_pivot(a, n, k);
        sign *= (a[k][k] > 0) - (a[k][k] < 0);
        for (int i = 0; i < n; i++) {
            double factor = i == k ? 0 : a[i][k] / a[k][k];
            for (int j = k; j <= n; j++)
                a[i][j] -= factor * a[k][j];
        }
    }
    for (int i = 0; i < n; i++)
        row[i] = a[i][n] / a[i][i];
    return sign;
}
