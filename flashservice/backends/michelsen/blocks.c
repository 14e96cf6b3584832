/* The implicit function theorem, dY = -J_Y^-1 (F + J_X dX), and the chain rule from there to the
 * properties. The saturation is s_j = y_j v_j / sum_k y_k v_k. An absent phase has the properties
 * of the present one. The regime's equation is regime - round(regime) = 0. */
#include "flashservice/backends/michelsen/blocks.h"

#include "flashservice/cubic/viscosity.h"

enum { PHASE_ROWS = MF_PHASE_X + MF_NC };

/* The property rows, or changes in them. */
typedef struct {
    double T, phase[2][PHASE_ROWS];
} property_rows;

typedef struct {
    mf_slot slot;
    const mf_michelsen_cell *cell;
    property_rows value;
    mf_viscosity viscosity[2];
    double inverse_volume, regime_residual;
    double checksum; /* not finite if any property is not */
} cell_writer;

/* To rows first, first + step .. of the array, if it is wanted. */
MF_INLINE void put_rows(mf_slot slot, mf_array array, int first, int step, const double *numbers,
                        int count)
{
    if (!slot.batch->array[array])
        return;
    double *to = mf_slot_entry(slot, array, first);
    size_t stride = (size_t)step * slot.batch->count;
    for (int k = 0; k < count; k++)
        to[(size_t)k * stride] = numbers[k];
}

MF_INLINE void put_property_rows(cell_writer *writer, mf_array array, int first, int step,
                                 const property_rows *q)
{
    int nc = mf_nc(writer->cell->mixture);
    put_rows(writer->slot, array, first, step, &q->T, 1);
    for (int j = 0; j < 2; j++) {
        const double *row = q->phase[j];
        put_rows(writer->slot, array, first + step * mf_phase_row(nc, j, 0), step, row,
                 MF_PHASE_X + nc);
        writer->checksum +=
            (row[MF_PHASE_S] + row[MF_PHASE_RHO]) + (row[MF_PHASE_H] + row[MF_PHASE_MU]) + q->T;
    }
}

static void set_property_values(cell_writer *writer)
{
    const mf_michelsen_cell *cell = writer->cell;
    const mf_mixture *mixture = cell->mixture;
    const double *y = cell->Y.y;
    bool lone = mf_phases_present(cell) == 1;
    mf_dilute_gases gases;
    if (mixture->lbc)
        mf_dilute_gases_set(&gases, mixture, cell->Y.T);
    writer->value.T = cell->Y.T;
    writer->inverse_volume = 1 / (y[0] * cell->phases[0].v + y[1] * cell->phases[!lone].v);
    for (int j = 0; j < 2; j++) {
        int source = lone ? 0 : j;
        const mf_phase *phase = &cell->phases[source];
        double *row = writer->value.phase[j];
        row[MF_PHASE_S] =
            lone ? j == mf_major_phase(cell) : y[j] * phase->v * writer->inverse_volume;
        row[MF_PHASE_RHO] = 1 / phase->v;
        row[MF_PHASE_H] = phase->h;
        if (mixture->lbc && source == j)
            mf_lbc_viscosity(&writer->viscosity[j], mixture, &gases, phase->x, row[MF_PHASE_RHO]);
        row[MF_PHASE_MU] = mixture->lbc ? writer->viscosity[source].mu : mixture->viscosity[j];
        row[MF_PHASE_KAPPA] = mixture->conductivity[j];
        memcpy(row + MF_PHASE_X, phase->x, (size_t)mf_nc(mixture) * sizeof *row);
    }
}

/* Fills phase j's rows but the saturation's, and returns the change in its molar volume. */
MF_INLINE double change_phase(double *row, const cell_writer *writer, int j,
                              const mf_michelsen_response *d, double dp, double dT)
{
    const mf_mixture *mixture = writer->cell->mixture;
    const mf_phase *phase = &writer->cell->phases[j];
    double rho = writer->value.phase[j][MF_PHASE_RHO], dv = phase->v_p * dp + phase->v_T * dT;
    for (int i = 0; i < mf_nc(mixture); i++) {
        row[MF_PHASE_X + i] = d->x[j][i];
        dv += phase->v_n[i] * d->x[j][i];
    }
    row[MF_PHASE_S] = row[MF_PHASE_MU] = row[MF_PHASE_KAPPA] = 0;
    row[MF_PHASE_RHO] = -rho * rho * dv;
    row[MF_PHASE_H] = d->h[j];
    if (mixture->lbc)
        row[MF_PHASE_MU] = mf_viscosity_change(&writer->viscosity[j], mf_nc(mixture), dT,
                                               row[MF_PHASE_RHO], d->x[j]);
    return dv;
}

static void change_properties(property_rows *dq, const cell_writer *writer, const double *dY,
                              const double *dX)
{
    const mf_michelsen_cell *cell = writer->cell;
    mf_michelsen_response d;
    mf_michelsen_respond(&d, cell, dY, dX);
    dq->T = dY[MF_AT_T];
    double dv_liquid = change_phase(dq->phase[0], writer, 0, &d, dX[MF_X_P], dq->T);
    if (mf_phases_present(cell) == 1) {
        memcpy(dq->phase[1], dq->phase[0],
               (size_t)(MF_PHASE_X + mf_nc(cell->mixture)) * sizeof(double));
        return;
    }
    double dv_gas = change_phase(dq->phase[1], writer, 1, &d, dX[MF_X_P], dq->T);
    double liquid = cell->Y.y[MF_LIQUID] * dv_liquid - cell->phases[MF_LIQUID].v * dY[MF_AT_Y];
    double gas = cell->Y.y[MF_GAS] * dv_gas + cell->phases[MF_GAS].v * dY[MF_AT_Y];
    double ds = (writer->value.phase[MF_LIQUID][MF_PHASE_S] * gas -
                 writer->value.phase[MF_GAS][MF_PHASE_S] * liquid) *
                writer->inverse_volume;
    dq->phase[MF_GAS][MF_PHASE_S] = ds;
    dq->phase[MF_LIQUID][MF_PHASE_S] = -ds;
}

static void put_jacobian_rows(mf_slot slot, const mf_michelsen_system *system, int n)
{
    int ny = n + 1, nx = n - 1;
    double row[MF_SMOOTH_ROWS + 1] = {0};
    put_rows(slot, MF_J_X, n * nx, 1, row, nx);
    row[n] = 1;
    put_rows(slot, MF_J_Y, n * ny, 1, row, ny);
    row[n] = 0;
    for (int i = 0; i < n; i++) {
        memcpy(row, system->entry[i], (size_t)n * sizeof *row);
        put_rows(slot, MF_J_Y, i * ny, 1, row, ny);
        put_rows(slot, MF_J_X, i * nx, 1, system->entry[i] + n + 1, nx);
    }
}

static void put_changes(cell_writer *writer, mf_michelsen_cell *cell)
{
    int n = mf_smooth_rows(cell), nx = mf_nc(cell->mixture) + 1;
    mf_slot slot = writer->slot;
    mf_michelsen_system system;
    mf_michelsen_assemble(&system, cell, 1 + nx);
    if (slot.batch->array[MF_J_X] || slot.batch->array[MF_J_Y])
        put_jacobian_rows(slot, &system, n);
    mf_michelsen_solve(&system, cell, 1 + nx);
    for (int x = -1; x < nx; x++) { /* the Newton correction, then the derivatives */
        double dY[MF_SMOOTH_ROWS + 1] = {0}, dX[MF_NC + 1] = {0};
        for (int row = 0; row < n; row++)
            dY[row] = -system.entry[row][n + 1 + x];
        if (x < 0)
            dY[n] = -writer->regime_residual;
        else
            dX[x] = 1;
        property_rows dq;
        change_properties(&dq, writer, dY, dX);
        int first = x < 0 ? 0 : x, step = x < 0 ? 1 : nx;
        put_rows(slot, x < 0 ? MF_Y_CORRECTION : MF_Y_DERIVATIVE, first, step, dY, n + 1);
        put_property_rows(writer, x < 0 ? MF_CORRECTION : MF_DERIVATIVE, first, step, &dq);
    }
}

bool mf_michelsen_write(mf_slot slot, mf_michelsen_cell *cell, double regime)
{
    int nc = mf_nc(cell->mixture), n = mf_smooth_rows(cell);
    cell_writer writer;
    writer.slot = slot;
    writer.cell = cell;
    writer.regime_residual = regime - cell->Y.regime;
    double norm = sqrt(cell->norm * cell->norm + writer.regime_residual * writer.regime_residual);
    writer.checksum = norm;
    set_property_values(&writer);
    put_property_rows(&writer, MF_VALUE, 0, 1, &writer.value);
    put_rows(slot, MF_Y, MF_AT_T, 1, &cell->Y.T, 1);
    put_rows(slot, MF_Y, MF_AT_Y, 1, &cell->Y.y[MF_GAS], 1);
    put_rows(slot, MF_Y, MF_AT_LN_K, 1, cell->Y.ln_K, nc);
    put_rows(slot, MF_Y, n, 1, &regime, 1);
    put_rows(slot, MF_F, 0, 1, cell->F, n);
    put_rows(slot, MF_F, n, 1, &writer.regime_residual, 1);
    *mf_slot_entry(slot, MF_OUTCOME, MF_OUTCOME_ITERATIONS) = cell->iterations;
    *mf_slot_entry(slot, MF_OUTCOME, MF_OUTCOME_RESIDUAL) = norm;
    *mf_slot_entry(slot, MF_OUTCOME, MF_OUTCOME_H) = cell->h;
    if (mf_wants_derivatives(slot.batch))
        put_changes(&writer, cell);
    return isfinite(writer.checksum);
}
