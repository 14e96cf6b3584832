/* Meshes from gmsh. Each function fills a zeroed raw mesh, which the caller frees even after a
 * failure, and which borrows the name or path. Every failure is MF_BAD_INPUT. */
#ifndef MF_GMSH_H
#define MF_GMSH_H

#include "flowsolver/grid/mesh/raw_mesh.h"

/* The contents of a .msh file of version 2.2 or 4.1, text or binary. They may be any bytes. */
bool mf_gmsh_parse(mf_raw_mesh *raw, const char *name, const void *contents, size_t size,
                   mf_error *error);

/* `name` stands for `path` in messages. */
bool mf_gmsh_read(mf_raw_mesh *raw, const char *name, const char *path, mf_error *error);

/* Runs the gmsh program on a .geo file. `parameters` is NULL or a map of numbers, which set the
 * file's constants. */
bool mf_gmsh_generate(mf_raw_mesh *raw, const char *path, const mf_value *parameters,
                      mf_error *error);

#endif
