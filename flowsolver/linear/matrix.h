/* A sparse matrix of dense blocks, with a row of blocks for each owned cell. */
#ifndef MF_MATRIX_H
#define MF_MATRIX_H

#include "flowsolver/grid/grid.h"

typedef struct {
    int block_size;
    mf_index n_rows;
    mf_adjacency columns; /* ascending in each row */
    mf_index *diagonal;   /* where each row has its own block, among the columns' items */
    double *blocks;       /* each by columns, as PETSc has them: entry (i, j) is [j * size + i] */
} mf_matrix;

static inline double *mf_block(const mf_matrix *matrix, mf_index place)
{
    return matrix->blocks + (size_t)place * (size_t)(matrix->block_size * matrix->block_size);
}

/* Where a row has the block of a column that is in its pattern. */
static inline mf_index mf_block_place(const mf_matrix *matrix, mf_index row, mf_index column)
{
    mf_index place = matrix->columns.start[row];
    while (matrix->columns.item[place] != column)
        place++;
    return place;
}

/* The same by bisection, for the long rows of wells. */
static inline mf_index mf_search_block(const mf_matrix *matrix, mf_index row, mf_index column)
{
    mf_index low = matrix->columns.start[row], high = matrix->columns.start[row + 1] - 1;
    while (low < high) {
        mf_index middle = low + (high - low) / 2;
        if (matrix->columns.item[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

#endif
