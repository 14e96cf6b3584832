/* The shapes, each of its own phase's effective saturation S, with W = 1 - S:
 *
 *     power                 S^n
 *     Burdine, nonwetting   S^2 (1 - W^(1 + 2 / lambda))
 *     Mualem, wetting       sqrt(S) (1 - (1 - S^(1/m))^m)^2
 *     Mualem, nonwetting    sqrt(S) (1 - W^(1/m))^(2m)
 *     van Genuchten         (S^(-1/m) - 1)^(1 - m)
 *     Brooks-Corey          S^(-1 / lambda)
 */
#include "flowsolver/model/curves/curve.h"

#include <math.h>

/* Within this distance of an end where a shape's derivative is infinite, a parabola replaces it. */
static const double regularised_band = 0.005;

typedef struct {
    double value, derivative;
} tangent;

typedef tangent shape_function(double S, double parameter);

static tangent power(double S, double n)
{
    double ratio = n == 1 ? 1 : pow(S, n - 1);
    return (tangent){S * ratio, n * ratio};
}

static tangent burdine_nonwetting(double S, double lambda)
{
    tangent wet = power(1 - S, 1 + 2 / lambda);
    return (tangent){S * S * (1 - wet.value), 2 * S * (1 - wet.value) + S * S * wet.derivative};
}

static tangent mualem_wetting(double S, double m)
{
    if (S == 0)
        return (tangent){0, 0};
    tangent filled = power(S, 1 / m), empty = power(1 - filled.value, m);
    double root = sqrt(S), open = 1 - empty.value;
    return (tangent){root * open * open,
                     open * (open / (2 * root) + 2 * root * empty.derivative * filled.derivative)};
}

static tangent mualem_nonwetting(double S, double m)
{
    tangent filled = power(1 - S, 1 / m);
    if (filled.value == 1)
        return (tangent){0, 0};
    tangent open = power(1 - filled.value, 2 * m);
    double root = sqrt(S);
    return (tangent){root * open.value,
                     open.value / (2 * root) + root * open.derivative * filled.derivative};
}

static tangent van_genuchten(double S, double m)
{
    double inverse = pow(S, -1 / m), value = pow(inverse - 1, 1 - m);
    return (tangent){value, -(1 - m) / m * value / (S * (1 - 1 / inverse))};
}

static tangent brooks_corey(double S, double lambda)
{
    double value = pow(S, -1 / lambda);
    return (tangent){value, -value / (lambda * S)};
}

/* The parabola joins the shape with a continuous derivative, and has `end_value` at S = `end`, 0 or
 * 1. */
static tangent regularised(shape_function *shape, double S, double parameter, double end,
                           double end_value)
{
    if (fabs(S - end) >= regularised_band)
        return shape(S, parameter);
    double joint = fabs(end - regularised_band), span = end - joint, past = S - joint;
    tangent start = shape(joint, parameter);
    double curvature = (end_value - start.value - start.derivative * span) / (span * span);
    double derivative = start.derivative + 2 * curvature * past,
           end_derivative = start.derivative + 2 * curvature * span;
    return (tangent){end_value + (S - end) * (derivative + end_derivative) / 2, derivative};
}

static tangent shape_at(mf_curve_shape shape, double S, double parameter)
{
    switch (shape) {
    case MF_CURVE_BURDINE_NONWETTING:
        return burdine_nonwetting(S, parameter);
    case MF_CURVE_MUALEM_WETTING:
        return regularised(mualem_wetting, S, parameter, 1, 1);
    case MF_CURVE_MUALEM_NONWETTING: /* it starts as S^(2m + 1/2) */
        return parameter < 0.25 ? regularised(mualem_nonwetting, S, parameter, 0, 0)
                                : mualem_nonwetting(S, parameter);
    case MF_CURVE_VAN_GENUCHTEN:
        return regularised(van_genuchten, S, parameter, 1, 0);
    case MF_CURVE_BROOKS_COREY:
        return brooks_corey(S, parameter);
    case MF_CURVE_FALLING_LINE:
        return (tangent){1 - S, -1};
    default:
        return power(S, parameter);
    }
}

static tangent scaled_shape_at(const mf_curve *curve, double s)
{
    double span = curve->full_at - curve->residual, S = (s - curve->residual) / span;
    double clamped = fmin(fmax(S, 0), 1);
    tangent at = shape_at(curve->shape, clamped, curve->parameter);
    return (tangent){at.value, clamped == S ? at.derivative / span : 0};
}

static tangent table_at(const mf_curve_row *rows, size_t count, double s)
{
    size_t low = 0, high = count - 1;
    if (s < rows[low].s || s > rows[high].s)
        return (tangent){rows[s < rows[low].s ? low : high].value, 0};
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(s < rows[middle].s ? &high : &low) = middle;
    }
    double derivative = (rows[high].value - rows[low].value) / (rows[high].s - rows[low].s);
    return (tangent){rows[low].value + derivative * (s - rows[low].s), derivative};
}

static tangent general_curve_at(const mf_curve *curve, double s)
{
    double own = curve->mirrored ? 1 - s : s;
    tangent at = curve->shape == MF_CURVE_TABLE ? table_at(curve->rows, curve->n_rows, own)
                                                : scaled_shape_at(curve, own);
    double value = curve->base + curve->scale * at.value;
    if (value > curve->maximum)
        return (tangent){curve->maximum, 0};
    return (tangent){value, (curve->mirrored ? -curve->scale : curve->scale) * at.derivative};
}

double mf_curve_at(const mf_curve *curve, double s, double *derivative)
{
    tangent at = {0, 0};
    if (curve->shape == MF_CURVE_PLAIN_POWER)
        at = power(s > 0 ? s : 0, curve->parameter);
    else if (curve->shape != MF_CURVE_ZERO)
        at = general_curve_at(curve, s);
    *derivative = at.derivative;
    return at.value;
}
