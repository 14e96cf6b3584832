#include "flowsolver/grid/gmsh/contents.h"

#include <math.h>

#include "protocol/base/memory.h"

/* Beyond this, products of coordinates could overflow [m]. */
static const double farthest = 1e30;

/* An element's corners come first among its nodes. Each shape starts a row, by rising order. */
/* clang-format off */
static const mf_msh_type types[] = {
    {15, 0, 1, 1},
    {1, 1, 2, 2}, {8, 1, 2, 3}, {26, 1, 2, 4}, {27, 1, 2, 5}, {28, 1, 2, 6},
    {2, 2, 3, 3}, {9, 2, 3, 6}, {20, 2, 3, 9}, {21, 2, 3, 10},
        {22, 2, 3, 12}, {23, 2, 3, 15}, {24, 2, 3, 15}, {25, 2, 3, 21},
    {3, 2, 4, 4}, {16, 2, 4, 8}, {10, 2, 4, 9}, {39, 2, 4, 12}, {36, 2, 4, 16},
        {40, 2, 4, 16}, {37, 2, 4, 25}, {41, 2, 4, 20}, {38, 2, 4, 36},
    {4, 3, 4, 4}, {11, 3, 4, 10}, {29, 3, 4, 20}, {30, 3, 4, 35}, {31, 3, 4, 56},
    {6, 3, 6, 6}, {18, 3, 6, 15}, {13, 3, 6, 18}, {90, 3, 6, 40}, {91, 3, 6, 75}, {106, 3, 6, 126},
    {5, 3, 8, 8}, {17, 3, 8, 20}, {12, 3, 8, 27}, {92, 3, 8, 64}, {93, 3, 8, 125}, {94, 3, 8, 216},
};
/* clang-format on */

void mf_msh_free(mf_msh *msh)
{
    for (size_t i = 0; i < msh->n_names; i++)
        free(msh->names[i].name);
    for (size_t d = 0; d < MF_COUNT(msh->elements); d++) {
        mf_adjacency_free(&msh->elements[d].corners.rows);
        free(msh->elements[d].line);
        free(msh->elements[d].runs);
    }
    free(msh->nodes);
    free(msh->names);
    free(msh->memberships);
}

size_t mf_msh_check_nodes(mf_msh *msh, size_t count)
{
    if (count > MF_MAX_NODES - msh->n_nodes)
        mf_scan_fail(&msh->scanner, "more than the limit of %d nodes; make the mesh coarser",
                     MF_MAX_NODES);
    return msh->scanner.failed ? 0 : count;
}

size_t mf_msh_check_elements(mf_msh *msh, const mf_msh_type *type, size_t count)
{
    if (type && count > (size_t)(MF_MAX_CELLS - msh->elements[type->dimension].corners.count))
        mf_scan_fail(&msh->scanner, "more than the limit of %d cells; make the mesh coarser",
                     MF_MAX_CELLS);
    return msh->scanner.failed ? 0 : count;
}

mf_msh_node *mf_msh_add_node(mf_msh *msh, int64_t tag)
{
    /* Sorting them in would move the nodes that those elements refer to. */
    if (msh->has_elements)
        mf_scan_fail(&msh->scanner, "nodes must come before all elements");
    msh->nodes = mf_grow(msh->nodes, &msh->node_capacity, msh->n_nodes + 1, sizeof *msh->nodes);
    msh->nodes[msh->n_nodes] = (mf_msh_node){.tag = tag};
    return &msh->nodes[msh->n_nodes++];
}

void mf_msh_read_position(mf_msh *msh, mf_msh_node *node)
{
    for (int axis = 0; axis < 3; axis++) {
        node->position[axis] = mf_scan_real(&msh->scanner);
        if (!(fabs(node->position[axis]) < farthest))
            mf_scan_fail(&msh->scanner, "node %lld has the coordinate %g", (long long)node->tag,
                         node->position[axis]);
    }
}

static int compare_nodes(const void *first, const void *second)
{
    int64_t a = ((const mf_msh_node *)first)->tag, b = ((const mf_msh_node *)second)->tag;
    return (a > b) - (a < b);
}

static void sort_nodes(mf_msh *msh)
{
    if (msh->n_nodes > 1)
        qsort(msh->nodes, msh->n_nodes, sizeof *msh->nodes, compare_nodes);
    for (size_t i = 1; i < msh->n_nodes; i++)
        if (msh->nodes[i].tag == msh->nodes[i - 1].tag)
            mf_scan_fail(&msh->scanner, "the nodes above include two with the number %lld",
                         (long long)msh->nodes[i].tag);
}

static mf_index find_node(mf_msh *msh, int64_t tag)
{
    /* Most files count from 1 with no gaps. */
    if (tag >= 1 && (uint64_t)tag <= msh->n_nodes && msh->nodes[tag - 1].tag == tag)
        return (mf_index)(tag - 1);
    mf_msh_node wanted = {.tag = tag};
    const mf_msh_node *node =
        msh->n_nodes ? bsearch(&wanted, msh->nodes, msh->n_nodes, sizeof wanted, compare_nodes)
                     : NULL;
    if (node)
        return (mf_index)(node - msh->nodes);
    mf_scan_fail(&msh->scanner, "an element uses node %lld, which is not in $Nodes",
                 (long long)tag);
    return 0;
}

const mf_msh_type *mf_msh_find_type(mf_msh *msh, int64_t code)
{
    for (size_t i = 0; i < MF_COUNT(types); i++)
        if (types[i].code == code)
            return &types[i];
    mf_scan_fail(&msh->scanner,
                 "elements of type %lld%s cannot be used; make first-order triangles, "
                 "quadrilaterals, tetrahedra, prisms or hexahedra",
                 (long long)code, code == 7 || code == 14 || code == 19 ? " (pyramids)" : "");
    return NULL;
}

static void extend_runs(mf_msh_elements *elements, int64_t tag)
{
    mf_index element = elements->corners.count;
    if (elements->n_runs == 0 || elements->runs[elements->n_runs - 1].tag != tag) {
        elements->runs = mf_grow(elements->runs, &elements->run_capacity, elements->n_runs + 1,
                                 sizeof *elements->runs);
        elements->runs[elements->n_runs++] = (mf_msh_run){.tag = tag, .first = element};
    }
    elements->runs[elements->n_runs - 1].end = element + 1;
}

void mf_msh_read_element(mf_msh *msh, const mf_msh_type *type, int64_t tag)
{
    if (!msh->has_elements)
        sort_nodes(msh);
    msh->has_elements = true;
    mf_index corners[MF_MAX_CELL_VERTICES];
    for (int i = 0; i < type->n_nodes; i++) {
        int64_t node = mf_scan_size(&msh->scanner);
        if (i < type->n_corners)
            corners[i] = find_node(msh, node);
    }
    mf_msh_elements *elements = &msh->elements[type->dimension];
    mf_index element = elements->corners.count;
    mf_msh_check_elements(msh, type, 1);
    elements->line = mf_grow(elements->line, &elements->line_capacity, (size_t)element + 1,
                             sizeof *elements->line);
    elements->line[element] = msh->scanner.binary_file ? 0 : msh->scanner.line;
    elements->curved |= type->n_nodes > type->n_corners;
    extend_runs(elements, tag);
    mf_row_list_add(&elements->corners, corners, type->n_corners);
}
