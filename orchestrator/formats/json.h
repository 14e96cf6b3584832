#ifndef MF_JSON_H
#define MF_JSON_H

#include "protocol/settings/value.h"

/* A line for each entry of the root. Numbers that are not finite become null, and bytes that are
 * not UTF-8 a replacement character. The caller frees the text. */
char *mf_json_text(const mf_value *root);

#endif
