/* The XDMF index through which viewers read a run's HDF5 files as a time series. */
#ifndef MF_XDMF_H
#define MF_XDMF_H

#include "flowsolver/grid/mesh/mesh.h"
#include "flowsolver/results/snapshots.h"

typedef struct {
    const mf_shape *shape; /* of every cell, or NULL if they are mixed */
    size_t n_vertices, n_cells;
    size_t n_entries; /* in the mesh file's list of cells */
} mf_xdmf_mesh;

/* Lists the snapshots 0 .. n_times - 1. Only the fields' names are used. */
bool mf_xdmf_write(const char *folder, const mf_xdmf_mesh *mesh, const double *times,
                   size_t n_times, const mf_snapshot_field *fields, size_t n_fields,
                   mf_error *error);

#endif
