/* A length L of well along one axis of a cell has Peaceman's index
 *
 *     WI = 2 pi sqrt(K_1 K_2) L / (ln(r_e / r_w) + skin),
 *     r_e = 0.2 sqrt(2 (K_2 d_1^2 + K_1 d_2^2)) / (sqrt(K_1) + sqrt(K_2)),
 *
 * where d are the cell's widths along the other two axes. A slanting piece has the root of the sum
 * of squares over its three projections. A well that is given by its cells, not by a path, crosses
 * each from top to bottom, with r_e = 0.2 sqrt(V / H). On the axis of a radial grid, r_e is the
 * radius of the ring's centroid. */
#include "flowsolver/model/wells/completion.h"

#include "flowsolver/grid/mesh/mesh.h"
#include "flowsolver/model/wells/trajectory.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/settings/settings.h"

/* Lower bound on ln(r_e / r_w) + skin. The well index is then 16 times the transmissibility of all
 * four sides of a square cell, so the cell is nearly at the well's pressure. */
static const double least_denominator = 0.1;
/* Each of a well's cells is coupled to every other. */
enum { MOST_PERFORATIONS = 1000 };

typedef struct {
    const mf_model *model;
    mf_well *well;
    size_t capacity;
    double radius, skin;
    double inner_radius;       /* of a radial grid */
    double lowest_denominator; /* so far, before the bound was applied */
} completion;

/* The cell as a box of the same volume, and its permeability in that box's axes. The third axis
 * of a 2D mesh is its thickness. */
typedef struct {
    double width[3];
    mf_tensor K;
} block;

static double width_of(const mf_grid *grid, mf_index cell, int axis)
{
    double extent[2];
    mf_cell_extent(grid, cell, axis, extent);
    return extent[1] - extent[0];
}

static block block_of(const mf_model *model, mf_index cell)
{
    const mf_grid *grid = model->grid;
    block box = {.K = model->rock.permeability[cell]};
    double *d = box.width;
    if (!grid->mesh) { /* nothing is known of the cell's shape */
        d[0] = d[1] = d[2] = cbrt(grid->volume[cell]);
        return box;
    }
    for (int axis = 0; axis < 3; axis++) {
        if (axis < grid->dimension) {
            d[axis] = width_of(grid, cell, axis);
            continue;
        }
        d[axis] = grid->dimension == 2 || grid->radial ? grid->mesh->transverse
                                                       : sqrt(grid->mesh->transverse);
        for (int other = 0; other < 3; other++)
            box.K.entry[axis][other] = box.K.entry[other][axis] = 0;
        box.K.entry[axis][axis] = box.K.entry[0][0];
    }
    /* A triangle's bounding box depends on its orientation, so it gives no aspect ratio. */
    bool has_box_shape = mf_row_length(&grid->mesh->cell_vertices, cell) == 1 << grid->dimension;
    double aspect = has_box_shape ? sqrt(d[0] / d[1]) : 1, side = sqrt(grid->volume[cell] / d[2]);
    if (!grid->radial) {
        d[0] = side * aspect;
        d[1] = side / aspect;
    }
    return box;
}

static double permeability_across(const mf_tensor *K, int axis)
{
    int i = (axis + 1) % 3, j = (axis + 2) % 3;
    return sqrt(K->entry[i][i] * K->entry[j][j] - K->entry[i][j] * K->entry[j][i]);
}

static double peaceman(completion *work, double K, double length, double r_e)
{
    if (!(K * length > 0))
        return 0;
    double denominator = log(r_e / work->radius) + work->skin;
    work->lowest_denominator = fmin(work->lowest_denominator, denominator);
    return 2 * M_PI * K * length / fmax(denominator, least_denominator);
}

/* A ring off the axis counts as a square cell of its width. */
static double ring_index(completion *work, mf_index cell, double length)
{
    const mf_grid *grid = work->model->grid;
    double r[2];
    mf_cell_extent(grid, cell, 0, r);
    double r_e = r[0] <= work->inner_radius ? grid->centroid[cell][0] : 0.2 * (r[1] - r[0]);
    return peaceman(work, work->model->rock.permeability[cell].entry[0][0], length, r_e);
}

static double vertical_index(completion *work, mf_index cell)
{
    const mf_grid *grid = work->model->grid;
    block box = block_of(work->model, cell);
    if (grid->radial)
        return ring_index(work, cell, box.width[1]);
    return peaceman(work, permeability_across(&box.K, 2), box.width[2],
                    0.2 * sqrt(grid->volume[cell] / box.width[2]));
}

static double crossing_index(completion *work, const mf_crossing *piece)
{
    if (work->model->grid->radial)
        return ring_index(work, piece->cell, hypot(piece->span[0], piece->span[1]));
    block box = block_of(work->model, piece->cell);
    double index = 0;
    for (int axis = 0; axis < 3; axis++) {
        int i = (axis + 1) % 3, j = (axis + 2) % 3;
        double root_i = sqrt(box.K.entry[i][i]), root_j = sqrt(box.K.entry[j][j]);
        double r_e =
            0.2 * M_SQRT2 * hypot(root_j * box.width[i], root_i * box.width[j]) / (root_i + root_j);
        index = hypot(
            index, peaceman(work, permeability_across(&box.K, axis), fabs(piece->span[axis]), r_e));
    }
    return index;
}

static void perforate(completion *work, mf_index cell, double index)
{
    const mf_grid *grid = work->model->grid;
    mf_well *well = work->well;
    mf_perforation added = {cell, mf_elevation(grid, grid->centroid[cell]), index};
    size_t place = 0, count = well->n_perforations;
    while (place < count && well->perforations[place].cell != cell)
        place++;
    if (place < count) {
        well->perforations[place].index += index;
        return;
    }
    well->perforations = mf_grow(well->perforations, &work->capacity, count + 1, sizeof added);
    for (; place > 0 && well->perforations[place - 1].elevation < added.elevation; place--)
        well->perforations[place] = well->perforations[place - 1];
    well->perforations[place] = added;
    well->n_perforations++;
}

static bool has_room(const completion *work)
{
    return work->well->n_perforations <= MOST_PERFORATIONS;
}

/* From an `at` or a `path` that is known to be valid. */
static void keep_points(mf_well *well, mf_value *at, mf_value *path)
{
    well->n_points = path ? path->count : 1;
    well->points = mf_alloc(well->n_points, sizeof *well->points);
    for (size_t k = 0; k < well->n_points; k++) {
        mf_value *point = path ? path->items[k] : at;
        for (size_t axis = 0; point && axis < point->count; axis++)
            well->points[k][axis] = mf_as_number(point->items[axis], MF_LENGTH, MF_ANY);
    }
}

static void find_perforations(completion *work, mf_value *at, mf_value *where, mf_value *path)
{
    const mf_grid *grid = work->model->grid;
    work->inner_radius = grid->radial ? mf_inner_radius(grid) : 0;
    if (path) {
        size_t count = 0;
        mf_crossing *pieces = mf_trace_path(grid, path, &count);
        for (size_t k = 0; k < count && has_room(work); k++)
            perforate(work, pieces[k].cell, crossing_index(work, &pieces[k]));
        free(pieces);
    } else {
        mf_index count = 0, *cells = mf_cells_at_or_where(grid, at, where, &count);
        for (mf_index k = 0; k < count && has_room(work); k++)
            perforate(work, cells[k], vertical_index(work, cells[k]));
        free(cells);
    }
    if (!has_room(work))
        mf_diagnose(path ? path : where, "a well may have %d cells at most", MOST_PERFORATIONS);
    else if (!where && work->well->n_perforations > 0)
        keep_points(work->well, at, path);
}

static void impose_index(mf_well *well, mf_value *given)
{
    double index = mf_as_number_in(given, "m3"), sum = 0;
    if (index <= 0)
        mf_diagnose(given, "must be above 0 m3, not %g", index);
    for (size_t k = 0; k < well->n_perforations; k++)
        sum += well->perforations[k].index;
    for (size_t k = 0; k < well->n_perforations; k++)
        well->perforations[k].index = index * (sum > 0 ? well->perforations[k].index / sum
                                                       : 1 / (double)well->n_perforations);
}

static void note_small_cell(const completion *work)
{
    char *note =
        mf_format("well '%s' is wide for its cell: ln(r_e / radius) + skin is %.3g, and is "
                  "taken as %g, which puts the cell at nearly the well's pressure",
                  work->well->name, work->lowest_denominator, least_denominator);
    mf_push(work->model->grid->notes, mf_value_text(note));
    free(note);
}

void mf_read_completion(mf_well *well, mf_value *entry, const mf_model *model)
{
    mf_value *where = mf_get(entry, "where"), *path = mf_get(entry, "path");
    mf_value *at = where || path ? mf_get(entry, "at") : mf_require(entry, "at");
    completion work = {.model = model, .well = well, .lowest_denominator = INFINITY};
    work.radius = mf_get_number(entry, "radius", MF_LENGTH, MF_POSITIVE, 0.1);
    work.skin = mf_get_number(entry, "skin", MF_UNITLESS, MF_ANY, 0);
    if ((at != NULL) + (where != NULL) + (path != NULL) > 1)
        mf_diagnose(entry, "give only one of at, path and where");
    else if (model->grid && model->rock.permeability)
        find_perforations(&work, at, where, path);

    mf_value *index = mf_get(entry, "index");
    if (index)
        impose_index(well, index);
    else if (model->grid && work.lowest_denominator < least_denominator)
        note_small_cell(&work);
    well->reference_elevation =
        mf_get_number(entry, "reference_elevation", MF_LENGTH, MF_ANY, INFINITY);
    if (isinf(well->reference_elevation) && well->n_perforations > 0)
        well->reference_elevation = well->perforations[0].elevation;
}
