/* The `mesh` section of a case. */
#include "flowsolver/mesh/mesh.h"

#include <string.h>
#include <strings.h>

#include "flowsolver/mesh/gmsh/gmsh.h"
#include "flowsolver/mesh/outline.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

static bool read_box(mf_value *box, mf_outline *outline)
{
    mf_value *sizes = mf_require(box, "size"), *counts = mf_require(box, "cells");
    size_t dimension = mf_as_list(sizes), n_counts = mf_as_list(counts);
    if (dimension < 1 || dimension > 3) {
        mf_complain(sizes, "expected one to three lengths, such as [100 m, 20 m]");
        return false;
    }
    if (n_counts != dimension) {
        mf_complain(counts, "expected as many numbers as size has, which is %zu", dimension);
        return false;
    }
    double size[3], total = 1;
    mf_index cells[3];
    for (size_t axis = 0; axis < dimension; axis++) {
        size[axis] = mf_as_number(sizes->items[axis], MF_LENGTH, MF_POSITIVE);
        cells[axis] = (mf_index)mf_as_integer(counts->items[axis], 1, MF_MAX_CELLS);
        total *= cells[axis];
    }
    if (total > MF_MAX_CELLS)
        mf_complain(counts, "that makes %.0f cells, and the limit is %d", total, MF_MAX_CELLS);
    if (!mf_is_sound(box))
        return false;
    mf_outline_box(outline, (int)dimension, size, cells);
    return true;
}

static bool is_geometry(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".geo") == 0;
}

static bool read_parameters(mf_value *parameters, const char *path)
{
    if (!is_geometry(path))
        mf_complain(parameters, "only a .geo file takes parameters");
    else if (parameters->kind != MF_MAP)
        mf_complain(parameters, "expected names and numbers, such as {h: 2}");
    for (size_t i = 0; parameters->kind == MF_MAP && i < parameters->count; i++)
        mf_get_number(parameters, parameters->items[i]->key, MF_LENGTH, MF_ANY, MF_REQUIRED);
    return mf_is_sound(parameters);
}

static bool read_file(mf_value *file, mf_value *parameters, mf_outline *outline)
{
    const char *path = mf_as_path(file);
    if (!mf_is_sound(file) || (parameters && !read_parameters(parameters, path)))
        return false;
    mf_error error;
    bool ok = is_geometry(path) ? mf_gmsh_generate(outline, path, parameters, &error)
                                : mf_gmsh_read(outline, path, path, &error);
    if (!ok)
        mf_complain(file, "%s", error.text);
    return ok;
}

static bool read_outline(mf_value *section, mf_value *file, mf_value *box, mf_outline *outline)
{
    mf_value *parameters = mf_get(section, "parameters");
    if (!file == !box) {
        mf_complain(section, "expected either file or box%s", file ? ", not both" : "");
        return false;
    }
    if (file)
        return read_file(file, parameters, outline);
    mf_complain(parameters, "only a .geo file takes parameters");
    return read_box(box, outline);
}

static double read_transverse(mf_value *section, int dimension)
{
    if (dimension != 1)
        mf_complain(mf_find(section, "area"), "only a 1D mesh takes an area, and this one is %dD",
                    dimension);
    if (dimension != 2)
        mf_complain(mf_find(section, "thickness"),
                    "only a 2D mesh takes a thickness, and this one is %dD%s", dimension,
                    dimension == 1 ? "; give its area" : "");
    if (dimension == 1)
        return mf_get_number(section, "area", MF_AREA, MF_POSITIVE, 1);
    return dimension == 2 ? mf_get_number(section, "thickness", MF_LENGTH, MF_POSITIVE, 1) : 1;
}

mf_mesh *mf_mesh_open(mf_value *section)
{
    mf_value *file = mf_get(section, "file"), *box = mf_get(section, "box");
    /* These are known keys even if the dimension is never found out. */
    mf_get(section, "thickness");
    mf_get(section, "area");

    mf_outline outline = {0};
    mf_mesh *mesh = NULL;
    if (read_outline(section, file, box, &outline)) {
        double transverse = read_transverse(section, outline.dimension);
        mf_error error;
        if (mf_is_sound(section)) {
            mesh = mf_mesh_build(&outline, transverse, &error);
            if (!mesh)
                mf_complain(file ? file : box, "%s", error.text);
        }
    }
    mf_outline_free(&outline);
    return mesh;
}

void mf_mesh_free(mf_mesh *mesh)
{
    if (!mesh)
        return;
    free(mesh->vertex);
    free(mesh->file_index);
    mf_adjacency_free(&mesh->cell_vertices);
    mf_adjacency_free(&mesh->cell_faces);
    free(mesh->centroid);
    free(mesh->volume);
    free(mesh->mirrored);
    free(mesh->face_cells);
    mf_adjacency_free(&mesh->face_vertices);
    free(mesh->face_centre);
    free(mesh->face_normal);
    free(mesh->face_area);
    mf_groups_free(mesh->groups, mesh->n_groups);
    mf_value_free(mesh->notes);
    free(mesh);
}

const char *mf_point_text(const double point[3], int dimension, char buffer[MF_POINT_TEXT_SIZE])
{
    buffer[0] = '\0';
    for (int axis = 0; axis < dimension; axis++)
        mf_append(buffer, MF_POINT_TEXT_SIZE, "%s%.8g", axis ? ", " : "(", point[axis]);
    mf_append(buffer, MF_POINT_TEXT_SIZE, ") m");
    return buffer;
}
