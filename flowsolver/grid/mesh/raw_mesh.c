#include "flowsolver/grid/mesh/raw_mesh.h"

#include <string.h>

#include "flowsolver/base/vector.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

void mf_raw_mesh_free(mf_raw_mesh *raw)
{
    free(raw->vertex);
    mf_adjacency_free(&raw->cells.rows);
    free(raw->line);
    mf_adjacency_free(&raw->facets.rows);
    mf_groups_free(raw->groups, raw->n_groups);
    mf_value_free(raw->notes);
    *raw = (mf_raw_mesh){0};
}

mf_group *mf_raw_mesh_group(mf_raw_mesh *raw, const char *name, bool of_cells)
{
    for (int g = 0; g < raw->n_groups; g++)
        if (raw->groups[g].of_cells == of_cells && strcmp(raw->groups[g].name, name) == 0)
            return &raw->groups[g];
    raw->groups =
        mf_grow(raw->groups, &raw->group_capacity, (size_t)raw->n_groups + 1, sizeof *raw->groups);
    mf_group *group = &raw->groups[raw->n_groups++];
    *group = (mf_group){.name = mf_copy_text(name), .of_cells = of_cells};
    return group;
}

void mf_group_add(mf_group *group, mf_index member)
{
    group->members =
        mf_grow(group->members, &group->capacity, (size_t)group->count + 1, sizeof *group->members);
    group->members[group->count++] = member;
}

void mf_raw_mesh_note(mf_raw_mesh *raw, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *remark = mf_format_list(format, arguments);
    va_end(arguments);
    char *note = mf_format("%s: %s", raw->name, remark);
    if (!raw->notes)
        raw->notes = mf_value_new(MF_LIST);
    mf_push(raw->notes, mf_value_text(note));
    free(note);
    free(remark);
}

bool mf_raw_mesh_blame(const mf_raw_mesh *raw, mf_index cell, const char *fault, mf_error *error)
{
    const mf_shape *shape = mf_raw_mesh_shape(raw, cell);
    const mf_index *vertices = mf_row(&raw->cells.rows, cell);
    double middle[3] = {0};
    for (int i = 0; i < shape->n_vertices; i++)
        mf_add_scaled(middle, 1.0 / shape->n_vertices, raw->vertex[vertices[i]]);
    char line[MF_NUMBER_SIZE] = "", place[MF_POINT_TEXT_SIZE];
    if (raw->line && raw->line[cell] > 0)
        mf_append(line, sizeof line, ":%d", raw->line[cell]);
    return mf_fail(error, MF_BAD_INPUT, "%s%s: the %s at %s %s", raw->name, line, shape->name,
                   mf_point_text(middle, raw->dimension, place), fault);
}
