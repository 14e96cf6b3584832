/* `mofette init`: a copy of an example that needs no file outside its folder. */
#ifndef MF_INIT_H
#define MF_INIT_H

#include "protocol/base/error.h"

/* `name` defaults to the first example and `folder` to the working folder. If only `name` is given
 * and it resembles no example's, it is taken as the folder. The folder must be new, or empty but
 * for hidden files. */
bool mf_init(const char *name, const char *folder, mf_error *error);

#endif
