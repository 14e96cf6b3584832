/* Where each part of a checkpoint is in its file, for the writer and the reader. */
#ifndef MF_FORMAT_H
#define MF_FORMAT_H

#include "flowsolver/io/rows.h"
#include "flowsolver/results/checkpoint/checkpoint.h"

/* A number, or an array of `count`, at `offset` bytes into an mf_checkpoint. */
typedef struct {
    const char *name;
    hid_t type;
    size_t offset, count;
} mf_stored_member;

/* Each list ends at an entry without a name. */
typedef struct {
    mf_stored_member attributes[12], material_balance[5];
    mf_fields geometry; /* of the cells, which a case that resumes must have kept */
} mf_checkpoint_layout;

mf_checkpoint_layout mf_layout_of(const mf_checkpoint *checkpoint);

/* The entries of /flash. */
enum {
    MF_ASKED_TOLERANCE,
    MF_ASKED_LIMIT,
    MF_ASKED_METHOD,
    MF_ASKED_SPECIFICATION,
    MF_ASKED_ENTRIES
};

/* A group of the file: the cells' tables, or the boundary states'. */
typedef struct {
    const char *path;
    mf_field_extent extent;
    mf_rows rows;
} mf_stored_points;

/* Where a field has its rows for the group; NULL if it has none. */
double *mf_rows_in_group(const mf_fields *fields, const mf_field *field, mf_stored_points group);

/* The name of a safeguard's attribute, for the caller to free. */
char *mf_safeguard_attribute(mf_safeguard safeguard);

#endif
