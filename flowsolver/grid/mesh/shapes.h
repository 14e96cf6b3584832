/* The shapes that a cell can have. Vertices are numbered as in gmsh. */
#ifndef MF_SHAPES_H
#define MF_SHAPES_H

#include "flowsolver/base/adjacency.h"

enum { MF_MAX_CELL_VERTICES = 8, MF_MAX_CELL_FACES = 6, MF_MAX_FACE_VERTICES = 4 };

/* Exactly `dimension` faces meet at each vertex. A face's vertices run so that its normal points
 * out of a cell of positive orientation. */
typedef struct {
    const char *name;
    int dimension, n_vertices, n_faces;
    struct {
        int n_vertices, vertex[MF_MAX_FACE_VERTICES];
    } face[MF_MAX_CELL_FACES];
    const char *xdmf_name;
    int xdmf_code;
    int xdmf_order[2][MF_MAX_CELL_VERTICES]; /* for positive and for negative orientation */
} mf_shape;

/* NULL if there is none. */
const mf_shape *mf_shape_of(int dimension, int n_vertices);

/* Picks one face's vertices from those of its cell. Returns their number. */
int mf_shape_face(const mf_shape *shape, int face, const mf_index *cell_vertices,
                  mf_index face_vertices[MF_MAX_FACE_VERTICES]);

#endif
