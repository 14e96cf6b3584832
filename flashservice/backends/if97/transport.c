/* With d = rho/rhoc and t = Tc/T, both properties have the form
 *
 *     exp(d sum c_ij (t - 1)^i (d - 1)^j) / (sqrt(t) sum c_i t^i),
 *
 * and the conductivity gains Lambda d cp Z(y) / (t mu), where y is a correlation length. */
#include "flashservice/backends/if97/transport.h"

#include "flashservice/backends/if97/coefficients.h"
#include "protocol/base/memory.h"

/* The enhancement sets in as a square root of the excess susceptibility. It is smoothed over this
 * range of it, so that its derivative is finite. */
static const double onset = 3e-5;

MF_INLINE double horner(const double *c, size_t count, double x, double *derivative)
{
    double sum = c[count - 1];
    *derivative = 0;
#pragma GCC unroll 8
    for (size_t i = count - 1; i > 0; i--) {
        *derivative = *derivative * x + sum;
        sum = sum * x + c[i - 1];
    }
    return sum;
}

MF_INLINE mf_dual polynomial(const double *c, size_t count, mf_dual x)
{
    double derivative, sum = horner(c, count, x.value, &derivative);
    return mf_chain(x, sum, derivative);
}

MF_INLINE mf_dual background(const double *dilute, size_t n_dilute,
                             const double (*dense)[MF_DENSITY_POWERS], size_t n_dense, mf_dual d,
                             mf_dual t)
{
    double rows[MF_COUNT(mf_dense_viscosity)], derivatives[MF_COUNT(rows)], by_t, unused;
#pragma GCC unroll 8
    for (size_t i = 0; i < n_dense; i++)
        rows[i] = horner(dense[i], MF_DENSITY_POWERS, d.value - 1, &derivatives[i]);
    double sum = horner(rows, n_dense, t.value - 1, &by_t);
    double by_d = horner(derivatives, n_dense, t.value - 1, &unused);
    return mf_over(mf_exponential(mf_times(d, mf_chain2(d, t, sum, by_d, by_t))),
                   mf_times(mf_root(t), polynomial(dilute, n_dilute, t)));
}

mf_dual mf_water_viscosity(mf_dual rho, mf_dual T)
{
    mf_dual d = mf_scaled(1 / MF_WATER_RHOC, rho), t = mf_over(mf_constant(MF_WATER_TC), T);
    return mf_scaled(1e-4, background(mf_dilute_viscosity, MF_COUNT(mf_dilute_viscosity),
                                      mf_dense_viscosity, MF_COUNT(mf_dense_viscosity), d, t));
}

/* For positive x: halves the angle until Gregory's series is exact. */
static mf_dual arctangent(mf_dual x)
{
    static const double series[] = {1,      -1. / 3,  1. / 5,  -1. / 7,
                                    1. / 9, -1. / 11, 1. / 13, -1. / 15};
    double tangent = x.value, factor = 1, unused;
    while (tangent > 0.125) {
        tangent /= 1 + sqrt(1 + tangent * tangent);
        factor *= 2;
    }
    double angle = factor * tangent * horner(series, MF_COUNT(series), tangent * tangent, &unused);
    return mf_chain(x, angle, 1 / (1 + x.value * x.value));
}

static mf_dual excess_susceptibility(const mf_water *water, mf_dual d, mf_dual t)
{
    size_t range = 0;
    while (range < MF_COUNT(mf_reference_range_ends) && d.value > mf_reference_range_ends[range])
        range++;
    mf_dual stiffness =
        polynomial(mf_reference_stiffness[range], MF_COUNT(mf_reference_stiffness[0]), d);
    return mf_times(d, mf_minus(mf_scaled(MF_WATER_PC / MF_WATER_RHOC, water->rho_by_p),
                                mf_over(mf_scaled(1.5, t), stiffness)));
}

/* Z = 2/(pi y) (atan y + (y - atan y) cv/cp - 1 + exp(-y / (1 + y^3 / (3 d^2)))) */
static mf_dual crossover(mf_dual y, mf_dual d, mf_dual cv_over_cp)
{
    mf_dual ratio = mf_over(y, d), one = mf_constant(1);
    mf_dual damping = mf_plus(one, mf_scaled(1. / 3, mf_times(y, mf_times(ratio, ratio))));
    mf_dual decay = mf_minus(mf_exponential(mf_scaled(-1, mf_over(y, damping))), one);
    return mf_scaled(M_2_PI, mf_over(mf_plus(mf_between(arctangent(y), y, cv_over_cp), decay), y));
}

/* [mW/(m K)] */
static mf_dual enhancement(const mf_water *water, mf_dual d, mf_dual t, mf_dual viscosity)
{
    mf_dual excess = excess_susceptibility(water, d, t);
    if (!(excess.value > 1e-4 * onset))
        return mf_constant(0);
    const double exponent = 0.63 / 1.239;
    double y = 0.13 / 0.4 * mf_pow(excess.value / 0.06, exponent);
    mf_dual Z = crossover(mf_chain(excess, y, exponent * y / excess.value), d,
                          mf_over(water->cv, water->cp));
    mf_dual square = mf_times(excess, excess);
    mf_dual fade = mf_over(square, mf_plus(square, mf_constant(onset * onset)));
    mf_dual size = mf_over(mf_times(d, water->cp), mf_times(t, viscosity));
    return mf_scaled(177.8514e-6 / 461.51805, mf_times(mf_times(size, fade), Z));
}

mf_dual mf_water_conductivity(const mf_water *water, mf_dual viscosity)
{
    mf_dual d = mf_scaled(1 / MF_WATER_RHOC, water->rho);
    mf_dual t = mf_over(mf_constant(MF_WATER_TC), water->T);
    mf_dual plain = background(mf_dilute_conductivity, MF_COUNT(mf_dilute_conductivity),
                               mf_dense_conductivity, MF_COUNT(mf_dense_conductivity), d, t);
    return mf_scaled(1e-3, mf_plus(plain, enhancement(water, d, t, viscosity)));
}
