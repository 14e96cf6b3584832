/* Dense blocks of order n <= MF_MAX_X, stored by columns. */
#ifndef MF_BLOCK_H
#define MF_BLOCK_H

/* Finds the first row of the block's inverse, up to a positive factor that depends only on the size
 * of its first column. Returns the sign of the determinant, or 0 if the block is singular. */
int mf_block_first_inverse_row(const double *block, int n, double *row);

#endif
