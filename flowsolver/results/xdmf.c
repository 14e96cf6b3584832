#include "flowsolver/results/xdmf.h"

#include <stdio.h>

#include "protocol/base/files.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"
#include "protocol/results/layout.h"

static void print_escaped(FILE *out, const char *text)
{
    for (; *text; text++)
        if (*text == '&' || *text == '<' || *text == '>' || *text == '"')
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
}

static void print_data(FILE *out, bool real, size_t rows, size_t columns, const char *file,
                       const char *path)
{
    fprintf(out, "    <DataItem Format=\"HDF\" DataType=\"%s\" Precision=\"%d\" Dimensions=\"%zu",
            real ? "Float" : "Int", real ? 8 : 4, rows);
    if (columns > 1)
        fprintf(out, " %zu", columns);
    fprintf(out, "\">%s:%s</DataItem>\n", file, path);
}

/* Each snapshot repeats this, since not every reader follows references. */
static void print_mesh(FILE *out, const mf_xdmf_mesh *mesh)
{
    size_t columns = mesh->shape ? mesh->shape->n_vertices : 1;
    fprintf(out, "   <Topology TopologyType=\"%s\" NumberOfElements=\"%zu\"",
            mesh->shape ? mesh->shape->xdmf_name : "Mixed", mesh->n_cells);
    if (mesh->shape)
        fprintf(out, " NodesPerElement=\"%zu\"", columns);
    fputs(">\n", out);
    print_data(out, false, mesh->n_entries / columns, columns, MF_MESH_FILE, "/cells");
    fputs("   </Topology>\n   <Geometry GeometryType=\"XYZ\">\n", out);
    print_data(out, true, mesh->n_vertices, 3, MF_MESH_FILE, "/vertices");
    fputs("   </Geometry>\n", out);
}

static void print_field(FILE *out, const char *name, size_t n_cells, const char *file)
{
    char *path = mf_field_path(name);
    fputs("   <Attribute Name=\"", out);
    print_escaped(out, name);
    fputs("\" AttributeType=\"Scalar\" Center=\"Cell\">\n", out);
    print_data(out, true, n_cells, 1, file, path);
    fputs("   </Attribute>\n", out);
    free(path);
}

static void print_series(FILE *out, const mf_xdmf_mesh *mesh, const double *times, size_t n_times,
                         const mf_snapshot_field *fields, size_t n_fields)
{
    fprintf(out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<!-- Mofette snapshots, format %d -->\n"
            "<Xdmf Version=\"3.0\">\n<Domain>\n"
            " <Grid Name=\"fields\" GridType=\"Collection\" CollectionType=\"Temporal\">\n",
            MF_SNAPSHOT_FORMAT);
    for (size_t i = 0; i < n_times; i++) {
        char time[MF_NUMBER_SIZE], *file = mf_snapshot_name(i);
        fprintf(out, "  <Grid Name=\"mesh\" GridType=\"Uniform\">\n   <Time Value=\"%s\"/>\n",
                mf_number_text(times[i], time));
        print_mesh(out, mesh);
        for (size_t f = 0; f < n_fields; f++)
            print_field(out, fields[f].name, mesh->n_cells, file);
        fputs("  </Grid>\n", out);
        free(file);
    }
    fputs(" </Grid>\n</Domain>\n</Xdmf>\n", out);
}

bool mf_xdmf_write(const char *folder, const mf_xdmf_mesh *mesh, const double *times,
                   size_t n_times, const mf_snapshot_field *fields, size_t n_fields,
                   mf_error *error)
{
    char *path = mf_format("%s/%s", folder, MF_INDEX_FILE), *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (out)
        print_series(out, mesh, times, n_times, fields, n_fields);
    bool ok = out && fclose(out) == 0
                  ? mf_file_replace(path, text, size, error)
                  : mf_fail(error, MF_FAILED, "%s: no memory to write it", path);
    free(text);
    free(path);
    return ok;
}
