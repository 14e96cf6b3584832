#include "protocol/settings/settings.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

void mf_diagnose(mf_value *value, const char *format, ...)
{
    if (!value || value->diagnostic)
        return;
    va_list arguments;
    va_start(arguments, format);
    value->diagnostic = mf_format_list(format, arguments);
    va_end(arguments);
}

static void diagnose_kind(mf_value *value, const char *expected)
{
    static const char *const found[] = {
        [MF_NULL] = "an empty value", [MF_FLAG] = "true or false", [MF_INTEGER] = "a number",
        [MF_REAL] = "a number",       [MF_LIST] = "a list",        [MF_MAP] = "keys and values"};
    if (value->kind == MF_TEXT)
        mf_diagnose(value, "expected %s, not '%.60s'", expected, value->text);
    else
        mf_diagnose(value, "expected %s, not %s", expected, found[value->kind]);
}

static void become(mf_value *value, mf_kind kind, char *text)
{
    free(value->text);
    value->kind = kind;
    value->text = text;
}

static bool look_into(mf_value *map)
{
    if (!map)
        return false;
    if (map->kind == MF_NULL) /* a heading with nothing under it */
        map->kind = MF_MAP;
    if (map->kind != MF_MAP) {
        diagnose_kind(map, "keys and values");
        return false;
    }
    if (!map->asked) {
        map->asked = mf_value_new(MF_MAP);
        map->asked->parent = map;
    }
    return true;
}

mf_value *mf_get(mf_value *map, const char *key)
{
    if (!look_into(map))
        return NULL;
    mf_value *item = mf_find(map, key);
    if (item)
        item->known = true;
    else if (!mf_find(map->asked, key))
        mf_put(map->asked, key, mf_value_new(MF_NULL));
    return item;
}

mf_value *mf_require(mf_value *map, const char *key)
{
    mf_value *item = mf_get(map, key);
    if (!item && map)
        mf_diagnose(mf_find(map->asked, key), "is missing");
    return item;
}

/* Takes ownership of `fallback`. */
static mf_value *get_or_fill(mf_value *map, const char *key, mf_value *fallback)
{
    mf_value *item = mf_get(map, key);
    if (item || !map || map->kind != MF_MAP) {
        mf_value_free(fallback);
        return item;
    }
    fallback->known = true;
    return mf_put(map, key, fallback);
}

static void note_default(mf_value *item, bool is_default)
{
    if (item)
        item->is_default = is_default;
}

mf_value *mf_get_section(mf_value *map, const char *key)
{
    mf_value *section = get_or_fill(map, key, mf_value_new(MF_MAP));
    note_default(section, true); /* mf_is_default also asks each of its keys */
    return look_into(section) ? section : NULL;
}

double mf_as_number(mf_value *value, mf_quantity quantity, mf_range range)
{
    if (!value)
        return NAN;
    double number = mf_value_number(value, NAN);
    mf_error error;
    if (value->kind == MF_TEXT && !mf_parse_quantity(value->text, quantity, &number, &error)) {
        mf_diagnose(value, "%s", error.text);
        return NAN;
    }
    if (value->kind != MF_TEXT && value->kind != MF_INTEGER && value->kind != MF_REAL)
        diagnose_kind(value, "a number");
    if (!mf_is_in_range(number, quantity, range, &error)) {
        if (!mf_has_unit_of(value, quantity))
            mf_suggest_units(number, quantity, range, &error);
        mf_diagnose(value, "%s", error.text);
        return NAN;
    }
    become(value, MF_REAL, NULL);
    value->real = number;
    return number;
}

double mf_as_number_in(mf_value *value, const char *unit)
{
    mf_error error;
    if (value && value->kind == MF_TEXT) {
        if (!mf_parse_like(value->text, unit, &value->real, &error)) {
            mf_diagnose(value, "%s", error.text);
            return NAN;
        }
        become(value, MF_REAL, NULL);
    }
    return mf_as_number(value, MF_UNITLESS, MF_ANY);
}

bool mf_has_unit_of(const mf_value *value, mf_quantity quantity)
{
    double number = 0;
    mf_error unheeded;
    return value && value->kind == MF_TEXT && !mf_is_bare_number(value->text, &number) &&
           mf_parse_quantity(value->text, quantity, &number, &unheeded);
}

void mf_keep_unit(mf_value *value, mf_quantity quantity)
{
    char digits[MF_NUMBER_SIZE];
    if (mf_is_valid(value) && value->kind == MF_REAL)
        become(value, MF_TEXT,
               mf_format("%s %s", mf_number_text(value->real, digits), mf_si_unit(quantity)));
}

double mf_get_number(mf_value *map, const char *key, mf_quantity quantity, mf_range range,
                     double fallback)
{
    mf_value *item = isnan(fallback) ? mf_require(map, key) : mf_get(map, key);
    if (!item && isfinite(fallback))
        note_default(get_or_fill(map, key, mf_value_real(fallback)), true);
    double number = mf_as_number(item, quantity, range);
    note_default(item, mf_is_same_number(number, fallback));
    return isnan(number) ? fallback : number;
}

int64_t mf_as_integer(mf_value *value, int64_t low, int64_t high)
{
    if (!value)
        return low;
    if (value->kind == MF_REAL && fabs(value->real) < 0x1p53 && value->real == floor(value->real)) {
        value->kind = MF_INTEGER;
        value->integer = (int64_t)value->real;
    }
    if (value->kind == MF_REAL)
        mf_diagnose(value, "expected a whole number, not %g", value->real);
    else if (value->kind != MF_INTEGER)
        diagnose_kind(value, "a whole number");
    else if (value->integer < low || value->integer > high)
        mf_diagnose(value, "must be at %s %" PRId64 ", not %" PRId64,
                    value->integer < low ? "least" : "most", value->integer < low ? low : high,
                    value->integer);
    else
        return value->integer;
    return low;
}

int64_t mf_get_integer(mf_value *map, const char *key, int64_t low, int64_t high, int64_t fallback)
{
    if (fallback < low)
        return mf_as_integer(mf_require(map, key), low, high);
    mf_value *item = get_or_fill(map, key, mf_value_integer(fallback));
    int64_t integer = mf_as_integer(item, low, high);
    note_default(item, integer == fallback);
    return item && !item->diagnostic ? integer : fallback;
}

int mf_as_choice(mf_value *value, const char *const *names)
{
    if (!value)
        return 0;
    int choice = mf_name_index(names, value->text);
    if (choice >= 0)
        return choice;
    char expected[1024] = "";
    for (int i = 0; names[i]; i++) {
        const char *joint = names[i + 1] ? ", " : " or ";
        mf_append(expected, sizeof expected, "%s%s", i ? joint : "", names[i]);
    }
    diagnose_kind(value, expected);
    return 0;
}

int mf_get_choice(mf_value *map, const char *key, const char *const *names, int fallback)
{
    if (fallback < 0)
        return mf_as_choice(mf_require(map, key), names);
    mf_value *item = get_or_fill(map, key, mf_value_text(names[fallback]));
    int choice = mf_as_choice(item, names);
    note_default(item, choice == fallback);
    return item && !item->diagnostic ? choice : fallback;
}

bool mf_get_flag(mf_value *map, const char *key, bool fallback)
{
    mf_value *item = get_or_fill(map, key, mf_value_flag(fallback));
    if (item && item->kind != MF_FLAG)
        diagnose_kind(item, "true or false");
    bool flag = item && item->kind == MF_FLAG ? item->flag : fallback;
    note_default(item, flag == fallback);
    return flag;
}

const char *mf_as_text(mf_value *value)
{
    if (!value)
        return "";
    if (value->kind == MF_INTEGER) /* a well or a group may be called 7 */
        become(value, MF_TEXT, mf_format("%" PRId64, value->integer));
    if (value->kind != MF_TEXT)
        diagnose_kind(value, "text");
    return value->kind == MF_TEXT ? value->text : "";
}

const char *mf_get_text(mf_value *map, const char *key, const char *fallback)
{
    if (!fallback)
        return mf_as_text(mf_require(map, key));
    mf_value *item = get_or_fill(map, key, mf_value_text(fallback));
    const char *text = mf_as_text(item);
    note_default(item, strcmp(text, fallback) == 0);
    return item && !item->diagnostic ? text : fallback;
}

bool mf_is_name(const char *text)
{
    size_t length = 0;
    while ((unsigned char)text[length] >= ' ' && text[length] != '\x7f')
        length++;
    return length > 0 && length < MF_NAME_SIZE && !text[length];
}

const char *mf_as_name(mf_value *value)
{
    const char *text = mf_as_text(value);
    if (mf_is_name(text))
        return text;
    mf_diagnose(value, "a name must be one line of 1 to %d bytes", MF_NAME_SIZE - 1);
    return "";
}

const char *mf_as_path(mf_value *value)
{
    const char *text = mf_as_text(value);
    if (!*text)
        mf_diagnose(value, "expected the name of a file");
    if (!*text || *text == '/')
        return text;
    const char *file = value->file && value->line > 0 ? value->file : "";
    const char *slash = strrchr(file, '/');
    int folder_length = slash ? (int)(slash - file) + 1 : 0;
    char here[PATH_MAX];
    if (*file == '/' || !getcwd(here, sizeof here))
        become(value, MF_TEXT, mf_format("%.*s%s", folder_length, file, text));
    else
        become(value, MF_TEXT, mf_format("%s/%.*s%s", here, folder_length, file, text));
    return value->text;
}

size_t mf_as_list(mf_value *value)
{
    if (value && value->kind != MF_LIST)
        diagnose_kind(value, "a list");
    return value && value->kind == MF_LIST ? value->count : 0;
}

bool mf_is_valid(const mf_value *value)
{
    if (!value)
        return false;
    if (value->diagnostic || (value->asked && !mf_is_valid(value->asked)))
        return false;
    for (size_t i = 0; i < value->count; i++)
        if (!mf_is_valid(value->items[i]))
            return false;
    return true;
}
