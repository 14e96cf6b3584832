/* Writes the flash results of a vector of cells to a batch. */
#ifndef MF_RESULT_H
#define MF_RESULT_H

#include "flashservice/backends/persistent/request.h"

/* Writes all that is wanted but the status, and returns the lanes whose numbers are finite. `s`
 * holds Y's saturations; if NULL, they are those that go with y. Follows mf_evaluate and, if
 * derivatives are wanted, mf_differentiate. */
mf_mask mf_write_result(const mf_span *span, const mf_cells *cells, const mf_real *s)
    MF_KERNEL(mf_write_result);

MF_INLINE void mf_write(const mf_span *span, mf_array array, int row, mf_real value)
{
    mf_store(mf_span_row(span, array, row), span->count, value);
}

#endif
