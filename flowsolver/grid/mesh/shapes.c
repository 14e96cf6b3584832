#include "flowsolver/grid/mesh/shapes.h"

#include "protocol/base/memory.h"

/* clang-format off */
static const mf_shape shapes[] = {
    {"segment", 1, 2, 2, {{1, {0}}, {1, {1}}},
     "Polyline", 2, {{0, 1}, {1, 0}}},
    {"triangle", 2, 3, 3, {{2, {0, 1}}, {2, {1, 2}}, {2, {2, 0}}},
     "Triangle", 4, {{0, 1, 2}, {0, 2, 1}}},
    {"quadrilateral", 2, 4, 4,
     {{2, {0, 1}}, {2, {1, 2}}, {2, {2, 3}}, {2, {3, 0}}},
     "Quadrilateral", 5, {{0, 1, 2, 3}, {0, 3, 2, 1}}},
    {"tetrahedron", 3, 4, 4,
     {{3, {0, 2, 1}}, {3, {0, 1, 3}}, {3, {0, 3, 2}}, {3, {1, 2, 3}}},
     "Tetrahedron", 6, {{0, 1, 2, 3}, {0, 2, 1, 3}}},
    {"prism", 3, 6, 5,
     {{3, {0, 2, 1}}, {3, {3, 4, 5}},
      {4, {0, 1, 4, 3}}, {4, {1, 2, 5, 4}}, {4, {2, 0, 3, 5}}},
     "Wedge", 8, {{0, 2, 1, 3, 5, 4}, {0, 1, 2, 3, 4, 5}}},
    {"hexahedron", 3, 8, 6,
     {{4, {0, 4, 7, 3}}, {4, {1, 2, 6, 5}}, {4, {0, 1, 5, 4}},
      {4, {3, 7, 6, 2}}, {4, {0, 3, 2, 1}}, {4, {4, 5, 6, 7}}},
     "Hexahedron", 9, {{0, 1, 2, 3, 4, 5, 6, 7}, {0, 3, 2, 1, 4, 7, 6, 5}}},
};
/* clang-format on */

const mf_shape *mf_shape_of(int dimension, int n_vertices)
{
    for (size_t i = 0; i < MF_COUNT(shapes); i++)
        if (shapes[i].dimension == dimension && shapes[i].n_vertices == n_vertices)
            return &shapes[i];
    return NULL;
}

int mf_shape_face(const mf_shape *shape, int face, const mf_index *cell_vertices,
                  mf_index face_vertices[MF_MAX_FACE_VERTICES])
{
    int count = shape->face[face].n_vertices;
    for (int i = 0; i < count; i++)
        face_vertices[i] = cell_vertices[shape->face[face].vertex[i]];
    return count;
}
