#include "flowsolver/base/adjacency.h"

#include <string.h>

#include "protocol/base/memory.h"

enum { SHORT_LIST = 128 };

mf_adjacency mf_adjacency_transpose(const mf_adjacency *adjacency, mf_index n_rows,
                                    mf_index n_items)
{
    mf_index total = adjacency->start[n_rows];
    mf_index *start = mf_alloc((size_t)n_items + 1, sizeof *start);
    mf_index *item = mf_alloc(total, sizeof *item);
    for (mf_index k = 0; k < total; k++)
        start[adjacency->item[k]]++;
    for (mf_index i = 0; i < n_items; i++)
        start[i + 1] += start[i];
    /* Filling from the back turns each row's end into its start. */
    for (mf_index row = n_rows - 1; row >= 0; row--)
        for (mf_index k = adjacency->start[row]; k < adjacency->start[row + 1]; k++)
            item[--start[adjacency->item[k]]] = row;
    return (mf_adjacency){start, item};
}

void mf_adjacency_free(mf_adjacency *adjacency)
{
    free(adjacency->start);
    free(adjacency->item);
    *adjacency = (mf_adjacency){0};
}

void mf_row_list_add(mf_row_list *list, const mf_index *items, mf_index count)
{
    mf_adjacency *rows = &list->rows;
    rows->start =
        mf_grow(rows->start, &list->start_capacity, (size_t)list->count + 2, sizeof *rows->start);
    rows->start[0] = 0;
    size_t used = rows->start[list->count], needed = used + count;
    /* More than an index can count is treated as more than memory can hold. */
    rows->item = mf_grow(rows->item, &list->item_capacity, needed > INT32_MAX ? SIZE_MAX : needed,
                         sizeof *rows->item);
    memcpy(rows->item + used, items, count * sizeof *items);
    rows->start[++list->count] = (mf_index)needed;
}

int mf_compare_indices(const void *first, const void *second)
{
    mf_index a = *(const mf_index *)first, b = *(const mf_index *)second;
    return (a > b) - (a < b);
}

static void insertion_sort(mf_index *items, mf_index count)
{
    for (mf_index i = 1; i < count; i++) {
        mf_index item = items[i], place = i;
        for (; place > 0 && items[place - 1] > item; place--)
            items[place] = items[place - 1];
        items[place] = item;
    }
}

mf_index mf_sort_unique(mf_index *items, mf_index count)
{
    if (count <= SHORT_LIST)
        insertion_sort(items, count);
    else
        qsort(items, count, sizeof *items, mf_compare_indices);
    mf_index kept = 0;
    for (mf_index i = 0; i < count; i++)
        if (kept == 0 || items[i] != items[kept - 1])
            items[kept++] = items[i];
    return kept;
}
