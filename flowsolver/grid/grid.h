/* One rank's part of an unstructured mesh of one to three dimensions. Lengths are in metres.
 *
 * Owned cells come first, then ghosts: the other ranks' cells that share a vertex with an owned
 * one. Cells are ordered for the cache, so `file_index` is what users see. Interior faces come
 * first, then boundary faces. Vectors always have three entries, the unused ones 0. Volumes and
 * areas include the thickness of a 2D mesh and the cross-section of a 1D one. On a radial grid they
 * are those of whole rings, a face on the axis has no area, and centroids lie midway in r. */
#ifndef MF_MESH_H
#define MF_MESH_H

#include "flowsolver/base/adjacency.h"
#include "flowsolver/grid/mesh/shapes.h"
#include "protocol/base/error.h"
#include "protocol/settings/value.h"

typedef enum { MF_CELLS, MF_BOUNDARY_FACES } mf_entity;

typedef struct {
    char *name;
    bool of_cells;            /* or of faces, which need not lie on the boundary */
    mf_index count, *members; /* ascending */
    size_t capacity;
} mf_group;

typedef struct {
    int dimension;
    double transverse; /* thickness in 2D [m], cross-section in 1D [m2], 1 in 3D; of a radial grid,
                        * the thickness of its one layer, or else 1 */
    bool radial;       /* the axes are r, or r and z, and each cell is a whole ring */
    bool rectilinear;  /* a box or a radial grid */

    mf_index n_vertices;
    double (*vertex)[3];
    mf_index n_global_vertices, *vertex_number; /* in the whole mesh; NULL if this is it */

    mf_index n_cells, n_owned;
    mf_global_index n_global_cells;
    /* The ranks number their owned cells one after another, from first_number on. */
    mf_index first_number, *ghost_number; /* for each ghost; NULL if there are none */
    mf_global_index *file_index;          /* each cell's place in the mesh file, from 0 */
    mf_adjacency cell_vertices, cell_faces;
    double (*centroid)[3];
    double *volume;
    bool *mirrored; /* its vertices are in negative orientation, such as clockwise */

    mf_index n_faces, n_interior_faces;
    mf_index (*face_cells)[2]; /* ascending, but the second is -1 on the boundary */
    mf_adjacency face_vertices;
    double (*face_centre)[3];
    double (*face_normal)[3]; /* of unit length, out of the first cell */
    double *face_area;

    int n_groups;
    mf_group *groups;

    mf_value *notes; /* a list of remarks for the user */
} mf_mesh;

/* Builds the mesh that a case's `mesh` section describes. Returns NULL after leaving complaints
 * on the section, which name the mesh file's line where that is at fault. */
mf_mesh *mf_mesh_open(mf_value *section);
void mf_mesh_free(mf_mesh *mesh);

/* A cell's vertices and faces are in its shape's order. */
static inline const mf_shape *mf_cell_shape(const mf_mesh *mesh, mf_index cell)
{
    return mf_shape_of(mesh->dimension, mf_row_length(&mesh->cell_vertices, cell));
}

static inline const char *mf_axis_name(bool radial, int axis)
{
    static const char *const names[2][3] = {{"x", "y", "z"}, {"r", "z", ""}};
    return names[radial][axis];
}

/* A point's height: its last coordinate, but 0 on a radial grid of one layer, which is level. */
static inline double mf_elevation(const mf_mesh *mesh, const double point[3])
{
    return mesh->radial && mesh->dimension == 1 ? 0 : point[mesh->dimension - 1];
}

/* The cells or boundary faces that a `where` picks: a group's name, or a box such as
 * {x: [33 m, 67 m]} that holds their centres. Returns their `*count` indices for the caller to
 * free. Complains of an unknown group, one of the wrong kind and an empty choice. */
mf_index *mf_mesh_select(const mf_mesh *mesh, mf_value *where, mf_entity entity, mf_index *count);

/* The cell at `at`, a list of `dimension` lengths: on a rectilinear mesh the one that holds it, and
 * else that with the nearest centroid; of several, the first in the file. Returns -1, with a
 * complaint, for a point outside the mesh. */
mf_index mf_mesh_locate(const mf_mesh *mesh, mf_value *at);

/* A point for a message, such as "(15, 10.25) m". Returns `buffer`. */
enum { MF_POINT_TEXT_SIZE = 64 };
const char *mf_point_text(const double point[3], int dimension, char buffer[MF_POINT_TEXT_SIZE]);

#endif
