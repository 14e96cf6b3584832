/* The core schema of YAML 1.2. */
#include "orchestrator/formats/yaml.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/base/text.h"

static const char decimal[] = "0123456789";

static bool consists_of(const char *text, const char *letters)
{
    return *text && !text[strspn(text, letters)];
}

static const char *after_sign(const char *text)
{
    return text + (*text == '+' || *text == '-');
}

static bool is_real(const char *text)
{
    const char *rest = after_sign(text);
    size_t whole = strspn(rest, decimal), fraction = 0;
    rest += whole;
    if (*rest == '.') {
        fraction = strspn(++rest, decimal);
        rest += fraction;
    }
    if (whole + fraction == 0)
        return false;
    return !*rest || ((*rest == 'e' || *rest == 'E') && consists_of(after_sign(rest + 1), decimal));
}

static bool read_integer(const char *text, int64_t *integer)
{
    errno = 0;
    if (consists_of(after_sign(text), decimal))
        *integer = strtoll(text, NULL, 10);
    else if (strncmp(text, "0o", 2) == 0 && consists_of(text + 2, "01234567"))
        *integer = strtoll(text + 2, NULL, 8);
    else if (strncmp(text, "0x", 2) == 0 && consists_of(text + 2, "0123456789abcdefABCDEF"))
        *integer = strtoll(text + 2, NULL, 16);
    else
        return false;
    return errno == 0;
}

mf_value *mf_yaml_scalar(const char *text)
{
    static const char *const nulls[] = {"", "~", "null", "Null", "NULL", NULL};
    static const char *const trues[] = {"true", "True", "TRUE", NULL};
    static const char *const falses[] = {"false", "False", "FALSE", NULL};
    static const char *const infinities[] = {".inf", ".Inf", ".INF", NULL};
    static const char *const nans[] = {".nan", ".NaN", ".NAN", NULL};
    int64_t integer = 0;
    if (mf_name_index(nulls, text) >= 0)
        return mf_value_new(MF_NULL);
    if (mf_name_index(trues, text) >= 0)
        return mf_value_flag(true);
    if (mf_name_index(falses, text) >= 0)
        return mf_value_flag(false);
    if (mf_name_index(infinities, after_sign(text)) >= 0)
        return mf_value_real(*text == '-' ? -INFINITY : INFINITY);
    if (mf_name_index(nans, text) >= 0)
        return mf_value_real(NAN);
    if (read_integer(text, &integer))
        return mf_value_integer(integer);
    return is_real(text) ? mf_value_real(strtod(text, NULL)) : mf_value_text(text);
}
