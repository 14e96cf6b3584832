/* Lists of fields: arrays with a row for each cell, or for each boundary state.
 *
 * The owner of such arrays names each once, in a function that lists them. Allocation, distribution
 * over the ranks, rollback after a failed step, checkpoints and snapshots all loop over the list.
 */
#ifndef MF_FIELDS_H
#define MF_FIELDS_H

#include "flowsolver/base/subset.h"

/* What a field has rows for. The points are the cells and then the boundary states. A field on
 * the run has one row, which is the same on all ranks. */
typedef enum { MF_ON_CELLS, MF_ON_BOUNDARY_STATES, MF_ON_POINTS, MF_ON_RUN } mf_field_extent;

/* What is done with a field. All but MF_FIELD_ROLLBACK are for fields of doubles. */
enum {
    MF_FIELD_ROLLBACK = 1 << 0,   /* restored when an attempt at a step is given up */
    MF_FIELD_CHECKPOINT = 1 << 1, /* stored under its name, and restored on resuming */
    MF_FIELD_OPTIONAL = 1 << 2,   /* a checkpoint may lack it, and leaves it 0 */
    MF_FIELD_MUST_MATCH = 1 << 3, /* stored too, and a case that resumes must have the same */
    MF_FIELD_OUTPUT = 1 << 4,     /* in the snapshots under its name; one column on the cells */
    MF_FIELD_COUNTER = 1 << 5     /* starts from 0 again after each snapshot */
};

typedef struct {
    const char *name;
    void *values; /* may be NULL */
    void *owner;  /* the address of the owner's pointer to them; NULL in a clone */
    size_t columns, entry_size;
    mf_field_extent extent;
    unsigned uses;
} mf_field;

/* The field whose values the lvalue `pointer` points to. */
#define MF_FIELD(name, pointer, columns, extent, uses)                                       \
    ((mf_field){(name), (pointer), (void *)&(pointer), (size_t)(columns), sizeof *(pointer), \
                (extent), (uses)})

enum { MF_MOST_FIELDS = 48 };

typedef struct {
    size_t n_cells, n_boundary_states;
    size_t count;
    mf_field item[MF_MOST_FIELDS];
} mf_fields;

void mf_fields_add(mf_fields *fields, mf_field field);
void mf_fields_append(mf_fields *fields, const mf_fields *more);
/* Those that have any of these uses. The values are shared. */
mf_fields mf_fields_select(const mf_fields *fields, unsigned uses);

/* Gives each field zeroed values, and points its owner to them. */
void mf_fields_allocate(mf_fields *fields);
void mf_fields_free(mf_fields *fields);
void mf_fields_clear(const mf_fields *fields);

/* The same fields with zeroed values of their own, for mf_fields_free. */
mf_fields mf_fields_clone(const mf_fields *fields);
/* Between a list and its clone, in either direction. */
void mf_fields_copy(const mf_fields *to, const mf_fields *from);

/* Keeps only the rows of these cells. All the fields must be on the cells. */
void mf_fields_keep_cells(mf_fields *fields, const mf_subset *cells);

#endif
