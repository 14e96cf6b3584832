/* The table over a made-up mixture of four components, which watches what it is asked. */
#include "tests/unit/testing.h"

#include <stdatomic.h>

#include "flashservice/backends/direct.h"
#include "flashservice/backends/table/table.h"
#include "protocol/base/memory.h"

enum { NC = 4, NX = NC + 1, PHASE_ROWS = MF_PHASE_X + NC, ROWS = 1 + 2 * PHASE_ROWS };
enum { LIQUID = 1, GAS = LIQUID + PHASE_ROWS, CELLS = 2000 };

static atomic_int inputs, outside_simplex;

static void *open_toy(mf_value *fluid, mf_fluid_info *info)
{
    (void)fluid;
    *info = (mf_fluid_info){
        .n_components = NC, .n_phases = 2, .p_range = {1e5, 1e8}, .T_range = {200, 900}};
    return memcpy(mf_alloc(1, sizeof *info), info, sizeof *info);
}

/* It boils at 400 K from h = 10 to 30 kJ/mol. Its absent phases are absurd. */
static void toy_properties(const double *X, double (*rows)[1 + NX])
{
    double h = X[MF_X_H], y = fmin(fmax((h - 1e4) / 2e4, 0), 1);
    double share[] = {1 - y, y}, rho[] = {5e4, X[MF_X_P] / 3000};
    double own_h[] = {fmin(h, 1e4), fmax(h, 3e4)};
    rows[MF_ROW_T][0] = 400 + (own_h[0] - 1e4) / 75 + (own_h[1] - 3e4) / 30;
    for (int j = 0; j < 2; j++) {
        double(*phase)[1 + NX] = rows + mf_phase_row(NC, j, 0);
        bool present = share[j] > 0;
        phase[MF_PHASE_S][0] = share[j] / rho[j] / (share[0] / rho[0] + share[1] / rho[1]);
        phase[MF_PHASE_RHO][0] = present ? rho[j] : 1e-3;
        phase[MF_PHASE_H][0] = present ? own_h[j] : 1e9;
        phase[MF_PHASE_MU][0] = present ? 1e-3 : 1e3;
        phase[MF_PHASE_KAPPA][0] = present ? 0.5 : 1e3;
        phase[MF_PHASE_X][0] = 1;
        for (int i = 1; present && i < NC; i++) {
            phase[MF_PHASE_X + i][0] = X[MF_X_Z + i - 1];
            phase[MF_PHASE_X][0] -= X[MF_X_Z + i - 1];
        }
    }
}

/* It fails above 50 MPa. */
static void solve_toy(void *model, const mf_flash_options *options, const mf_batch *batch,
                      size_t first, size_t count)
{
    (void)options;
    for (size_t cell = first; cell < first + count; cell++) {
        double X[NX], T, rows[ROWS][1 + NX] = {{0}};
        mf_cell_status status = mf_direct_read(model, batch, cell, X, &T);
        inputs++;
        outside_simplex += status == MF_CELL_BAD_STATE;
        if (T > 0)
            X[MF_X_H] = T < 400 ? 1e4 + 75 * (T - 400) : 3e4 + 30 * (T - 400);
        toy_properties(X, rows);
        if (rows[MF_ROW_T][0] < 200 || rows[MF_ROW_T][0] > 900)
            status = MF_CELL_OUT_OF_RANGE;
        if (X[MF_X_P] > 5e7)
            status = MF_CELL_UNCONVERGED;
        mf_direct_write(model, batch, cell,
                        &(mf_direct_result){status, 1, X[MF_X_H], (double *)rows});
    }
}

static void *open_table(double memory)
{
    static const mf_backend toy = {
        .name = "toy", .open = open_toy, .solve = solve_toy, .close = free};
    static const mf_backend *const backends[] = {&toy, NULL};
    static const mf_catalogue catalogue = {.backends = backends};
    mf_value *fluid = mf_value_new(MF_MAP), *section = mf_put(fluid, "table", mf_value_new(MF_MAP));
    mf_put(section, "memory", mf_value_real(memory));
    mf_put(mf_put(section, "h", mf_value_new(MF_MAP)), "spacing", mf_value_real(730));
    mf_put(mf_put(section, "z", mf_value_new(MF_MAP)), "spacing", mf_value_real(0.15));
    mf_fluid_info *info = mf_alloc(1, sizeof *info);
    void *model = mf_table_backend.open_with(&catalogue, fluid, info);
    assert_non_null(model);
    free(info);
    mf_value_free(fluid);
    return model;
}

typedef struct {
    double outcome[MF_OUTCOME_ROWS], value[ROWS], derivative[ROWS][NX];
} result;

static result flash(void *model, const double *X, double held_T)
{
    result got;
    mf_batch batch = {1,
                      {[MF_STATE] = (double *)X,
                       [MF_HOLD] = &held_T,
                       [MF_OUTCOME] = got.outcome,
                       [MF_VALUE] = got.value,
                       [MF_DERIVATIVE] = (double *)got.derivative}};
    mf_table_backend.solve(model, &(mf_flash_options){0}, &batch, 0, 1);
    return got;
}

/* Many states lie on the faces, edges and corners of the simplex. */
static void draw(uint64_t seed, double *X)
{
    X[MF_X_P] = 1e6 * (1 + 0.05 * random_uniform(&seed));
    X[MF_X_H] = 4e4 * random_uniform(&seed);
    double z[NC], sum = 0;
    for (int i = 0; i < NC; i++)
        sum += z[i] = fmax(random_uniform(&seed) - 0.4, 0);
    for (int i = 1; i < NC; i++)
        X[MF_X_Z + i - 1] = sum > 0 ? z[i] / sum : 0;
}

static double mixed(const result *got, int property)
{
    const double *liquid = got->value + LIQUID, *gas = got->value + GAS;
    double a = liquid[MF_PHASE_S] * liquid[MF_PHASE_RHO], b = gas[MF_PHASE_S] * gas[MF_PHASE_RHO];
    return (a * liquid[property] + b * gas[property]) / (a + b);
}

static void results_balance_and_ignore_absent_phases(void **unused)
{
    (void)unused;
    void *model = open_table(1e7);
    for (int cell = 0; cell < CELLS; cell++) {
        double X[NX];
        draw(cell, X);
        result got = flash(model, X, 0);
        assert_close(got.outcome[MF_OUTCOME_STATUS], MF_CELL_OK, 0);
        assert_close(got.value[LIQUID + MF_PHASE_S] + got.value[GAS + MF_PHASE_S], 1, 1e-15);
        assert_close(mixed(&got, MF_PHASE_H), X[MF_X_H], 1e-9);
        for (int i = 1; i < NC; i++)
            assert_close(mixed(&got, MF_PHASE_X + i), X[MF_X_Z + i - 1], 1e-14);
        for (int phase = LIQUID; phase <= GAS; phase += PHASE_ROWS)
            if (got.value[phase + MF_PHASE_S] > 0) {
                assert_close(got.value[phase + MF_PHASE_MU], 1e-3, 0);
                assert_close(got.derivative[phase + MF_PHASE_KAPPA][MF_X_H], 0, 0);
                double rho = phase == GAS ? X[MF_X_P] / 3000 : 5e4;
                assert_close(got.value[phase + MF_PHASE_RHO] / rho, 1, 3e-5);
            }
    }
    assert_int_equal(outside_simplex, 0);
    mf_table_backend.close(model);
}

static void nodes_are_solved_once_if_there_is_room(void **unused)
{
    (void)unused;
    for (int roomy = 0; roomy < 2; roomy++) {
        void *model = open_table(roomy ? 1e7 : 1e3);
        double X[NX];
        draw(1, X);
        inputs = 0;
        flash(model, X, 0);
        assert_int_equal(inputs, 4 * NC);
        flash(model, X, 0);
        assert_in_range(inputs, roomy ? 4 * NC : 7 * NC, roomy ? 4 * NC : 8 * NC);
        mf_table_backend.close(model);
    }
}

static void bits_do_not_depend_on_order_threads_or_memory(void **unused)
{
    (void)unused;
    void *roomy = open_table(1e7), *cramped = open_table(2e4);
    result *first = mf_alloc(CELLS, sizeof *first), *second = mf_alloc(CELLS, sizeof *second);
    double X[CELLS][NX];
    for (int cell = 0; cell < CELLS; cell++) {
        draw(cell, X[cell]);
        first[cell] = flash(roomy, X[cell], cell % 3 ? 0 : 300 + 0.1 * cell);
    }
#pragma omp parallel for num_threads(3) schedule(dynamic)
    for (int cell = CELLS - 1; cell >= 0; cell--)
        second[cell] = flash(cramped, X[cell], cell % 3 ? 0 : 300 + 0.1 * cell);
    assert_memory_equal(first, second, CELLS * sizeof *first);
    free(first);
    free(second);
    mf_table_backend.close(roomy);
    mf_table_backend.close(cramped);
}

static void pT_inverts_ph_on_both_sides_of_boiling(void **unused)
{
    (void)unused;
    void *model = open_table(1e7);
    const double temperatures[] = {212, 300, 398.5, 399.999, 400, 400.001, 401, 600, 870};
    for (size_t i = 0; i < MF_COUNT(temperatures); i++) {
        double X[NX];
        draw(i, X);
        result got = flash(model, X, temperatures[i]);
        assert_close(got.outcome[MF_OUTCOME_STATUS], MF_CELL_OK, 0);
        X[MF_X_H] = got.outcome[MF_OUTCOME_H];
        assert_close(flash(model, X, 0).value[MF_ROW_T], temperatures[i], 1e-7);
    }
    mf_table_backend.close(model);
}

static void unusable_nodes_give_a_status(void **unused)
{
    (void)unused;
    void *model = open_table(1e7);
    const double cases[][4] = {
        {6e7, 2e4, 0, MF_CELL_FAILED},         {6e7, 0, 300, MF_CELL_FAILED},
        {1e6, 9e4, 0, MF_CELL_OUT_OF_RANGE},   {1e6, 1e300, 0, MF_CELL_OUT_OF_RANGE},
        {1e6, 0, 899.9, MF_CELL_OUT_OF_RANGE}, {1e6, NAN, 0, MF_CELL_BAD_STATE}};
    for (size_t i = 0; i < MF_COUNT(cases); i++) {
        result got = flash(model, (double[NX]){cases[i][0], cases[i][1]}, cases[i][2]);
        assert_close(got.outcome[MF_OUTCOME_STATUS], cases[i][3], 0);
    }
    mf_table_backend.close(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(results_balance_and_ignore_absent_phases),
        cmocka_unit_test(nodes_are_solved_once_if_there_is_room),
        cmocka_unit_test(bits_do_not_depend_on_order_threads_or_memory),
        cmocka_unit_test(pT_inverts_ph_on_both_sides_of_boiling),
        cmocka_unit_test(unusable_nodes_give_a_status),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
