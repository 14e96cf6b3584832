#include "protocol/results/layout.h"

#include <ctype.h>
#include <dirent.h>
#include <string.h>

#include "protocol/base/memory.h"
#include "protocol/base/text.h"

char *mf_snapshot_name(size_t number)
{
    return mf_format("snapshot-%05zu.h5", number);
}

static bool is_snapshot(const char *name, size_t *number)
{
    *number = strtoul(name + strcspn(name, "0123456789"), NULL, 10);
    char *expected = mf_snapshot_name(*number);
    bool same = strcmp(name, expected) == 0;
    free(expected);
    return same;
}

static int compare_numbers(const void *first, const void *second)
{
    size_t a = *(const size_t *)first, b = *(const size_t *)second;
    return (a > b) - (a < b);
}

size_t *mf_snapshot_numbers(const char *folder, size_t *count)
{
    *count = 0;
    DIR *listing = opendir(folder);
    if (!listing)
        return NULL;
    size_t capacity = 0, *numbers = mf_grow(NULL, &capacity, 1, sizeof *numbers);
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        numbers = mf_grow(numbers, &capacity, *count + 1, sizeof *numbers);
        if (is_snapshot(entry->d_name, &numbers[*count]))
            ++*count;
    }
    closedir(listing);
    qsort(numbers, *count, sizeof *numbers, compare_numbers);
    return numbers;
}

char *mf_field_path(const char *name)
{
    size_t size = sizeof "/fields/" + 3 * strlen(name);
    char *path = mf_alloc(size, 1);
    mf_append(path, size, "/fields/");
    for (const unsigned char *c = (const unsigned char *)name; *c; c++)
        if (isalnum(*c) || strchr("_-+", *c))
            mf_append(path, size, "%c", *c);
        else
            mf_append(path, size, "%%%02X", *c);
    return path;
}
