/* The sections of version 2.2. An element names its physical group itself, and is repeated for
 * each further one. */
#include <string.h>

#include "flowsolver/grid/gmsh/contents.h"

static void read_nodes(mf_msh *msh, bool parametric)
{
    mf_scanner *in = &msh->scanner;
    size_t count = mf_msh_check_nodes(msh, mf_scan_check_count(in, mf_scan_int(in), 4));
    mf_scan_begin_data(in);
    for (size_t i = 0; i < count && !in->failed; i++) {
        mf_msh_read_position(msh, mf_msh_add_node(msh, mf_scan_int(in)));
        if (!parametric)
            continue;
        int64_t dimension = mf_scan_int(in);
        mf_scan_int(in); /* the entity */
        for (int k = 0; k < dimension && dimension < 3; k++)
            mf_scan_real(in);
    }
}

static void read_tags_and_nodes(mf_msh *msh, const mf_msh_type *type, int64_t n_tags)
{
    mf_scanner *in = &msh->scanner;
    size_t count = mf_scan_check_count(in, n_tags, 1);
    int64_t group = count > 0 ? mf_scan_int(in) : 0;
    for (size_t i = 1; i < count; i++)
        mf_scan_int(in);
    if (!in->failed)
        mf_msh_read_element(msh, type, group);
}

static size_t read_text_element(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    mf_scan_int(in); /* its number */
    const mf_msh_type *type = mf_msh_find_type(msh, mf_scan_int(in));
    read_tags_and_nodes(msh, type, mf_scan_int(in));
    return 1;
}

static size_t read_binary_elements(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    const mf_msh_type *type = mf_msh_find_type(msh, mf_scan_int(in));
    size_t count = mf_msh_check_elements(msh, type, mf_scan_check_count(in, mf_scan_int(in), 2));
    int64_t n_tags = mf_scan_int(in);
    for (size_t i = 0; i < count && !in->failed; i++) {
        mf_scan_int(in); /* its number */
        read_tags_and_nodes(msh, type, n_tags);
    }
    return count;
}

static void read_elements(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    size_t count = mf_scan_check_count(in, mf_scan_int(in), 4);
    mf_scan_begin_data(in);
    for (size_t done = 0; done < count && !in->failed;)
        done += in->binary ? read_binary_elements(msh) : read_text_element(msh);
}

bool mf_msh_read_version2(mf_msh *msh)
{
    const char *section = msh->scanner.section;
    if (strcmp(section, "$Nodes") == 0)
        read_nodes(msh, false);
    else if (strcmp(section, "$ParametricNodes") == 0)
        read_nodes(msh, true);
    else if (strcmp(section, "$Elements") == 0)
        read_elements(msh);
    else
        return false;
    return true;
}
