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

/* A table of doubles whose row for a point starts at values[point * stride]. */
typedef struct {
    const char *name;
    double *values;
    size_t stride, columns;
} mf_stored_table;

/* Each list ends at an entry without a name. */
typedef struct {
    mf_stored_member attributes[12], material_balance[5];
    mf_stored_table basis[5]; /* of the cells: what a case that resumes must have kept */
    mf_stored_table pores[3]; /* more of that, if the rock is compressible */
    mf_stored_table question[4], stream_question[4];
    mf_stored_table overpressure[2];
    mf_stored_table counts[2]; /* of the cells, if the snapshots have them */
} mf_checkpoint_layout;

enum { MF_BASIS_CENTROID, MF_BASIS_VOLUME, MF_BASIS_POROSITY, MF_BASIS_HEAT_CAPACITY };

/* Format 1 has X and Y after the flash, which serve as a question that only linearises. */
mf_checkpoint_layout mf_layout_of(const mf_checkpoint *checkpoint, int format);

/* The entries of /flash. */
enum {
    MF_ASKED_TOLERANCE,
    MF_ASKED_LIMIT,
    MF_ASKED_METHOD,
    MF_ASKED_SPECIFICATION,
    MF_ASKED_ENTRIES
};

/* The points of a group of the file. */
typedef struct {
    const char *path;
    mf_rows rows;
} mf_stored_points;

#endif
