/* Getting a .msh file into memory. Its size and its first bytes come first, so that a wrong file
 * is refused at once however long it is. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "flowsolver/grid/gmsh/gmsh.h"
#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/text/text_file.h"

enum { MOST_GIBIBYTES = 4, HEAD_SIZE = 4096 };
static const size_t longest_file = (size_t)MOST_GIBIBYTES << 30;

typedef struct {
    char bytes[HEAD_SIZE];
    size_t size;
} file_head;

/* Empty after a failure, which reading the whole file reports. */
static file_head read_head(const char *path)
{
    file_head head = {0};
    FILE *file = fopen(path, "rb");
    if (file) {
        head.size = fread(head.bytes, 1, HEAD_SIZE, file);
        fclose(file);
    }
    return head;
}

/* Zeros are passed over, as UTF-16 has one beside each letter. */
static bool may_be_mesh(const file_head *head)
{
    char text[HEAD_SIZE + 1] = "";
    for (size_t i = 0, length = 0; i < head->size; i++)
        if (head->bytes[i])
            text[length++] = head->bytes[i];
    return strstr(text, "$MeshFormat") || strstr(text, "$Comments");
}

static char *read_wide(const char *path, size_t *size, mf_error *error)
{
    char *text = mf_text_file_read(path, longest_file, error);
    *size = text ? strlen(text) : 0;
    return text;
}

bool mf_gmsh_read(mf_raw_mesh *raw, const char *name, const char *path, mf_error *error)
{
    struct stat status = {0};
    /* A pipe can be read only once. */
    file_head head =
        stat(path, &status) == 0 && !S_ISFIFO(status.st_mode) ? read_head(path) : (file_head){0};
    if (head.size > 0 && !may_be_mesh(&head))
        return mf_gmsh_parse(raw, name, head.bytes, head.size, error);
    if ((size_t)status.st_size > longest_file)
        return mf_fail(error, MF_BAD_INPUT,
                       "%s: longer than the limit of %d GiB; save it as binary (gmsh -bin) and of "
                       "first order, or make it coarser",
                       name, MOST_GIBIBYTES);
    size_t size = 0;
    bool wide = head.size >= 4 && memchr(head.bytes, 0, 4);
    char *contents =
        wide ? read_wide(path, &size, error) : mf_file_read(path, longest_file, &size, error);
    bool ok = contents && mf_gmsh_parse(raw, name, contents, size, error);
    free(contents);
    return ok;
}
