#include "orchestrator/formats/json.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "protocol/base/text.h"

/* The length of the UTF-8 character at `at`, in bytes; 0 if it is truncated or invalid. */
static int character_size(const unsigned char *at)
{
    if (*at < 0x80)
        return 1;
    if (*at < 0xc2 || *at > 0xf4)
        return 0;
    int size = 2 + (*at >= 0xe0) + (*at >= 0xf0);
    for (int i = 1; i < size; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    return size;
}

static void write_text(const char *text, FILE *out)
{
    fputc('"', out);
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        int size = character_size(at);
        if (size == 0 || *at < ' ')
            fprintf(out, "\\u%04x", size ? *at : 0xfffd);
        else
            fprintf(out, "%s%.*s", *at == '"' || *at == '\\' ? "\\" : "", size, (const char *)at);
        at += size ? size : 1;
    }
    fputc('"', out);
}

static void write_value(const mf_value *value, bool on_lines, FILE *out);

static void write_items(const mf_value *value, bool on_lines, FILE *out)
{
    const char *brackets = value->kind == MF_MAP ? "{}" : "[]";
    const char *joint = on_lines ? ",\n  " : ", ";
    fprintf(out, "%c%s", brackets[0], on_lines ? "\n  " : "");
    for (size_t i = 0; i < value->count; i++) {
        fputs(i ? joint : "", out);
        if (value->kind == MF_MAP) {
            write_text(value->items[i]->key, out);
            fputs(": ", out);
        }
        write_value(value->items[i], false, out);
    }
    fprintf(out, "%s%c", on_lines ? "\n" : "", brackets[1]);
}

static void write_value(const mf_value *value, bool on_lines, FILE *out)
{
    char digits[MF_NUMBER_SIZE];
    if (value->kind == MF_MAP || value->kind == MF_LIST)
        write_items(value, on_lines, out);
    else if (value->kind == MF_TEXT)
        write_text(value->text, out);
    else if (value->kind == MF_FLAG)
        fputs(value->flag ? "true" : "false", out);
    else if (value->kind == MF_INTEGER)
        fprintf(out, "%" PRId64, value->integer);
    else if (value->kind == MF_REAL && isfinite(value->real))
        fputs(mf_number_text(value->real, digits), out);
    else
        fputs("null", out);
}

char *mf_json_text(const mf_value *root)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        abort(); /* out of memory */
    write_value(root, true, out);
    fputc('\n', out);
    fclose(out);
    return text;
}
