#include "flowsolver/grid/mesh/raw_mesh.h"

#include <string.h>

#include "flowsolver/base/vector.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

void mf_groups_free(mf_group *groups, int count)
{
    for (int g = 0; g < count; g++) {
        free(groups[g].name);
        free(groups[g].members);
    }
    free(groups);
}

void mf_outline_free(mf_outline *outline)
{
    free(outline->vertex);
    mf_adjacency_free(&outline->cells.rows);
    free(outline->line);
    mf_adjacency_free(&outline->facets.rows);
    mf_groups_free(outline->groups, outline->n_groups);
    mf_value_free(outline->notes);
    *outline = (mf_outline){0};
}

mf_group *mf_outline_group(mf_outline *outline, const char *name, bool of_cells)
{
    for (int g = 0; g < outline->n_groups; g++)
        if (outline->groups[g].of_cells == of_cells && strcmp(outline->groups[g].name, name) == 0)
            return &outline->groups[g];
    outline->groups = mf_grow(outline->groups, &outline->group_capacity,
                              (size_t)outline->n_groups + 1, sizeof *outline->groups);
    mf_group *group = &outline->groups[outline->n_groups++];
    *group = (mf_group){.name = mf_copy_text(name), .of_cells = of_cells};
    return group;
}

void mf_group_add(mf_group *group, mf_index member)
{
    group->members =
        mf_grow(group->members, &group->capacity, (size_t)group->count + 1, sizeof *group->members);
    group->members[group->count++] = member;
}

void mf_outline_note(mf_outline *outline, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *remark = mf_format_list(format, arguments);
    va_end(arguments);
    char *note = mf_format("%s: %s", outline->name, remark);
    if (!outline->notes)
        outline->notes = mf_value_new(MF_LIST);
    mf_push(outline->notes, mf_value_text(note));
    free(note);
    free(remark);
}

bool mf_outline_blame(const mf_outline *outline, mf_index cell, const char *fault, mf_error *error)
{
    const mf_shape *shape = mf_outline_shape(outline, cell);
    const mf_index *vertices = mf_row(&outline->cells.rows, cell);
    double middle[3] = {0};
    for (int i = 0; i < shape->n_vertices; i++)
        mf_add_scaled(middle, 1.0 / shape->n_vertices, outline->vertex[vertices[i]]);
    char line[MF_NUMBER_SIZE] = "", place[MF_POINT_TEXT_SIZE];
    if (outline->line && outline->line[cell] > 0)
        mf_append(line, sizeof line, ":%d", outline->line[cell]);
    return mf_fail(error, MF_BAD_INPUT, "%s%s: the %s at %s %s", outline->name, line, shape->name,
                   mf_point_text(middle, outline->dimension, place), fault);
}
