/* With t_i = y_liquid + y_gas K_i, the liquid is made of z_i / t_i and the gas of K_i z_i / t_i.
 * Those sum to S_liquid and S_gas, and F of two phases is
 *
 *     (y_liquid h_liquid + y_gas h_gas - h) / (R 273.16 K),
 *     ln(S_gas / S_liquid),                                      Rachford and Rice's equation,
 *     ln K_i + ln phi_i,gas - ln phi_i,liquid.
 *
 * One phase has only the first of these. The other rows then say that y_gas is 0 or 1 and K is 1.
 */
#include "flashservice/backends/michelsen/equations.h"

#include "flashservice/simd/dense.h"
#include "flashservice/simd/maths.h"

static const double energy_scale = 1 / (MF_GAS_CONSTANT * MF_ENTHALPY_ZERO);

/* These two return the enthalpy. */
static double evaluate_one_phase(mf_michelsen_cell *cell)
{
    mf_phase *phase = &cell->phases[0];
    int name = mf_major_phase(cell);
    cell->F[MF_AT_Y] = cell->Y.y[MF_GAS] - name;
    for (int i = 0; i < mf_nc(cell->mixture); i++) {
        phase->x[i] = cell->z[i];
        cell->F[MF_AT_LN_K + i] = cell->Y.ln_K[i];
    }
    mf_phase_solve(phase, &cell->at, name == MF_LIQUID);
    mf_phase_enthalpy(phase, &cell->at);
    return phase->h;
}

static double evaluate_two_phases(mf_michelsen_cell *cell)
{
    const mf_michelsen_state *Y = &cell->Y;
    mf_phase *liquid = &cell->phases[MF_LIQUID], *gas = &cell->phases[MF_GAS];
    int nc = mf_nc(cell->mixture);
    double sum[2] = {0, 0};
    for (int i = 0; i < nc; i++) {
        cell->K[i] = mf_exp(Y->ln_K[i]);
        cell->inverse_t[i] = 1 / (Y->y[MF_LIQUID] + Y->y[MF_GAS] * cell->K[i]);
        sum[MF_LIQUID] += liquid->x[i] = cell->z[i] * cell->inverse_t[i];
        sum[MF_GAS] += gas->x[i] = cell->K[i] * liquid->x[i];
    }
    for (int j = 0; j < 2; j++) {
        cell->inverse_sum[j] = 1 / sum[j];
        for (int i = 0; i < nc; i++)
            cell->phases[j].x[i] *= cell->inverse_sum[j];
        mf_phase_solve(&cell->phases[j], &cell->at, j == MF_LIQUID || Y->regime == MF_TWO_LIQUIDS);
        mf_phase_enthalpy(&cell->phases[j], &cell->at);
    }
    cell->F[MF_AT_Y] = mf_log(sum[MF_GAS] * cell->inverse_sum[MF_LIQUID]);
    for (int i = 0; i < nc; i++)
        cell->F[MF_AT_LN_K + i] = Y->ln_K[i] + (gas->ln_phi[i] - liquid->ln_phi[i]);
    return Y->y[MF_LIQUID] * liquid->h + Y->y[MF_GAS] * gas->h;
}

void mf_michelsen_evaluate(mf_michelsen_cell *cell)
{
    mf_conditions_set(&cell->at, cell->mixture, cell->p, cell->Y.T);
    double h = mf_phases_present(cell) == 1 ? evaluate_one_phase(cell) : evaluate_two_phases(cell);
    if (cell->hold_T)
        cell->h = h;
    cell->F[MF_AT_T] = (h - cell->h) * energy_scale;
    double square = 0;
    for (int row = 0; row < mf_smooth_rows(cell); row++)
        square += cell->F[row] * cell->F[row];
    cell->norm = sqrt(square);
    cell->differentiated = false;
}

void mf_michelsen_differentiate(mf_michelsen_cell *cell)
{
    for (int j = 0; j < mf_phases_present(cell) && !cell->differentiated; j++) {
        mf_phase_by_amount(&cell->phases[j], &cell->at);
        mf_phase_by_state(&cell->phases[j], &cell->at);
    }
    cell->differentiated = true;
}

MF_INLINE double enthalpy_change(const mf_phase *phase, int nc, double dp, double dT,
                                 const double *dx)
{
    double dh = phase->h_p * dp + phase->h_T * dT;
    for (int i = 0; i < nc; i++)
        dh += phase->h_n[i] * dx[i];
    return dh;
}

/* Sets the changes in composition, and returns that in Rachford and Rice's equation. */
MF_INLINE double redistribute(mf_michelsen_response *d, const mf_michelsen_cell *cell,
                              const double *dY, const double *dz)
{
    int nc = mf_nc(cell->mixture);
    const double *y = cell->Y.y;
    double growth[2] = {0, 0};
    for (int i = 0; i < nc; i++) {
        double K = cell->K[i], by_t = cell->inverse_t[i], amount = cell->z[i] * by_t;
        double common = dz[i] - amount * (K - 1) * dY[MF_AT_Y], shift = amount * dY[MF_AT_LN_K + i];
        growth[MF_LIQUID] += d->x[MF_LIQUID][i] = (common - y[MF_GAS] * K * shift) * by_t;
        growth[MF_GAS] += d->x[MF_GAS][i] = (common + y[MF_LIQUID] * shift) * (K * by_t);
    }
    for (int j = 0; j < 2; j++)
        for (int i = 0; i < nc; i++)
            d->x[j][i] = (d->x[j][i] - cell->phases[j].x[i] * growth[j]) * cell->inverse_sum[j];
    return growth[MF_GAS] * cell->inverse_sum[MF_GAS] -
           growth[MF_LIQUID] * cell->inverse_sum[MF_LIQUID];
}

/* Returns the change in enthalpy. */
MF_INLINE double respond_with_two(mf_michelsen_response *d, const mf_michelsen_cell *cell,
                                  const double *dY, double dp, const double *dz)
{
    const mf_phase *liquid = &cell->phases[MF_LIQUID], *gas = &cell->phases[MF_GAS];
    int nc = mf_nc(cell->mixture);
    d->F[MF_AT_Y] = redistribute(d, cell, dY, dz);
    for (int i = 0; i < nc; i++) {
        double change = dY[MF_AT_LN_K + i] + (gas->ln_phi_p[i] - liquid->ln_phi_p[i]) * dp +
                        (gas->ln_phi_T[i] - liquid->ln_phi_T[i]) * dY[MF_AT_T];
        for (int k = 0; k < nc; k++)
            change +=
                gas->ln_phi_n[i][k] * d->x[MF_GAS][k] - liquid->ln_phi_n[i][k] * d->x[MF_LIQUID][k];
        d->F[MF_AT_LN_K + i] = change;
    }
    for (int j = 0; j < 2; j++)
        d->h[j] = enthalpy_change(&cell->phases[j], nc, dp, dY[MF_AT_T], d->x[j]);
    return cell->Y.y[MF_LIQUID] * d->h[MF_LIQUID] + cell->Y.y[MF_GAS] * d->h[MF_GAS] +
           (gas->h - liquid->h) * dY[MF_AT_Y];
}

MF_INLINE void respond(mf_michelsen_response *d, const mf_michelsen_cell *cell, const double *dY,
                       const double *dX)
{
    int nc = mf_nc(cell->mixture);
    double dz[MF_NC], dh;
    dz[0] = 0;
    for (int i = 1; i < nc; i++)
        dz[0] -= dz[i] = dX[MF_X_Z + i - 1];
    if (mf_phases_present(cell) == 2) {
        dh = respond_with_two(d, cell, dY, dX[MF_X_P], dz);
    } else {
        dh = d->h[0] = enthalpy_change(&cell->phases[0], nc, dX[MF_X_P], dY[MF_AT_T], dz);
        memcpy(d->x[0], dz, (size_t)nc * sizeof *dz);
        memcpy(d->F, dY, (size_t)mf_smooth_rows(cell) * sizeof *dY);
    }
    d->F[MF_AT_T] = (dh - dX[MF_X_H]) * energy_scale;
}

void mf_michelsen_respond(mf_michelsen_response *d, const mf_michelsen_cell *cell, const double *dY,
                          const double *dX)
{
    respond(d, cell, dY, dX);
}

void mf_michelsen_assemble(mf_michelsen_system *system, mf_michelsen_cell *cell, int sides)
{
    int n = mf_smooth_rows(cell), columns = 2 * n;
    double unit[MF_VARIABLES + 1];
    memset(unit, 0, (size_t)columns * sizeof *unit);
    mf_michelsen_differentiate(cell);
    MF_UNROLL
    for (int column = 0; column < columns; column++) {
        if (column == n + sides)
            break;
        mf_michelsen_response d;
        unit[column] = 1;
        if (column != n)
            respond(&d, cell, unit, unit + n + 1);
        unit[column] = 0;
        for (int row = 0; row < n; row++)
            system->entry[row][column] = column == n ? cell->F[row] : d.F[row];
    }
}

void mf_michelsen_solve(mf_michelsen_system *system, const mf_michelsen_cell *cell, int sides)
{
    double *entries = (double *)system->entry;
    int n = mf_smooth_rows(cell);
    if (mf_phases_present(cell) == 1) { /* J_Y is diagonal, with ones after the first row */
        for (int column = n; column < n + sides; column++)
            system->entry[MF_AT_T][column] /= system->entry[MF_AT_T][MF_AT_T];
    } else if (sides == 1) { /* apart, so that its loops unroll */
        mf_dense_solve(entries, MF_VARIABLES + 1, n, 1, 0);
    } else {
        mf_dense_solve(entries, MF_VARIABLES + 1, n, n, 0);
    }
}
