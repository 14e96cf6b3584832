#include "orchestrator/formats/yaml.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

enum { LINE_WIDTH = 100, FEW_KEYS = 4 };

/* Text that this reader, or one of YAML 1.1, would take for something else. */
static bool needs_quotes(const char *text)
{
    static const char *const old_words[] = {"y", "n", "yes", "no", "on", "off", "<<", "="};
    for (size_t i = 0; i < MF_COUNT(old_words); i++)
        if (strcasecmp(text, old_words[i]) == 0)
            return true;
    mf_value *meaning = mf_yaml_scalar(text);
    bool is_text = meaning->kind == MF_TEXT;
    mf_value_free(meaning);
    return !is_text || isdigit((unsigned char)*text);
}

/* Always with a point, without which YAML 1.1 takes 1e-13 for text. */
static char *real_text(double real)
{
    if (isnan(real))
        return mf_copy_text(".nan");
    if (isinf(real))
        return mf_copy_text(real < 0 ? "-.inf" : ".inf");
    char digits[MF_NUMBER_SIZE];
    mf_number_text(real, digits);
    int mantissa = (int)strcspn(digits, "e");
    return mf_format("%.*s%s%s", mantissa, digits, strchr(digits, '.') ? "" : ".0",
                     digits + mantissa);
}

static int add_scalar(yaml_document_t *document, const char *text, bool quoted)
{
    return yaml_document_add_scalar(document, NULL, (const yaml_char_t *)text, -1,
                                    quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                           : YAML_ANY_SCALAR_STYLE);
}

static bool fits_a_line(const mf_value *value)
{
    for (size_t i = 0; i < value->count; i++)
        if (value->items[i]->count > 0)
            return false;
    return value->kind == MF_LIST || value->count <= FEW_KEYS;
}

/* These return libyaml's number for the new node, or 0. */
static int add_node(yaml_document_t *document, const mf_value *value, int depth);

static int add_list(yaml_document_t *document, const mf_value *list, int depth)
{
    int node = yaml_document_add_sequence(
        document, NULL, fits_a_line(list) ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
    for (size_t i = 0; node && i < list->count; i++) {
        int item = add_node(document, list->items[i], depth + 1);
        if (!item || !yaml_document_append_sequence_item(document, node, item))
            return 0;
    }
    return node;
}

static int add_map(yaml_document_t *document, const mf_value *map, int depth)
{
    bool inline_map = depth > 1 && fits_a_line(map);
    int node = yaml_document_add_mapping(
        document, NULL, inline_map ? YAML_FLOW_MAPPING_STYLE : YAML_BLOCK_MAPPING_STYLE);
    for (size_t i = 0; node && i < map->count; i++) {
        const char *name = map->items[i]->key;
        int key = add_scalar(document, name, name[0] && name[1] && needs_quotes(name));
        int item = add_node(document, map->items[i], depth + 1);
        if (!key || !item || !yaml_document_append_mapping_pair(document, node, key, item))
            return 0;
    }
    return node;
}

static int add_number(yaml_document_t *document, const mf_value *value)
{
    char *text =
        value->kind == MF_REAL ? real_text(value->real) : mf_format("%" PRId64, value->integer);
    int node = add_scalar(document, text, false);
    free(text);
    return node;
}

static int add_node(yaml_document_t *document, const mf_value *value, int depth)
{
    switch (value->kind) {
    case MF_LIST:
        return add_list(document, value, depth);
    case MF_MAP:
        return add_map(document, value, depth);
    case MF_TEXT:
        return add_scalar(document, value->text, needs_quotes(value->text));
    case MF_FLAG:
        return add_scalar(document, value->flag ? "true" : "false", false);
    case MF_NULL:
        return add_scalar(document, "null", false);
    default:
        return add_number(document, value);
    }
}

static bool emit(const mf_value *root, FILE *out)
{
    yaml_emitter_t emitter;
    yaml_document_t document;
    if (!yaml_emitter_initialize(&emitter))
        return false;
    yaml_emitter_set_output_file(&emitter, out);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, LINE_WIDTH);
    bool ok = yaml_document_initialize(&document, NULL, NULL, NULL, 1, 1);
    if (ok && !add_node(&document, root, 0)) {
        yaml_document_delete(&document);
        ok = false;
    }
    /* Dumping destroys the document. */
    ok = ok && yaml_emitter_dump(&emitter, &document) && yaml_emitter_close(&emitter);
    yaml_emitter_delete(&emitter);
    return ok;
}

char *mf_yaml_text(const mf_value *root, mf_error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    bool ok = out && emit(root, out);
    if (out && fclose(out) == 0 && ok)
        return text;
    free(text);
    mf_error_set(error, MF_BAD_INPUT, "the settings hold a name or a path that is not UTF-8");
    return NULL;
}
