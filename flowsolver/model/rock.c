#include "flowsolver/model/rock.h"

#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

enum { POROSITY, DENSITY, HEAT_CAPACITY, CONDUCTIVITY, PERMEABILITY, PROPERTIES };

static const char *const keys[PROPERTIES] = {"porosity", "density", "heat_capacity", "conductivity",
                                             "permeability"};

typedef struct {
    bool gives[PROPERTIES];
    double number[PERMEABILITY];
    mf_tensor permeability;
    bool bulk; /* the conductivity is that of the wet rock */
} entry;

static bool is_positive_definite(const mf_tensor *tensor, int dimension)
{
    mf_tensor rest = *tensor;
    for (int k = 0; k < dimension; k++) {
        if (!(rest.entry[k][k] > 0))
            return false;
        for (int i = k + 1; i < dimension; i++)
            for (int j = k + 1; j < dimension; j++)
                rest.entry[i][j] -= rest.entry[i][k] * rest.entry[k][j] / rest.entry[k][k];
    }
    return true;
}

static void read_tensor_row(mf_value *row, int i, int dimension, mf_tensor *tensor)
{
    if (row->kind != MF_LIST)
        tensor->entry[i][i] = mf_as_number(row, MF_PERMEABILITY, MF_POSITIVE);
    else if (row->count != (size_t)dimension)
        mf_complain(row, "a row of the tensor needs %d values", dimension);
    else
        for (int j = 0; j < dimension; j++)
            tensor->entry[i][j] = mf_as_number(row->items[j], MF_PERMEABILITY, MF_ANY);
}

/* One value, one for each axis, or the rows of a tensor. */
static mf_tensor read_permeability(mf_value *value, const mf_mesh *mesh)
{
    mf_tensor tensor = {0};
    if (value->kind != MF_LIST) {
        double K = mf_as_number(value, MF_PERMEABILITY, MF_POSITIVE);
        tensor.entry[0][0] = tensor.entry[1][1] = tensor.entry[2][2] = K;
        return tensor;
    }
    if (!mesh)
        return tensor;
    if (value->count != (size_t)mesh->dimension) {
        mf_complain(value, "needs one value, or one for each of the %d axes", mesh->dimension);
        return tensor;
    }
    bool symmetric = true;
    for (int i = 0; i < mesh->dimension; i++) {
        read_tensor_row(value->items[i], i, mesh->dimension, &tensor);
        for (int j = 0; j < i; j++)
            symmetric &= fabs(tensor.entry[i][j] - tensor.entry[j][i]) <= 1e-9 * tensor.entry[i][i];
    }
    if (mf_is_sound(value) && !(symmetric && is_positive_definite(&tensor, mesh->dimension)))
        mf_complain(value, "the tensor must be symmetric and positive definite");
    return tensor;
}

static void read_number(entry *rock, int property, mf_value *value, mf_quantity quantity,
                        mf_range range)
{
    rock->gives[property] = value != NULL;
    rock->number[property] = mf_as_number(value, quantity, range);
}

static entry read_entry(mf_value *map, const mf_mesh *mesh)
{
    entry rock = {0};
    read_number(&rock, POROSITY, mf_get(map, keys[POROSITY]), MF_UNITLESS, (mf_range){0, 1, true});
    read_number(&rock, DENSITY, mf_get(map, keys[DENSITY]), MF_MASS_DENSITY, MF_POSITIVE);
    read_number(&rock, HEAT_CAPACITY, mf_get(map, keys[HEAT_CAPACITY]), MF_SPECIFIC_HEAT,
                MF_NOT_NEGATIVE);
    mf_value *grains = mf_get(map, keys[CONDUCTIVITY]), *bulk = mf_get(map, "bulk_conductivity");
    if (grains && bulk)
        mf_complain(bulk, "takes the place of conductivity: give only one of them");
    rock.bulk = bulk != NULL;
    read_number(&rock, CONDUCTIVITY, bulk ? bulk : grains, MF_CONDUCTIVITY, MF_NOT_NEGATIVE);
    mf_value *permeability = mf_get(map, keys[PERMEABILITY]);
    rock.gives[PERMEABILITY] = permeability != NULL;
    if (permeability)
        rock.permeability = read_permeability(permeability, mesh);
    return rock;
}

/* For each cell, the last entry that gives each property. */
typedef const entry *origin[PROPERTIES];

static void apply_entry(const entry *rock, mf_value *where, const mf_mesh *mesh, origin *origins)
{
    mf_index count = mesh->n_cells;
    mf_index *cells = where ? mf_mesh_select(mesh, where, MF_CELLS, &count) : NULL;
    for (mf_index k = 0; k < count; k++)
        for (int property = 0; property < PROPERTIES; property++)
            if (rock->gives[property])
                origins[cells ? cells[k] : k][property] = rock;
    free(cells);
}

static bool has_unknown_keys(const mf_value *entries)
{
    for (size_t k = 0; k < entries->count; k++)
        for (size_t i = 0; i < entries->items[k]->count; i++)
            if (!entries->items[k]->items[i]->known)
                return true;
    return false;
}

static bool covers_mesh(mf_value *entries, const mf_mesh *mesh, origin *origins)
{
    for (mf_index cell = 0; cell < mesh->n_cells; cell++)
        for (int property = 0; property < PROPERTIES; property++)
            if (!origins[cell][property]) {
                char at[MF_POINT_TEXT_SIZE];
                mf_complain(entries, "no entry gives a %s to the cell at %s", keys[property],
                            mf_point_text(mesh->centroid[cell], mesh->dimension, at));
                return false;
            }
    return true;
}

static void fill_cells(mf_rock *rock, size_t n_cells, origin *origins)
{
    rock->porosity = mf_alloc(n_cells, sizeof(double));
    rock->permeability = mf_alloc(n_cells, sizeof(mf_tensor));
    rock->heat_capacity = mf_alloc(n_cells, sizeof(double));
    rock->conductivity = mf_alloc(n_cells, sizeof(double));
    rock->fluid_share = mf_alloc(n_cells, sizeof(double));
    for (size_t cell = 0; cell < n_cells; cell++) {
        const entry *const *from = origins[cell];
        double phi = from[POROSITY]->number[POROSITY];
        bool bulk = from[CONDUCTIVITY]->bulk;
        rock->porosity[cell] = phi;
        rock->permeability[cell] = from[PERMEABILITY]->permeability;
        rock->heat_capacity[cell] =
            (1 - phi) * from[DENSITY]->number[DENSITY] * from[HEAT_CAPACITY]->number[HEAT_CAPACITY];
        rock->conductivity[cell] = (bulk ? 1 : 1 - phi) * from[CONDUCTIVITY]->number[CONDUCTIVITY];
        rock->fluid_share[cell] = bulk ? 0 : phi;
    }
}

void mf_rock_read(mf_rock *rock, mf_value *entries, const mf_mesh *mesh)
{
    size_t count = mf_as_list(entries);
    entry *read = mf_alloc(count, sizeof *read);
    origin *origins = mf_alloc(mesh ? (size_t)mesh->n_cells : 0, sizeof *origins);
    for (size_t k = 0; k < count; k++) {
        mf_value *where = mf_get(entries->items[k], "where");
        read[k] = read_entry(entries->items[k], mesh);
        if (mesh)
            apply_entry(&read[k], where, mesh, origins);
    }
    /* A misspelt key would leave a gap too, which is no second mistake. */
    if (mesh && mf_is_sound(entries) && !has_unknown_keys(entries) &&
        covers_mesh(entries, mesh, origins))
        fill_cells(rock, (size_t)mesh->n_cells, origins);
    free(origins);
    free(read);
}

void mf_rock_free(mf_rock *rock)
{
    free(rock->porosity);
    free(rock->permeability);
    free(rock->heat_capacity);
    free(rock->conductivity);
    free(rock->fluid_share);
}
