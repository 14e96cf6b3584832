/* The local solvers. Each starts from cells on which mf_evaluate has been called, updates only the
 * `wanted` lanes, counts their iterations, and leaves F evaluated at the last Y. */
#ifndef MF_SOLVERS_H
#define MF_SOLVERS_H

#include "flashservice/backends/persistent/equations.h"
#include "protocol/flash/batch.h"

/* Semi-smooth Newton. Returns the lanes that have converged, with y = 0 exactly if absent. */
mf_mask mf_newton(mf_cells *cells, const mf_flash_options *options, mf_mask wanted)
    MF_KERNEL(mf_newton);

/* The paper's non-parametric interior-point method. Returns the same. */
mf_mask mf_npipm(mf_cells *cells, const mf_flash_options *options, mf_mask wanted)
    MF_KERNEL(mf_npipm);

MF_INLINE mf_mask mf_iterate(mf_cells *cells, const mf_flash_options *options, mf_mask wanted)
{
    return (options->method == MF_METHOD_PAPER ? mf_npipm : mf_newton)(cells, options, wanted);
}

/* In the `moving` lanes, Y = from + length change, with T in range and chi positive. */
void mf_move(mf_cells *cells, const mf_unknowns *from, const mf_unknowns *change, mf_real length,
             mf_mask moving) MF_KERNEL(mf_move);

#endif
