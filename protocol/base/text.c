#include "protocol/base/text.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "protocol/base/memory.h"

char *mf_copy_text(const char *text)
{
    size_t size = strlen(text) + 1;
    return memcpy(mf_alloc(size, 1), text, size);
}

char *mf_format_list(const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = mf_alloc(size, 1);
    vsnprintf(text, size, format, arguments);
    return text;
}

char *mf_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = mf_format_list(format, arguments);
    va_end(arguments);
    return text;
}

void mf_append(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
}

const char *mf_number_text(double number, char buffer[MF_NUMBER_SIZE])
{
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(buffer, MF_NUMBER_SIZE, "%.*g", digits, number);
        if (strtod(buffer, NULL) == number)
            break;
    }
    return buffer;
}

int mf_name_index(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

static bool same_letter(char first, char second)
{
    return tolower((unsigned char)first) == tolower((unsigned char)second);
}

static size_t smaller(size_t first, size_t second)
{
    return first < second ? first : second;
}

size_t mf_edit_distance(const char *first, const char *second)
{
    size_t n = strlen(first), m = strlen(second);
    if (n >= MF_NAME_SIZE || m >= MF_NAME_SIZE)
        return n > m ? n : m;
    /* cost[i][j] turns the first i letters of one word into the first j of the other. */
    size_t cost[MF_NAME_SIZE][MF_NAME_SIZE] = {{0}};
    for (size_t i = 0; i <= n; i++)
        for (size_t j = 0; j <= m; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            size_t best = smaller(cost[i - 1][j], cost[i][j - 1]) + 1;
            best = smaller(best, cost[i - 1][j - 1] + !same_letter(first[i - 1], second[j - 1]));
            if (i > 1 && j > 1 && same_letter(first[i - 1], second[j - 2]) &&
                same_letter(first[i - 2], second[j - 1]))
                best = smaller(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[n][m];
}
