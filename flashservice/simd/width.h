/* The vector widths for which kernels are built. */
#ifndef MF_WIDTH_H
#define MF_WIDTH_H

#include <stdbool.h>

typedef enum { MF_SCALAR, MF_BASELINE, MF_AVX2, MF_AVX512, MF_WIDTHS } mf_width;

extern const char *const mf_width_names[MF_WIDTHS];

/* Whether this processor can run it. */
bool mf_width_is_usable(mf_width width);
mf_width mf_widest(void);

#endif
