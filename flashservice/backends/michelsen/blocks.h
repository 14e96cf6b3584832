/* Writing a cell to a batch. */
#ifndef MF_MICHELSEN_BLOCKS_H
#define MF_MICHELSEN_BLOCKS_H

#include "flashservice/backends/michelsen/equations.h"

/* One cell's numbers in a batch. */
typedef struct {
    const mf_batch *batch;
    size_t index;
} mf_slot;

MF_INLINE double *mf_slot_entry(mf_slot slot, mf_array array, int row)
{
    return slot.batch->array[array] + (size_t)row * slot.batch->count + slot.index;
}

/* Writes all that is wanted but the status, for an evaluated cell whose Y has `regime` in its last
 * row. False if a number is not finite. */
bool mf_michelsen_write(mf_slot slot, mf_michelsen_cell *cell, double regime)
    MF_KERNEL(mf_michelsen_write);

#endif
