/* The frame of a .msh file: its header, and the sections that all versions share. */
#include <string.h>

#include "flowsolver/grid/gmsh/contents.h"
#include "flowsolver/grid/gmsh/gmsh.h"
#include "protocol/base/memory.h"

static void read_byte_order(mf_scanner *in)
{
    mf_scan_begin_data(in);
    int64_t one = mf_scan_int(in);
    in->swapped = one == 1 << 24;
    if (one != 1 && !in->swapped)
        mf_scan_fail(in, "the binary header is damaged; copy or export the file again");
}

static void read_format(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    double version = mf_scan_real(in);
    bool binary = mf_scan_int(in) != 0;
    int64_t size_bytes = mf_scan_int(in);
    if (!(version >= 2 && version < 3) && version != 4.1)
        mf_scan_fail(in, "format %g cannot be read; save the mesh as 4.1 or 2.2 (-format msh41)",
                     version);
    msh->version = version < 3 ? 2 : 4;
    in->size_bytes = msh->version == 4 && size_bytes == 8 ? 8 : 4;
    in->binary_file = binary;
    if (binary)
        read_byte_order(in);
}

static void read_names(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    size_t count = mf_scan_check_count(in, mf_scan_int(in), 3);
    for (size_t i = 0; i < count && !in->failed; i++) {
        msh->names = mf_grow(msh->names, &msh->name_capacity, msh->n_names + 1, sizeof *msh->names);
        mf_msh_name *name = &msh->names[msh->n_names++];
        name->dimension = mf_scan_int(in);
        name->tag = mf_scan_int(in);
        name->name = mf_scan_name(in);
    }
}

/* False for a section of no use here. */
static bool read_section(mf_msh *msh)
{
    if (strcmp(msh->scanner.section, "$MeshFormat") == 0)
        read_format(msh);
    else if (strcmp(msh->scanner.section, "$PhysicalNames") == 0)
        read_names(msh);
    else
        return msh->version == 2 ? mf_msh_read_version2(msh) : mf_msh_read_version4(msh);
    return true;
}

static bool skip_mark(mf_scanner *in, const char *mark)
{
    size_t length = strlen(mark);
    bool found = (size_t)(in->end - in->at) >= length && memcmp(in->at, mark, length) == 0;
    in->at += found ? length : 0;
    return found;
}

static void find_header(mf_scanner *in)
{
    skip_mark(in, "\xEF\xBB\xBF");
    mf_scan_word(in, in->section);
    while (strcmp(in->section, "$Comments") == 0) {
        mf_scan_skip_section(in);
        mf_scan_word(in, in->section);
    }
    if (strcmp(in->section, "$MeshFormat") != 0)
        mf_scan_fail(in,
                     "this is no gmsh mesh: %s; give a .msh file of format 4.1 or 2.2, or a "
                     ".geo file",
                     *in->section ? "it does not begin with $MeshFormat" : "it is empty");
}

static void read_sections(mf_msh *msh)
{
    mf_scanner *in = &msh->scanner;
    for (find_header(in); *in->section && !in->failed; mf_scan_word(in, in->section)) {
        if (*in->section != '$')
            continue; /* as gmsh does with text between sections */
        if (read_section(msh))
            mf_scan_end_section(in);
        else
            mf_scan_skip_section(in);
    }
}

bool mf_gmsh_parse(mf_raw_mesh *raw, const char *name, const void *contents, size_t size,
                   mf_error *error)
{
    const char *bytes = contents;
    mf_msh msh = {
        .scanner = {.name = name, .at = bytes, .end = bytes + size, .line = 1, .error = error}};
    raw->name = name;
    read_sections(&msh);
    bool ok = !msh.scanner.failed && mf_msh_to_raw_mesh(&msh, raw, error);
    mf_msh_free(&msh);
    return ok;
}
