/* The `mesh` section of a case. */
#include "flowsolver/grid/read.h"

#include <string.h>
#include <strings.h>

#include "flowsolver/grid/box/read.h"
#include "flowsolver/grid/gmsh/gmsh.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

static bool is_geometry(const char *path)
{
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".geo") == 0;
}

static bool read_parameters(mf_value *parameters, const char *path)
{
    if (!is_geometry(path))
        mf_diagnose(parameters, "only a .geo file takes parameters");
    else if (parameters->kind != MF_MAP)
        mf_diagnose(parameters, "expected names and numbers, such as {h: 2}");
    for (size_t i = 0; parameters->kind == MF_MAP && i < parameters->count; i++)
        mf_get_number(parameters, parameters->items[i]->key, MF_LENGTH, MF_ANY, MF_REQUIRED);
    return mf_is_valid(parameters);
}

static bool read_file(mf_value *file, mf_value *parameters, mf_raw_mesh *raw)
{
    const char *path = mf_as_path(file);
    if (!mf_is_valid(file) || (parameters && !read_parameters(parameters, path)))
        return false;
    mf_error error;
    bool ok = is_geometry(path) ? mf_gmsh_generate(raw, path, parameters, &error)
                                : mf_gmsh_read(raw, path, path, &error);
    if (!ok)
        mf_diagnose(file, "%s", error.text);
    return ok;
}

/* Returns the key that describes the mesh, or NULL after reporting an error. */
static mf_value *read_raw_mesh(mf_value *section, mf_raw_mesh *raw)
{
    mf_value *file = mf_get(section, "file"), *box = mf_get(section, "box");
    mf_value *radial = mf_get(section, "radial"), *parameters = mf_get(section, "parameters");
    int given = !!file + !!box + !!radial;
    if (given != 1) {
        mf_diagnose(section, "expected either file or box or radial%s",
                    given ? ", and only one of them" : "");
        return NULL;
    }
    if (file)
        return read_file(file, parameters, raw) ? file : NULL;
    mf_diagnose(parameters, "only a .geo file takes parameters");
    if (box)
        return mf_box_read(box, raw) ? box : NULL;
    return mf_radial_read(radial, raw) ? radial : NULL;
}

static double read_layer(mf_value *section, int dimension)
{
    mf_diagnose(mf_find(section, "area"), "a radial grid takes no area; give its thickness");
    if (dimension == 1)
        return mf_get_number(section, "thickness", MF_LENGTH, MF_POSITIVE, 1);
    mf_diagnose(mf_find(section, "thickness"), "the layers in z give the thickness already");
    return 1;
}

static double read_transverse(mf_value *section, int dimension)
{
    if (dimension != 1)
        mf_diagnose(mf_find(section, "area"), "only a 1D mesh takes an area, and this one is %dD",
                    dimension);
    if (dimension != 2)
        mf_diagnose(mf_find(section, "thickness"),
                    "only a 2D mesh takes a thickness, and this one is %dD%s", dimension,
                    dimension == 1 ? "; give its area" : "");
    if (dimension == 1)
        return mf_get_number(section, "area", MF_AREA, MF_POSITIVE, 1);
    return dimension == 2 ? mf_get_number(section, "thickness", MF_LENGTH, MF_POSITIVE, 1) : 1;
}

mf_grid *mf_grid_read(mf_value *section)
{
    /* Marks these keys as known, even if an error leaves the dimension unknown. */
    mf_get(section, "thickness");
    mf_get(section, "area");

    mf_raw_mesh raw = {0};
    mf_grid *grid = NULL;
    mf_value *source = read_raw_mesh(section, &raw);
    if (source) {
        double transverse = raw.radial ? read_layer(section, raw.dimension)
                                       : read_transverse(section, raw.dimension);
        mf_error error;
        if (mf_is_valid(section)) {
            grid = mf_grid_from_mesh(&raw, transverse, &error);
            if (!grid)
                mf_diagnose(source, "%s", error.text);
        }
    }
    mf_raw_mesh_free(&raw);
    return grid;
}
