/* Of n cells that each grow by a factor q, the first i fill this share of their whole length:
 *
 *     (q^i - 1) / (q^n - 1). */
#include "flowsolver/grid/box/axis.h"

#include <string.h>

#include "flowsolver/grid/mesh/raw_mesh.h"
#include "protocol/base/memory.h"
#include "protocol/settings/settings.h"

static void add_cell(mf_axis *axis, double start, double end)
{
    axis->edge = mf_grow(axis->edge, &axis->capacity, (size_t)axis->n_cells + 2, sizeof(double));
    if (axis->n_cells == 0)
        axis->edge[0] = start;
    axis->edge[++axis->n_cells] = end;
}

static double graded_share(double log_growth, mf_index i, mf_index n)
{
    return expm1(log_growth * i) / expm1(log_growth * n);
}

void mf_axis_extend(mf_axis *axis, double start, double length, mf_index cells, double growth)
{
    for (mf_index i = 1; i <= cells; i++) {
        double offset =
            growth == 1 ? length * i / cells : length * graded_share(log(growth), i, cells);
        add_cell(axis, start, start + offset);
    }
}

/* By bisection, since the first cell's share falls as the growth rises. */
static double growth_for_first_share(double share, mf_index cells)
{
    if (fabs(share * cells - 1) < 1e-12)
        return 1;
    bool grows = share * cells < 1;
    double low = grows ? 0 : log1p(-share), high = grows ? -log(share) / (cells - 1) : 0;
    for (int halving = 0; halving < 80; halving++) {
        double middle = (low + high) / 2;
        if (graded_share(middle, 1, cells) > share)
            low = middle;
        else
            high = middle;
    }
    return exp(low);
}

static double growth_for_width(mf_value *value, double length, mf_index cells)
{
    double width = mf_as_number(value, MF_LENGTH, MF_POSITIVE);
    if (cells == 1)
        mf_diagnose(value, "a single cell fills the whole length: leave this out");
    else if (width >= length)
        mf_diagnose(value, "must be less than the whole length, %g m", length);
    return mf_is_valid(value) ? growth_for_first_share(width / length, cells) : 1;
}

static double read_growth(mf_value *stretch, double start, double end, mf_index cells)
{
    mf_value *growth = mf_find(stretch, "growth"), *first = mf_find(stretch, "first");
    mf_value *last = mf_find(stretch, "last");
    if (!!growth + !!first + !!last > 1)
        mf_diagnose(last ? last : first, "give only one of growth, first and last");
    if (first)
        return growth_for_width(first, end - start, cells);
    if (last)
        return 1 / growth_for_width(last, end - start, cells);
    if (!growth)
        return 1;
    if (growth->kind != MF_TEXT || strcmp(growth->text, "logarithmic") != 0)
        return mf_as_number(growth, MF_UNITLESS, MF_POSITIVE);
    if (start <= 0)
        mf_diagnose(growth, "logarithmic spacing must start above 0; or give the first width");
    return pow(end / start, 1.0 / cells);
}

static void read_graded(mf_axis *axis, mf_value *stretch, double start)
{
    mf_value *to = mf_require(stretch, "to");
    double end = mf_as_number(to, MF_LENGTH, MF_ANY);
    mf_index cells = (mf_index)mf_get_integer(stretch, "cells", 1, MF_MAX_CELLS, 0);
    if (end <= start)
        mf_diagnose(to, "must be above where these cells start, %g m", start);
    if (!mf_is_valid(stretch))
        return;
    double growth = read_growth(stretch, start, end, cells);
    if (!mf_is_valid(stretch))
        return;
    mf_axis_extend(axis, start, end - start, cells, growth);
    axis->edge[axis->n_cells] = end;
}

static void read_widths(mf_axis *axis, mf_value *widths, double start)
{
    if (mf_as_list(widths) == 0)
        mf_diagnose(widths, "expected at least one width");
    for (size_t i = 0; widths->kind == MF_LIST && i < widths->count; i++) {
        double end = start + mf_as_number(widths->items[i], MF_LENGTH, MF_POSITIVE);
        add_cell(axis, start, end);
        start = end;
    }
}

static void check_joint(const mf_axis *axis, mf_value *value, double start)
{
    double end = axis->n_cells > 0 ? axis->edge[axis->n_cells] : start;
    if (fabs(start - end) > 1e-12 * fabs(end))
        mf_diagnose(value, "must be where the cells before it end, %.12g m", end);
}

static void read_edges(mf_axis *axis, mf_value *edges)
{
    if (mf_as_list(edges) < 2) {
        mf_diagnose(edges, "expected at least two positions");
        return;
    }
    double start = mf_as_number(edges->items[0], MF_LENGTH, MF_ANY);
    check_joint(axis, edges->items[0], start);
    for (size_t i = 1; i < edges->count; i++) {
        double end = mf_as_number(edges->items[i], MF_LENGTH, MF_ANY);
        if (end <= start) {
            mf_diagnose(edges->items[i], "edges must ascend, but %g m follows %g m", end, start);
            return;
        }
        add_cell(axis, start, end);
        start = end;
    }
}

static void read_stretch(mf_axis *axis, mf_value *stretch)
{
    static const char *const grading[] = {"to", "cells", "growth", "first", "last"};
    mf_value *edges = mf_get(stretch, "edges"), *widths = mf_get(stretch, "widths");
    mf_value *from = mf_get(stretch, "from");
    for (size_t k = 0; k < MF_COUNT(grading); k++)
        if (mf_get(stretch, grading[k]) && (edges || widths))
            mf_diagnose(mf_find(stretch, grading[k]), "does not go with edges or widths");
    if (edges) {
        mf_diagnose(widths ? widths : from, "does not go with edges");
        read_edges(axis, edges);
        return;
    }
    double start = axis->n_cells > 0 ? axis->edge[axis->n_cells] : 0;
    if (from) {
        start = mf_as_number(from, MF_LENGTH, MF_ANY);
        check_joint(axis, from, start);
    }
    if (widths)
        read_widths(axis, widths, start);
    else
        read_graded(axis, stretch, start);
}

bool mf_axis_read(mf_axis *axis, mf_value *value)
{
    if (!value)
        return false;
    if (value->kind == MF_MAP)
        read_stretch(axis, value);
    else if (value->kind != MF_LIST || value->count == 0 || value->items[0]->kind != MF_MAP)
        mf_diagnose(value, "expected {to: 100 m, cells: 20}, {edges: [...]} or {widths: [...]}, "
                           "or a list of these");
    else
        for (size_t k = 0; k < value->count && mf_is_valid(value); k++) {
            read_stretch(axis, value->items[k]);
            if (axis->n_cells > MF_MAX_CELLS)
                mf_diagnose(value, "that makes more cells than the limit, %d", MF_MAX_CELLS);
        }
    return mf_is_valid(value);
}
