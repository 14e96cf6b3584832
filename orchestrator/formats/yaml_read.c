/* Builds a tree from libyaml's events. libyaml checks neither depth, cycles nor repeated keys. */
#include "orchestrator/formats/yaml.h"

#include <ctype.h>
#include <string.h>
#include <yaml.h>

#include "protocol/base/text.h"
#include "protocol/settings/units.h"
#include "protocol/text/text_file.h"
#include "protocol/wire/codec.h"

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text, *file;
    bool numbered;
    mf_value *anchors; /* copies of finished nodes, so an alias cannot make a cycle */
    size_t nodes, text_bytes;
    mf_error *error;
} reader;

static mf_value *read_node(reader *r, int depth);

MF_PRINTF(3) static bool refuse(reader *r, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *cause = mf_format_list(format, arguments);
    va_end(arguments);
    for (char *end = cause; (end = strchr(end, '\n'));)
        *end = ' ';
    if (r->numbered)
        mf_error_set(r->error, MF_BAD_INPUT, "%s:%d: %s", r->file, line, cause);
    else
        mf_error_set(r->error, MF_BAD_INPUT, "%s: %s", r->file, cause);
    free(cause);
    return false;
}

static int line_now(const reader *r)
{
    return (int)r->event.start_mark.line + 1;
}

static bool is_indented_by_tab(const char *text, int line)
{
    for (; line > 1 && strchr(text, '\n'); line--)
        text = strchr(text, '\n') + 1;
    return text[strspn(text, " -")] == '\t';
}

static bool refuse_syntax(reader *r)
{
    const yaml_parser_t *parser = &r->parser;
    const char *problem = parser->problem ? parser->problem : "cannot be read";
    if (parser->error == YAML_READER_ERROR)
        return refuse(r, mf_line_at(r->text, parser->problem_offset),
                      "%s; save the file as plain text in UTF-8", problem);
    int line = (int)parser->problem_mark.line + 1, start = (int)parser->context_mark.line + 1;
    const char *end = r->text + strlen(r->text);
    int last = mf_line_at(r->text, end > r->text ? (size_t)(end - r->text) - 1 : 0);
    line = line < last ? line : last;
    if (is_indented_by_tab(r->text, line))
        return refuse(r, line, "not valid YAML: indent with spaces, not tabs");
    if (strstr(problem, "escape") || strstr(problem, "hexdecimal"))
        return refuse(r, line,
                      "not valid YAML: a backslash within double quotes; write paths with /");
    if (parser->context && r->numbered && start < line)
        return refuse(r, line, "not valid YAML: %s %s that starts on line %d", problem,
                      parser->context, start);
    return refuse(r, line, "not valid YAML: %s", problem);
}

static bool advance(reader *r)
{
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || refuse_syntax(r);
}

/* Counts a new node, and all below it, against the limits. */
static bool admit(reader *r, const mf_value *value, int depth)
{
    r->text_bytes += value->text ? strlen(value->text) : 0;
    r->text_bytes += value->key ? strlen(value->key) : 0;
    if (depth > MF_YAML_MAX_DEPTH)
        return refuse(r, line_now(r), "nested more than %d deep", MF_YAML_MAX_DEPTH);
    if (++r->nodes > MF_YAML_MAX_NODES || r->text_bytes > MF_YAML_MAX_TEXT)
        return refuse(r, line_now(r), "too large: more than %d values or %d bytes of text",
                      MF_YAML_MAX_NODES, MF_YAML_MAX_TEXT);
    for (size_t i = 0; i < value->count; i++)
        if (!admit(r, value->items[i], depth + 1))
            return false;
    return true;
}

static const char *scalar_text(reader *r)
{
    const char *text = (const char *)r->event.data.scalar.value;
    if (strlen(text) != r->event.data.scalar.length)
        refuse(r, line_now(r), "text cannot hold a zero byte");
    else if (strstr(text, MF_LOST_LETTERS))
        refuse(r, line_now(r), "letters in an unknown code page; save the file in UTF-8");
    else
        return text;
    return NULL;
}

static mf_value *read_scalar(reader *r)
{
    static const char *const typed[] = {YAML_NULL_TAG, YAML_BOOL_TAG, YAML_INT_TAG, YAML_FLOAT_TAG,
                                        NULL};
    const char *text = scalar_text(r), *tag = (const char *)r->event.data.scalar.tag;
    if (!text)
        return NULL;
    if (tag ? mf_name_index(typed, tag) >= 0 : r->event.data.scalar.plain_implicit)
        return mf_yaml_scalar(text);
    if (!tag || strcmp(tag, YAML_STR_TAG) == 0 || strcmp(tag, "!") == 0)
        return mf_value_text(text);
    refuse(r, line_now(r), "unknown tag '%.60s'", tag);
    return NULL;
}

static mf_value *read_alias(reader *r)
{
    const char *name = (const char *)r->event.data.alias.anchor;
    const mf_value *anchored = mf_find(r->anchors, name);
    if (anchored)
        return mf_value_copy(anchored);
    refuse(r, line_now(r), "the alias *%.60s has no finished anchor before it", name);
    return NULL;
}

static bool refuse_comma(reader *r, int line, const char *rest)
{
    return refuse(r, line,
                  "the comma in ',%.40s' separates two values: write a decimal point and no "
                  "thousands separators, or else a space after the comma",
                  rest);
}

/* Whether a scalar starts with a digit and follows the previous one with only a comma between. */
static bool is_glued(const reader *r, size_t last_end)
{
    return r->event.type == YAML_SCALAR_EVENT && r->event.start_mark.index == last_end + 1 &&
           r->event.data.scalar.plain_implicit && isdigit(*r->event.data.scalar.value);
}

/* Detects a decimal comma or thousands separator that YAML has read as a list separator, as in
 * "[2,000]", "[1,5 d]" and "[10 m, 2,5 m]". "[0,100 m]" counts as two numbers. */
static bool continues_number(const mf_value *list, const char *text, bool others_spaced)
{
    const mf_value *last = list->items[list->count - 1];
    double number = 0;
    mf_error unheeded;
    if (last->kind != MF_INTEGER)
        return false;
    if (text[0] == '0' && isdigit((unsigned char)text[1]))
        return true;
    return !mf_is_bare_number(text, &number) && !strchr(text, '.') &&
           (others_spaced ||
            (last->integer && mf_parse_quantity(text, MF_TIME, &number, &unheeded)));
}

static bool read_items(reader *r, mf_value *list, int depth)
{
    bool spaced = false;
    for (size_t last_end = 0; advance(r); last_end = r->event.end_mark.index) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        const char *text =
            list->count && is_glued(r, last_end) ? (const char *)r->event.data.scalar.value : NULL;
        if (text && continues_number(list, text, spaced))
            return refuse_comma(r, line_now(r), text);
        spaced |= list->count && r->event.start_mark.index > last_end + 1;
        mf_value *item = read_node(r, depth + 1);
        if (!item)
            return false;
        mf_push(list, item);
    }
    return false;
}

static bool add_entry(reader *r, mf_value *map, const char *key, mf_value *item)
{
    mf_put(map, key, item);
    return map->count < MF_MAX_MAP_KEYS ||
           refuse(r, line_now(r), "too many keys or anchors: the limit is %d", MF_MAX_MAP_KEYS - 1);
}

static bool read_entry(reader *r, mf_value *map, int depth)
{
    int line = line_now(r);
    if (r->event.type != YAML_SCALAR_EVENT)
        return refuse(r, line, "a key must be plain text");
    const char *text = scalar_text(r);
    if (!text)
        return false;
    const mf_value *earlier = mf_find(map, text);
    if (earlier && r->numbered)
        return refuse(r, line, "%.60s: duplicate key; it is also on line %d", text, earlier->line);
    if (earlier)
        return refuse(r, line, "%.60s: duplicate key", text);
    char *key = mf_copy_text(text);
    r->text_bytes += strlen(key);
    mf_value *item = advance(r) ? read_node(r, depth + 1) : NULL;
    if (item)
        mf_value_locate(item, r->file, r->numbered ? line : 0);
    /* "{porosity: 0,2}" has a key 2 with no value. */
    bool split = item && item->kind == MF_NULL && isdigit((unsigned char)*key) && map->count &&
                 map->items[map->count - 1]->kind == MF_INTEGER;
    bool ok = item && add_entry(r, map, key, item) && (!split || refuse_comma(r, line, key));
    free(key);
    return ok;
}

/* Applies a merge key. The map's own keys take precedence, then earlier sources over later ones. */
static bool merge(reader *r, mf_value *map, const mf_value *source)
{
    if (source->kind != MF_MAP && source->kind != MF_LIST)
        return refuse(r, source->line, "'<<' takes keys and values, or a list of them");
    bool ok = true;
    for (size_t i = 0; ok && i < source->count; i++) {
        const mf_value *item = source->items[i];
        if (source->kind == MF_LIST)
            ok = merge(r, map, item);
        else if (!mf_find(map, item->key))
            ok = add_entry(r, map, item->key, mf_value_copy(item));
    }
    return ok;
}

static bool read_entries(reader *r, mf_value *map, int depth)
{
    bool ok = advance(r);
    while (ok && r->event.type != YAML_MAPPING_END_EVENT)
        ok = read_entry(r, map, depth) && advance(r);
    mf_value *source = mf_take(map, "<<");
    ok = ok && (!source || merge(r, map, source));
    mf_value_free(source);
    return ok;
}

/* The node that the current event opens, and the name of its anchor, if any. */
static mf_value *open_node(reader *r, const yaml_char_t **anchor)
{
    switch (r->event.type) {
    case YAML_SEQUENCE_START_EVENT:
        *anchor = r->event.data.sequence_start.anchor;
        return mf_value_new(MF_LIST);
    case YAML_MAPPING_START_EVENT:
        *anchor = r->event.data.mapping_start.anchor;
        return mf_value_new(MF_MAP);
    case YAML_ALIAS_EVENT:
        return read_alias(r);
    default:
        *anchor = r->event.data.scalar.anchor;
        return read_scalar(r);
    }
}

static mf_value *read_node(reader *r, int depth)
{
    const yaml_char_t *name = NULL;
    mf_value *node = open_node(r, &name);
    if (!node)
        return NULL;
    char *anchor = name ? mf_copy_text((const char *)name) : NULL;
    mf_value_locate(node, r->file, r->numbered ? line_now(r) : 0);
    bool ok = admit(r, node, depth);
    if (ok && r->event.type == YAML_SEQUENCE_START_EVENT)
        ok = read_items(r, node, depth);
    else if (ok && r->event.type == YAML_MAPPING_START_EVENT)
        ok = read_entries(r, node, depth);
    ok = ok && (!anchor || add_entry(r, r->anchors, anchor, mf_value_copy(node)));
    free(anchor);
    if (ok)
        return node;
    mf_value_free(node);
    return NULL;
}

/* Empty documents, as a stray "---" makes them, do not count. */
static bool read_documents(reader *r, mf_value **root)
{
    while (advance(r)) {
        if (r->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (r->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        int line = line_now(r);
        mf_value *node = advance(r) ? read_node(r, 1) : NULL;
        if (!node)
            return false;
        bool empty = node->kind == MF_NULL, second = !empty && (*root)->kind != MF_NULL;
        mf_value_free(empty ? node : *root);
        *root = empty ? *root : node;
        if (second)
            return refuse(r, line, "a second document; only one is allowed");
    }
    return false;
}

mf_value *mf_yaml_parse(const char *text, const char *file, bool numbered, mf_error *error)
{
    reader r = {.text = text, .file = file, .numbered = numbered, .error = error};
    if (!yaml_parser_initialize(&r.parser)) {
        mf_error_set(error, MF_FAILED, "out of memory");
        return NULL;
    }
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, strlen(text));
    r.anchors = mf_value_new(MF_MAP);
    mf_value *root = mf_value_new(MF_NULL);
    mf_value_locate(root, file, 0);
    bool ok = read_documents(&r, &root);
    mf_value_free(r.anchors);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    if (ok)
        return root;
    mf_value_free(root);
    return NULL;
}
