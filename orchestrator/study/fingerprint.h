/* Tells whether a member is still what it was when it ran. */
#ifndef MF_FINGERPRINT_H
#define MF_FINGERPRINT_H

#include "protocol/settings/value.h"

/* Of a case as loaded and of the contents of the files that it names, whatever the order of its
 * keys. The caller frees the text. */
char *mf_fingerprint(const mf_value *settings);

#endif
