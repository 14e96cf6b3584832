/* States with room for their flash results, and the ways to read and compare them. */
#ifndef MF_SAMPLE_H
#define MF_SAMPLE_H

#include "protocol/flash/client.h"
#include "protocol/flash/messages.h"

/* Owns every array. It begins as cold ph flashes to a tight tolerance that want all arrays. */
typedef struct {
    const mf_fluid_info *fluid;
    mf_batch batch;
    mf_flash_options options;
    bool holds, starts; /* whether MF_HOLD and MF_START are sent */
    unsigned wanted;
} mf_sample;

mf_sample mf_sample_new(const mf_fluid_info *fluid, size_t count);
/* The first `count` states of `from`, at most, without their results. */
mf_sample mf_sample_states(const mf_sample *from, size_t count);
void mf_sample_free(mf_sample *sample);

bool mf_sample_flash(mf_sample *sample, mf_pool *pool, mf_error *error);

static inline double *mf_entry(const mf_sample *sample, mf_array array, int row, size_t cell)
{
    return sample->batch.array[array] + (size_t)row * sample->batch.count + cell;
}

static inline int mf_rows(const mf_sample *sample, mf_array array)
{
    return (int)mf_array_rows(sample->fluid, array);
}

void mf_copy_state(mf_sample *to, size_t to_cell, const mf_sample *from, size_t from_cell);
/* Starts a cell from the Y of another's result, if that is usable. */
void mf_copy_start(mf_sample *to, size_t to_cell, const mf_sample *from, size_t from_cell);

mf_cell_status mf_status_of(const mf_sample *sample, size_t cell);
bool mf_is_solved(const mf_sample *sample, size_t cell);
double mf_fraction_of(const mf_sample *sample, int component, size_t cell);
double mf_property_of(const mf_sample *sample, int phase, int property, size_t cell);
/* A bit for each phase that is present. */
unsigned mf_phases_of(const mf_sample *sample, size_t cell);

/* The size against which a change counts, of an entry of X, of Y, and of a property row. It is 0
 * for what means nothing in this cell: an entry that describes an absent phase. */
double mf_scale_of(const mf_sample *sample, mf_array array, int row, size_t cell);

/* Names a row of MF_STATE, MF_Y or MF_VALUE. Returns `name`. */
enum { MF_ROW_NAME_SIZE = 160 };
const char *mf_row_name(const mf_fluid_info *fluid, mf_array array, int row,
                        char name[MF_ROW_NAME_SIZE]);

#endif
