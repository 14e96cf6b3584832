/* What a .msh file holds, whatever its version. Only at its end is it known which elements are
 * cells and which are faces, so they are kept by dimension. */
#ifndef MF_GMSH_CONTENTS_H
#define MF_GMSH_CONTENTS_H

#include "flowsolver/grid/gmsh/scanner.h"
#include "flowsolver/grid/mesh/raw_mesh.h"

/* Enough for the most cells as hexahedra of second order. */
enum { MF_MAX_NODES = 10 * MF_MAX_CELLS };

typedef struct {
    int64_t tag;
    double position[3];
} mf_msh_node;

typedef struct {
    int code, dimension, n_corners, n_nodes;
} mf_msh_type;

typedef struct {
    int64_t dimension, tag;
    char *name;
} mf_msh_name;

/* A geometric entity, and one of the physical groups that it belongs to. */
typedef struct {
    int64_t dimension, entity, group;
} mf_msh_membership;

/* Consecutive elements with the same tag: a physical group's in version 2, an entity's in 4. */
typedef struct {
    int64_t tag;
    mf_index first, end;
} mf_msh_run;

typedef struct {
    mf_row_list corners; /* places in `nodes` */
    int *line;
    mf_msh_run *runs;
    size_t n_runs, run_capacity, line_capacity;
    bool curved; /* some have more nodes than corners */
} mf_msh_elements;

typedef struct {
    mf_scanner scanner;
    int version; /* 2 or 4 */
    mf_msh_node *nodes;
    mf_msh_name *names;
    mf_msh_membership *memberships; /* by dimension, then entity */
    size_t n_nodes, n_names, n_memberships;
    size_t node_capacity, name_capacity, membership_capacity;
    mf_msh_elements elements[4];
    bool has_volumes;  /* among its entities, with elements or not */
    bool has_elements; /* from the first of them on, the nodes are sorted by tag */
} mf_msh;

void mf_msh_free(mf_msh *msh);

/* For both versions' readers. Failures go to the scanner. */
/* Both return `count` if that many more stay within the limit. */
size_t mf_msh_check_nodes(mf_msh *msh, size_t count);
size_t mf_msh_check_elements(mf_msh *msh, const mf_msh_type *type, size_t count);
mf_msh_node *mf_msh_add_node(mf_msh *msh, int64_t tag);
/* Reads x, y and z. */
void mf_msh_read_position(mf_msh *msh, mf_msh_node *node);
/* NULL for a type that cannot be used. */
const mf_msh_type *mf_msh_find_type(mf_msh *msh, int64_t code);
/* Reads an element's nodes. */
void mf_msh_read_element(mf_msh *msh, const mf_msh_type *type, int64_t tag);

/* Each reads the body of the scanner's section, or returns false if it has no use for it. */
bool mf_msh_read_version2(mf_msh *msh);
bool mf_msh_read_version4(mf_msh *msh);

bool mf_msh_to_raw_mesh(const mf_msh *msh, mf_raw_mesh *raw, mf_error *error);

#endif
