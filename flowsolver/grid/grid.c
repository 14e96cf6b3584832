#include "flowsolver/grid/grid.h"

#include <math.h>
#include <stdlib.h>

#include "flowsolver/grid/mesh/mesh.h"
#include "protocol/base/text.h"

void mf_groups_free(mf_group *groups, int count)
{
    for (int g = 0; g < count; g++) {
        free(groups[g].name);
        free(groups[g].members);
    }
    free(groups);
}

static void free_mesh(mf_mesh *mesh)
{
    if (!mesh)
        return;
    free(mesh->vertex);
    free(mesh->vertex_number);
    mf_adjacency_free(&mesh->cell_vertices);
    mf_adjacency_free(&mesh->face_vertices);
    free(mesh->mirrored);
    free(mesh);
}

void mf_grid_free(mf_grid *grid)
{
    if (!grid)
        return;
    free(grid->ghost_number);
    free(grid->file_index);
    free(grid->volume);
    free(grid->centroid);
    mf_adjacency_free(&grid->cell_connections);
    free(grid->connection_cells);
    free(grid->connection_centre);
    free(grid->normal);
    free(grid->area);
    free(grid->distance);
    free_mesh(grid->mesh);
    mf_groups_free(grid->groups, grid->n_groups);
    mf_value_free(grid->notes);
    free(grid);
}

static void enclose(mf_bounds *box, double (*points)[3], mf_index count)
{
    for (mf_index k = 0; k < count; k++)
        for (int axis = 0; axis < 3; axis++) {
            box->low[axis] = fmin(box->low[axis], points[k][axis]);
            box->high[axis] = fmax(box->high[axis], points[k][axis]);
        }
}

mf_bounds mf_grid_bounds(const mf_grid *grid)
{
    mf_bounds box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    if (grid->mesh) {
        enclose(&box, grid->mesh->vertex, grid->mesh->n_vertices);
    } else {
        enclose(&box, grid->centroid, grid->n_cells);
        enclose(&box, grid->connection_centre, grid->n_connections);
    }
    return box;
}

const char *mf_point_text(const double point[3], int dimension, char buffer[MF_POINT_TEXT_SIZE])
{
    buffer[0] = '\0';
    for (int axis = 0; axis < dimension; axis++)
        mf_append(buffer, MF_POINT_TEXT_SIZE, "%s%.8g", axis ? ", " : "(", point[axis]);
    mf_append(buffer, MF_POINT_TEXT_SIZE, ") m");
    return buffer;
}
