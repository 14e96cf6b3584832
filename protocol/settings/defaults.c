#include "protocol/settings/defaults.h"

bool mf_is_default(const mf_value *value)
{
    for (size_t i = 0; i < value->count; i++)
        if (!mf_is_default(value->items[i]))
            return false;
    return value->is_default;
}

mf_value *mf_mark_default(mf_value *value)
{
    for (size_t i = 0; i < value->count; i++)
        mf_mark_default(value->items[i]);
    value->is_default = true;
    return value;
}

static void list_marked(const mf_value *value, int64_t *number, mf_value *numbers)
{
    if (value->is_default)
        mf_push(numbers, mf_value_integer(*number));
    ++*number;
    for (size_t i = 0; i < value->count; i++)
        list_marked(value->items[i], number, numbers);
}

mf_value *mf_defaults_write(const mf_value *root)
{
    mf_value *numbers = mf_value_new(MF_LIST);
    int64_t number = 0;
    list_marked(root, &number, numbers);
    return numbers;
}

static void mark_listed(mf_value *value, int64_t *number, const mf_value *numbers, size_t *next)
{
    const mf_value *listed = *next < numbers->count ? numbers->items[*next] : NULL;
    value->is_default = listed && listed->kind == MF_INTEGER && listed->integer == *number;
    *next += value->is_default;
    ++*number;
    for (size_t i = 0; i < value->count; i++)
        mark_listed(value->items[i], number, numbers, next);
}

static void mark_added(mf_value *in_force, const mf_value *given)
{
    bool same_list = given->kind == MF_LIST && given->count == in_force->count;
    for (size_t i = 0; i < in_force->count; i++) {
        mf_value *item = in_force->items[i];
        if (in_force->kind == MF_MAP && mf_find(given, item->key))
            mark_added(item, mf_find(given, item->key));
        else if (in_force->kind == MF_MAP)
            mf_mark_default(item);
        else if (same_list)
            mark_added(item, given->items[i]);
    }
}

void mf_defaults_read(mf_value *in_force, const mf_value *given, const mf_value *numbers)
{
    int64_t number = 0;
    size_t next = 0;
    if (numbers)
        mark_listed(in_force, &number, numbers, &next);
    mark_added(in_force, given);
}
