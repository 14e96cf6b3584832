/* The sections of version 4.1. Nodes and elements come in a block for each geometric entity, and
 * $Entities says which physical groups an entity is in. */
#include <string.h>

#include "flowsolver/grid/gmsh/contents.h"
#include "protocol/base/memory.h"

static size_t read_count(mf_scanner *in, size_t numbers_each)
{
    return mf_scan_check_count(in, mf_scan_size(in), numbers_each);
}

static void read_entity(mf_msh *msh, int dimension)
{
    mf_scanner *in = &msh->scanner;
    int64_t entity = mf_scan_int(in);
    for (int i = 0; i < (dimension == 0 ? 3 : 6); i++)
        mf_scan_real(in); /* its position or bounding box */
    size_t n_groups = read_count(in, 1);
    for (size_t i = 0; i < n_groups && !in->failed; i++) {
        msh->memberships = mf_grow(msh->memberships, &msh->membership_capacity,
                                   msh->n_memberships + 1, sizeof *msh->memberships);
        msh->memberships[msh->n_memberships++] =
            (mf_msh_membership){dimension, entity, mf_scan_int(in)};
    }
    size_t n_bounding = dimension == 0 ? 0 : read_count(in, 1);
    for (size_t i = 0; i < n_bounding; i++)
        mf_scan_int(in);
}

static int compare_memberships(const void *first, const void *second)
{
    const mf_msh_membership *a = first, *b = second;
    if (a->dimension != b->dimension)
        return a->dimension > b->dimension ? 1 : -1;
    if (a->entity != b->entity)
        return a->entity > b->entity ? 1 : -1;
    return (a->group > b->group) - (a->group < b->group);
}

static void read_entities(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    size_t count[4];
    mf_scan_begin_data(in);
    for (int dimension = 0; dimension < 4; dimension++)
        count[dimension] = read_count(in, 5);
    for (int dimension = 0; dimension < 4; dimension++)
        for (size_t i = 0; i < count[dimension] && !in->failed; i++)
            read_entity(msh, dimension);
    msh->has_volumes = count[3] > 0;
    if (msh->n_memberships > 1)
        qsort(msh->memberships, msh->n_memberships, sizeof *msh->memberships, compare_memberships);
}

static void read_node_block(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    int64_t dimension = mf_scan_int(in);
    mf_scan_int(in); /* the entity */
    bool parametric = mf_scan_int(in) != 0;
    size_t count = mf_msh_check_nodes(msh, read_count(in, 4)), first = msh->n_nodes;
    for (size_t i = 0; i < count && !in->failed; i++)
        mf_msh_add_node(msh, mf_scan_size(in));
    for (size_t i = first; i < msh->n_nodes && !in->failed; i++) {
        mf_msh_read_position(msh, &msh->nodes[i]);
        for (int k = 0; parametric && k < dimension && k < 3; k++)
            mf_scan_real(in);
    }
}

static void read_element_block(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    mf_scan_int(in); /* the dimension, which the type gives too */
    int64_t entity = mf_scan_int(in);
    const mf_msh_type *type = mf_msh_find_type(msh, mf_scan_int(in));
    size_t count = mf_msh_check_elements(msh, type, read_count(in, 2));
    for (size_t i = 0; i < count && !in->failed; i++) {
        mf_scan_size(in); /* its number */
        mf_msh_read_element(msh, type, entity);
    }
}

static void read_blocks(mf_msh *msh, void (*read_block)(mf_msh *))
{
    mf_scanner *in = &msh->scanner;
    mf_scan_begin_data(in);
    size_t count = read_count(in, 4);
    for (int i = 0; i < 3; i++)
        mf_scan_size(in); /* the total, and the least and greatest number */
    for (size_t i = 0; i < count && !in->failed; i++)
        read_block(msh);
}

bool mf_msh_read_version4(mf_msh *msh)
{
    const char *section = msh->scanner.section;
    if (strcmp(section, "$Entities") == 0)
        read_entities(msh);
    else if (strcmp(section, "$Nodes") == 0)
        read_blocks(msh, read_node_block);
    else if (strcmp(section, "$Elements") == 0)
        read_blocks(msh, read_element_block);
    else if (strcmp(section, "$PartitionedEntities") == 0)
        mf_scan_fail(&msh->scanner, "the mesh is partitioned; save it whole");
    else
        return false;
    return true;
}
