/* A hash that tells whether a study member's input has changed since it ran. */
#ifndef MF_FINGERPRINT_H
#define MF_FINGERPRINT_H

#include "protocol/settings/value.h"

/* Hashes a case as loaded and the contents of the files that it names, whatever the order of its
 * keys. No defaults are filled in yet, so a release that adds keys gives the same hash. The caller
 * frees the text. */
char *mf_fingerprint(const mf_value *settings);

#endif
