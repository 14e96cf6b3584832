/* The multigrid's matrices: two equations in each row, the balances of moles [mol/s] and of energy
 * [W], in two unknowns, p and h. */
#ifndef MF_COUPLED_MATRIX_H
#define MF_COUPLED_MATRIX_H

#include "flowsolver/linear/sparsity.h"

/* (moles, energy), or (p, h). */
typedef double mf_pair __attribute__((vector_size(2 * sizeof(double))));

/* A 2 x 2 block, by columns. */
typedef struct {
    mf_pair by_p, by_h;
} mf_coupling;

typedef struct {
    mf_sparsity sparsity;
    mf_coupling *diagonal, *entries;
} mf_coupled_matrix;

static inline mf_pair mf_coupling_times(mf_coupling a, mf_pair x)
{
    return a.by_p * x[0] + a.by_h * x[1];
}

static inline mf_coupling mf_coupling_product(mf_coupling a, mf_coupling b)
{
    return (mf_coupling){mf_coupling_times(a, b.by_p), mf_coupling_times(a, b.by_h)};
}

/* sum += factor a */
static inline void mf_coupling_add(mf_coupling *sum, double factor, mf_coupling a)
{
    sum->by_p += factor * a.by_p;
    sum->by_h += factor * a.by_h;
}

/* The sum of a row's entries from `first` up to `end`, each times its column's x. */
static inline mf_pair mf_sum_entries(const mf_coupled_matrix *matrix, mf_index first, mf_index end,
                                     const mf_pair *x)
{
    mf_pair sum = {0};
    for (mf_index k = first; k < end; k++)
        sum += mf_coupling_times(matrix->entries[k], x[matrix->sparsity.column[k]]);
    return sum;
}

#endif
