/* Seeded properties of the flash: whatever the route, it ends on the one stable state. */
#include "flashservice/cubic/eos.h"
#include "protocol/base/memory.h"
#include "tests/unit/flashservice/flash_cases.h"
#include "tests/unit/testing.h"

enum { STATES = 120, TRIALS = 200 };

static void assert_same_states(const test_fluid *fluid, const mf_batch *got,
                               const mf_batch *expected)
{
    for (size_t cell = 0; cell < got->count; cell++) {
        assert_close(*entry(got, MF_OUTCOME, MF_OUTCOME_STATUS, cell), MF_CELL_OK, 0);
        assert_close(*entry(got, MF_VALUE, MF_ROW_T, cell),
                     *entry(expected, MF_VALUE, MF_ROW_T, cell), 1e-6);
        for (int j = 0; j < fluid->info.n_phases; j++) {
            double s = phase_value(fluid, expected, j, MF_PHASE_S, cell);
            double rho = phase_value(fluid, expected, j, MF_PHASE_RHO, cell);
            assert_close(phase_value(fluid, got, j, MF_PHASE_S, cell), s, s > 0 ? 1e-6 : 0);
            if (s > 0)
                assert_close(phase_value(fluid, got, j, MF_PHASE_RHO, cell), rho, 1e-6 * rho);
        }
    }
}

static void take_every_route(const test_fluid *fluid, const mf_batch *by_pT)
{
    mf_batch other = batch_copy(fluid, by_pT);
    batch_start_from(fluid, &other, by_pT, 1);
    batch_solve(fluid, &other);
    assert_same_states(fluid, &other, by_pT);

    batch_release_temperature(&other);
    batch_solve(fluid, &other);
    assert_same_states(fluid, &other, by_pT);

    for (size_t cell = 0; cell < other.count; cell++)
        *entry(&other, MF_START, 0, cell) = NAN;
    batch_solve(fluid, &other);
    assert_same_states(fluid, &other, by_pT);
    batch_free(&other);
}

static void pT_and_ph_agree_cold_and_from_any_start(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        mf_batch batch = batch_in_region(fluid, where, STATES, 1);
        batch_solve(fluid, &batch);
        take_every_route(fluid, &batch);
        fluid->options.method = MF_METHOD_PAPER;
        mf_batch few = batch_in_region(fluid, where, STATES / 10, 2);
        batch_solve(fluid, &few);
        take_every_route(fluid, &few);
        batch_free(&few);
        batch_free(&batch);
        fluid_close(fluid);
    }
}

/* The least tangent-plane distance of random trial phases, near x and far from it, on both roots.
 */
static double least_distance(const mf_conditions *at, const double *x, const double *ln_f,
                             uint64_t *seed)
{
    static mf_phase phase;
    int nc = at->mixture->n_components;
    double least = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double spread = pow(10, 1.2 - 3 * random_uniform(seed)), total = 0, distance = 0;
        for (int i = 0; i < nc; i++)
            total += phase.x[i] = x[i] * exp(spread * (2 * random_uniform(seed) - 1));
        for (int i = 0; i < nc; i++)
            phase.x[i] /= total;
        mf_phase_solve(&phase, at, trial % 2);
        for (int i = 0; i < nc; i++)
            if (x[i] > 0)
                distance += phase.x[i] * (log(phase.x[i]) + phase.ln_phi[i] - ln_f[i]);
        least = fmin(least, distance);
    }
    return least;
}

static void assert_phase_is_stable(const test_fluid *fluid, const mf_batch *batch, int j,
                                   size_t cell)
{
    static mf_conditions at;
    static mf_phase phase;
    double ln_f[MF_MAX_COMPONENTS] = {0}, rho = phase_value(fluid, batch, j, MF_PHASE_RHO, cell);
    uint64_t seed = cell;
    mf_conditions_set(&at, &fluid->mixture, *entry(batch, MF_STATE, MF_X_P, cell),
                      *entry(batch, MF_VALUE, MF_ROW_T, cell));
    for (int i = 0; i < fluid->info.n_components; i++)
        phase.x[i] = phase_value(fluid, batch, j, MF_PHASE_X + i, cell);
    mf_phase_solve(&phase, &at, true);
    if (fabs(phase.v * rho - 1) > 1e-9)
        mf_phase_solve(&phase, &at, false);
    assert_close(phase.v * rho, 1, 1e-9);
    for (int i = 0; i < fluid->info.n_components; i++)
        ln_f[i] = log(phase.x[i]) + phase.ln_phi[i];
    assert_close(least_distance(&at, phase.x, ln_f, &seed), 0, 1e-9);
}

static void no_trial_phase_lies_below_the_tangent_plane(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        mf_batch batch = batch_in_region(fluid, where, STATES, 3);
        batch_solve(fluid, &batch);
        for (size_t cell = 0; cell < batch.count; cell++)
            for (int j = 0; j < fluid->info.n_phases; j++)
                if (phase_value(fluid, &batch, j, MF_PHASE_S, cell) > 0)
                    assert_phase_is_stable(fluid, &batch, j, cell);
        batch_free(&batch);
        fluid_close(fluid);
    }
}

/* Each cell walks to its neighbour's state in steps short enough to skip the stability test. */
static void walk(const test_fluid *fluid, const mf_batch *ends, int steps)
{
    mf_batch warm = batch_copy(fluid, ends), cold = batch_copy(fluid, ends);
    for (int step = 1; step <= steps; step++) {
        double way = (double)step / steps;
        for (mf_array array = MF_STATE; array <= MF_HOLD; array++)
            for (size_t row = 0; row < mf_array_rows(&fluid->info, array); row++)
                for (size_t cell = 0; cell < ends->count; cell++)
                    *entry(&warm, array, row, cell) = *entry(&cold, array, row, cell) =
                        (1 - way) * *entry(ends, array, row, cell) +
                        way * *entry(ends, array, row, (cell + 1) % ends->count);
        batch_solve(fluid, &cold);
        batch_start_from(fluid, &warm, &warm, 0);
        if (step % 2) {
            memcpy(warm.array[MF_OUTCOME], cold.array[MF_OUTCOME],
                   MF_OUTCOME_ROWS * ends->count * sizeof(double));
            batch_release_temperature(&warm);
        }
        batch_solve(fluid, &warm);
        assert_same_states(fluid, &warm, &cold);
    }
    batch_free(&warm);
    batch_free(&cold);
}

static void phases_appear_on_time_along_a_path(void **state)
{
    (void)state;
    for (const region *where = regions; where->components; where++) {
        test_fluid *fluid = fluid_open(where->components);
        mf_batch ends = batch_in_region(fluid, where, 5, 4);
        batch_solve(fluid, &ends);
        walk(fluid, &ends, 100);
        batch_free(&ends);
        fluid_close(fluid);
    }
}

/* Here a second CO2-rich phase, a third denser, has the lower Gibbs energy. */
static void liquid_twin_near_the_critical_end_point_is_found(void **state)
{
    (void)state;
    test_fluid *fluid = fluid_open("H2O CO2");
    mf_batch batch = batch_new(fluid, 1);
    const double vapour[] = {304.18742, 0.99880567, 0.99303157, 0.99910002,
                             0.0009,    0.00237722, 0.99762278};
    memcpy(batch.array[MF_START], vapour, sizeof vapour);
    memcpy(batch.array[MF_STATE], (double[]){7313941.51, 0, 0.990677185}, 3 * sizeof(double));
    batch.array[MF_HOLD][0] = 304.1874168;
    batch_solve(fluid, &batch);
    assert_close(phase_value(fluid, &batch, 1, MF_PHASE_X, 0), 0.003458, 1e-6);
    batch_free(&batch);
    fluid_close(fluid);
}

/* Just inside the envelope, three kelvin from the critical point, F is below the tolerance
 * long before y is right. */
static void phase_fractions_are_sharp_near_a_critical_point(void **state)
{
    (void)state;
    test_fluid *fluid = fluid_open("C1 C2 C3 nC5 nC7 nC10");
    mf_batch batch = batch_new(fluid, 1);
    const double X[] = {20822150.814647537, 0, 0.0566, 0.0306, 0.0457, 0.033, 0.0244};
    memcpy(batch.array[MF_STATE], X, sizeof X);
    batch.array[MF_HOLD][0] = 289.28436749283185;
    batch_solve(fluid, &batch);
    assert_close(phase_value(fluid, &batch, 1, MF_PHASE_S, 0), 5.98e-5, 1e-6);
    take_every_route(fluid, &batch);
    batch_free(&batch);
    fluid_close(fluid);
}

/* The absent gas has a minimum of the tangent-plane distance at 20 MPa and none at 22.4. The flow
 * solver continues from a loose result by local Newton corrections alone, so a root must be
 * near. */
static void loose_results_lie_near_a_root(void **state)
{
    (void)state;
    test_fluid *fluid = fluid_open("H2O CO2");
    mf_batch batch = batch_new(fluid, 1);
    memcpy(batch.array[MF_STATE], (double[]){20e6, 0, 0.005}, 3 * sizeof(double));
    batch.array[MF_HOLD][0] = 450;
    batch_solve(fluid, &batch);
    assert_true(phase_value(fluid, &batch, 1, MF_PHASE_X + 1, 0) > 0.1);
    batch_release_temperature(&batch);
    batch.array[MF_STATE][MF_X_P] = 22.4e6;
    fluid->options.tolerance = 0.1;
    for (int step = 0; step < 12; step++) {
        for (int row = 0; row < fluid->info.n_y; row++)
            batch.array[MF_START][row] = batch.array[MF_Y][row] + batch.array[MF_Y_CORRECTION][row];
        batch_solve(fluid, &batch);
    }
    assert_close(batch.array[MF_OUTCOME][MF_OUTCOME_RESIDUAL], 0, 1e-10);
    batch_free(&batch);
    fluid_close(fluid);
}

/* Up to a ten-thousandth below the critical pressure, and from either end of the jump in h. */
static void pure_water_boils_at_one_temperature(void **state)
{
    (void)state;
    test_fluid *fluid = fluid_open("H2O");
    const double pressures[] = {1e3, 1e5, 1e7, 22e6, 22.062e6};
    const size_t count = 400;
    for (size_t k = 0; k < MF_COUNT(pressures); k++) {
        mf_batch batch = batch_new(fluid, count);
        double boiling = NAN, last = 0;
        for (size_t cell = 0; cell < count; cell++) {
            double t = 2.0 * (double)cell / (double)count - 1;
            *entry(&batch, MF_STATE, MF_X_P, cell) = pressures[k];
            *entry(&batch, MF_STATE, MF_X_H, cell) = -1500 + 46000 * t * t * t;
        }
        batch_solve(fluid, &batch);
        for (size_t cell = 0; cell < count; cell++) {
            double T = *entry(&batch, MF_VALUE, MF_ROW_T, cell);
            double s = phase_value(fluid, &batch, 1, MF_PHASE_S, cell);
            if (T == 0 && last > 1000)
                break; /* beyond the range */
            assert_close(*entry(&batch, MF_OUTCOME, MF_OUTCOME_STATUS, cell), MF_CELL_OK, 0);
            assert_true(T > last - 1e-7);
            if (s > 0 && s < 1 && isfinite(boiling))
                assert_close(T, boiling, 1e-7);
            boiling = s > 0 && s < 1 ? T : boiling;
            last = T;
        }
        assert_true(isfinite(boiling));
        batch_free(&batch);
    }
    fluid_close(fluid);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pT_and_ph_agree_cold_and_from_any_start),
        cmocka_unit_test(no_trial_phase_lies_below_the_tangent_plane),
        cmocka_unit_test(phases_appear_on_time_along_a_path),
        cmocka_unit_test(liquid_twin_near_the_critical_end_point_is_found),
        cmocka_unit_test(phase_fractions_are_sharp_near_a_critical_point),
        cmocka_unit_test(loose_results_lie_near_a_root),
        cmocka_unit_test(pure_water_boils_at_one_temperature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
