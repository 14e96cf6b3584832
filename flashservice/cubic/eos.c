/* Peng and Robinson's equation, p = R T / (v - b) - a / (v^2 + 2 b v - b^2), with van der Waals
 * mixing. With A_i = sum_k x_k A_ik, A = sum_i x_i A_i and B = sum_i x_i B_i,
 *
 *     ln phi_i = B_i u - A_i w - ln(Z - B),
 *     h = sum_i x_i ideal_h_i + R T (Z - 1 + (A1 - A) w / 2),
 *     w = ln[(Z + (1 + sqrt 2) B) / (Z + (1 - sqrt 2) B)] / (sqrt 2 B),
 *     u = (Z - 1 + A w / 2) / B.
 *
 * Z, u and w depend on A and B alone, so every derivative goes through those two. */
#include "flashservice/cubic/eos.h"

#include "flashservice/cubic/aqueous.h"
#include "flashservice/cubic/cubic.h"

static void set_ideal_gas(mf_conditions *at, int i)
{
    const double *c = at->mixture->component[i].heat_capacity, T0 = MF_ENTHALPY_ZERO;
    const double d[] = {c[0], c[1] * (1. / 2), c[2] * (1. / 3), c[3] * (1. / 4)};
    mf_real T = at->T;
    at->ideal_cp[i] = c[0] + T * (c[1] + T * (c[2] + T * c[3]));
    at->ideal_h[i] = T * (d[0] + T * (d[1] + T * (d[2] + T * d[3]))) -
                     T0 * (d[0] + T0 * (d[1] + T0 * (d[2] + T0 * d[3])));
}

void mf_conditions_set(mf_conditions *at, const mf_mixture *mixture, mf_real p, mf_real T)
{
    int nc = mf_nc(mixture);
    at->mixture = mixture;
    at->p = p;
    at->T = T;
    at->inverse_p = 1 / p;
    at->inverse_T = 1 / T;
    mf_real beta = at->inverse_T * (1 / MF_GAS_CONSTANT), root_T = mf_sqrt(T);
    mf_real alpha[MF_NC], D_alpha[MF_NC];
    for (int i = 0; i < nc; i++) {
        mf_real fall = mixture->kappa[i] * mixture->inverse_root_Tc[i] * root_T;
        mf_real signed_alpha = (1 + mixture->kappa[i]) - fall;
        alpha[i] = mf_abs(signed_alpha);
        D_alpha[i] = mf_select(signed_alpha < 0, 0.5 * fall, -0.5 * fall);
        at->B[i] = mixture->b[i] * (p * beta);
        set_ideal_gas(at, i);
    }
    for (int i = 0; i < nc; i++)
        for (int k = 0; k <= i; k++) {
            mf_real scale = mixture->a[i][k] * (p * beta * beta);
            mf_real A1 = scale * (D_alpha[i] * alpha[k] + alpha[i] * D_alpha[k]);
            at->A[i][k] = at->A[k][i] = scale * (alpha[i] * alpha[k]);
            at->A1[i][k] = at->A1[k][i] = A1;
            at->A2[i][k] = at->A2[k][i] = 0.5 * A1 + 2 * scale * (D_alpha[i] * D_alpha[k]);
        }
    if (mixture->brine.active)
        mf_aqueous_set(at, alpha, D_alpha);
}

MF_INLINE mf_real average(const mf_real *x, const mf_real *values, int nc)
{
    mf_real sum = x[0] * values[0];
    for (int i = 1; i < nc; i++)
        sum += x[i] * values[i];
    return sum;
}

/* Returns the phase's A (order 0), A1 or A2, and each component's in `with`. */
MF_INLINE mf_real mix(const mf_real *x, const mf_conditions *at, int order, mf_real *with)
{
    const mf_real(*const matrices[])[MF_NC] = {at->A, at->A1, at->A2};
    int nc = mf_nc(at->mixture);
    for (int i = 0; i < nc; i++)
        with[i] = average(x, matrices[order][i], nc);
    mf_real total = average(x, with, nc);
    return at->mixture->brine.active ? total + mf_aqueous_mix(at, order, x, with) : total;
}

void mf_phase_solve(mf_phase *phase, const mf_conditions *at, mf_mask dense)
{
    int nc = mf_nc(at->mixture);
    mf_real A = mix(phase->x, at, 0, phase->A_with), B = average(phase->x, at->B, nc);
    mf_real Z = mf_cubic_root(A, B, dense, &phase->several_roots), inverse_B = 1 / B;
    mf_real ratio = (Z + (1 + M_SQRT2) * B) / (Z + (1 - M_SQRT2) * B);
    mf_real w = mf_log(ratio) * (M_SQRT1_2 * inverse_B), repulsion = mf_log(Z - B);
    mf_real u = (Z - 1 + 0.5 * A * w) * inverse_B;
    for (int i = 0; i < nc; i++)
        phase->ln_phi[i] = at->B[i] * u - (phase->A_with[i] * w + repulsion);
    phase->Z = Z;
    phase->v = Z * (MF_GAS_CONSTANT * at->T * at->inverse_p);
    if (at->mixture->brine.active)
        mf_aqueous_solve(phase, at);
    phase->A = A;
    phase->B = B;
    phase->inverse_B = inverse_B;
    phase->u = u;
    phase->w = w;
}

void mf_phase_enthalpy(mf_phase *phase, const mf_conditions *at)
{
    int nc = mf_nc(at->mixture);
    phase->A1 = mix(phase->x, at, 1, phase->A1_with);
    phase->departure = phase->Z - 1 + 0.5 * (phase->A1 - phase->A) * phase->w;
    phase->h = average(phase->x, at->ideal_h, nc) + MF_GAS_CONSTANT * at->T * phase->departure;
    if (at->mixture->brine.active)
        phase->h += at->p * phase->swelling;
}

/* Partial derivatives by A and by B, at constant A_i and B_i. */
MF_INLINE void differentiate_terms(mf_phase *phase, const mf_conditions *at)
{
    mf_real A = phase->A, B = phase->B, Z = phase->Z, w = phase->w, by_B = phase->inverse_B;
    mf_real inverse_f_Z = 1 / ((3 * Z + 2 * (B - 1)) * Z + (A - B * (3 * B + 2)));
    mf_real by_free = 1 / (Z - B), twice_by_D = 2 / (Z * (Z + 2 * B) - B * B);
    mf_real Z_A = (B - Z) * inverse_f_Z;
    mf_real Z_B = (A - B * (3 * B + 2) - Z * (Z - 6 * B - 2)) * inverse_f_Z;
    mf_real w_A = -Z_A * twice_by_D, w_B = ((Z - B * Z_B) * twice_by_D - w) * by_B;
    mf_real u_A = (Z_A + 0.5 * (w + A * w_A)) * by_B;
    mf_real u_B = (Z_B + 0.5 * A * w_B - phase->u) * by_B;
    for (int i = 0; i < mf_nc(at->mixture); i++) {
        phase->ln_phi_A[i] = at->B[i] * u_A - phase->A_with[i] * w_A - Z_A * by_free;
        phase->ln_phi_B[i] = at->B[i] * u_B - phase->A_with[i] * w_B - (Z_B - 1) * by_free;
    }
    phase->Z_A = Z_A;
    phase->Z_B = Z_B;
    phase->w_A = w_A;
    phase->w_B = w_B;
}

void mf_phase_by_amount(mf_phase *phase, const mf_conditions *at)
{
    int nc = mf_nc(at->mixture);
    differentiate_terms(phase, at);
    mf_real ideal_v = MF_GAS_CONSTANT * at->T * at->inverse_p;
    for (int k = 0; k < nc; k++) {
        mf_real dA = 2 * (phase->A_with[k] - phase->A), dB = at->B[k] - phase->B;
        phase->v_n[k] = ideal_v * (phase->Z_A * dA + phase->Z_B * dB);
        for (int i = 0; i <= k; i++)
            phase->ln_phi_n[i][k] = phase->ln_phi_n[k][i] =
                phase->ln_phi_A[i] * dA + phase->ln_phi_B[i] * dB -
                phase->w * (at->A[i][k] - phase->A_with[i]);
    }
    if (at->mixture->brine.active)
        mf_aqueous_by_amount(phase, at);
}

void mf_phase_by_state(mf_phase *phase, const mf_conditions *at)
{
    int nc = mf_nc(at->mixture);
    mf_real A = phase->A, B = phase->B, w = phase->w, RT = MF_GAS_CONSTANT * at->T;
    mf_real DA = phase->A1 - 2 * A; /* and D B = -B */
    for (int i = 0; i < nc; i++) {
        mf_real through_B = phase->ln_phi_B[i] * B + phase->u * at->B[i];
        mf_real D_ln_phi =
            phase->ln_phi_A[i] * DA - through_B - w * (phase->A1_with[i] - 2 * phase->A_with[i]);
        phase->ln_phi_T[i] = D_ln_phi * at->inverse_T;
        phase->ln_phi_p[i] =
            (phase->ln_phi_A[i] * A + through_B - w * phase->A_with[i]) * at->inverse_p;
        phase->h_n[i] = at->ideal_h[i] - RT * D_ln_phi - phase->h;
    }
    mf_real DZ = phase->Z_A * DA - phase->Z_B * B, Dw = phase->w_A * DA - phase->w_B * B;
    mf_real A2_with[MF_NC], E = phase->A1 - A;
    mf_real DE = mix(phase->x, at, 2, A2_with) - phase->A1 - 2 * E;
    phase->h_T = average(phase->x, at->ideal_cp, nc) +
                 MF_GAS_CONSTANT * (phase->departure + DZ + 0.5 * (DE * w + E * Dw));
    phase->h_p = -RT * at->inverse_p * DZ;
    phase->v_T = MF_GAS_CONSTANT * at->inverse_p * (phase->Z + DZ);
    phase->v_p = RT * at->inverse_p * at->inverse_p * (phase->Z_A * A + phase->Z_B * B - phase->Z);
    if (at->mixture->brine.active)
        mf_aqueous_by_state(phase, at);
}

mf_real mf_vapour_pressure(const mf_conditions *at, int component)
{
    const mf_component *c = &at->mixture->component[component];
    return c->pc * mf_exp(5.373 * (1 + c->omega) * (1 - c->Tc * at->inverse_T));
}
