/* A function of one saturation s. Most are a shape of the effective saturation
 *
 *     S = (s - residual) / (full_at - residual),   clamped to [0, 1],
 *
 * where `full_at` is the end-point saturation. */
#ifndef MF_CURVE_H
#define MF_CURVE_H

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    MF_CURVE_ZERO,
    MF_CURVE_PLAIN_POWER, /* s^n, with no scaling at all */
    MF_CURVE_TABLE,       /* of s too */
    MF_CURVE_POWER,
    MF_CURVE_BURDINE_NONWETTING,
    MF_CURVE_MUALEM_WETTING,
    MF_CURVE_MUALEM_NONWETTING,
    MF_CURVE_VAN_GENUCHTEN,
    MF_CURVE_BROOKS_COREY,
    MF_CURVE_FALLING_LINE
} mf_curve_shape;

typedef struct {
    double s, value;
} mf_curve_row;

/* min(base + scale * shape, maximum) */
typedef struct {
    mf_curve_shape shape;
    double parameter; /* the shape's n, lambda or m */
    double residual, full_at;
    double base, scale, maximum;
    bool mirrored;      /* it is a function of 1 - s */
    mf_curve_row *rows; /* of a table, by rising s */
    size_t n_rows;
} mf_curve;

/* Returns the value at any `s`, and gives its derivative. Both are finite. */
double mf_curve_at(const mf_curve *curve, double s, double *derivative);

#endif
