#include "flowsolver/base/fields.h"

#include <assert.h>
#include <string.h>

#include "protocol/base/memory.h"

static size_t row_size(const mf_field *field)
{
    return field->columns * field->entry_size;
}

static size_t size_of(const mf_fields *fields, const mf_field *field)
{
    if (field->extent == MF_ON_RUN)
        return row_size(field);
    size_t cells = field->extent == MF_ON_BOUNDARY_STATES ? 0 : fields->n_cells;
    size_t others = field->extent == MF_ON_CELLS ? 0 : fields->n_boundary_states;
    return (cells + others) * row_size(field);
}

static void set_values(mf_field *field, void *values)
{
    field->values = values;
    if (field->owner)
        memcpy(field->owner, &values, sizeof values);
}

void mf_fields_add(mf_fields *fields, mf_field field)
{
    assert(fields->count < MF_MOST_FIELDS);
    fields->item[fields->count++] = field;
}

void mf_fields_append(mf_fields *fields, const mf_fields *more)
{
    for (size_t k = 0; k < more->count; k++)
        mf_fields_add(fields, more->item[k]);
}

mf_fields mf_fields_select(const mf_fields *fields, unsigned uses)
{
    mf_fields chosen = {.n_cells = fields->n_cells, .n_boundary_states = fields->n_boundary_states};
    for (size_t k = 0; k < fields->count; k++)
        if (fields->item[k].uses & uses)
            mf_fields_add(&chosen, fields->item[k]);
    return chosen;
}

void mf_fields_allocate(mf_fields *fields)
{
    for (size_t k = 0; k < fields->count; k++)
        set_values(&fields->item[k], mf_alloc(size_of(fields, &fields->item[k]), 1));
}

void mf_fields_free(mf_fields *fields)
{
    for (size_t k = 0; k < fields->count; k++) {
        free(fields->item[k].values);
        set_values(&fields->item[k], NULL);
    }
}

void mf_fields_clear(const mf_fields *fields)
{
    for (size_t k = 0; k < fields->count; k++)
        memset(fields->item[k].values, 0, size_of(fields, &fields->item[k]));
}

mf_fields mf_fields_clone(const mf_fields *fields)
{
    mf_fields clone = *fields;
    for (size_t k = 0; k < clone.count; k++)
        clone.item[k].owner = NULL;
    mf_fields_allocate(&clone);
    return clone;
}

void mf_fields_copy(const mf_fields *to, const mf_fields *from)
{
    for (size_t k = 0; k < to->count; k++)
        memcpy(to->item[k].values, from->item[k].values, size_of(to, &to->item[k]));
}

void mf_fields_keep_cells(mf_fields *fields, const mf_subset *cells)
{
    for (size_t k = 0; k < fields->count; k++) {
        mf_field *field = &fields->item[k];
        void *whole = field->values;
        set_values(field, mf_subset_pick(cells, whole, row_size(field)));
        free(whole);
    }
    fields->n_cells = (size_t)cells->count;
}
