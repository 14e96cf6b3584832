#include "tests/unit/testing.h"

#include "flashservice/backends/if97/equilibrium.h"
#include "flashservice/backends/if97/if97.h"
#include "flashservice/backends/if97/transport.h"
#include "protocol/base/memory.h"

static const double molar_mass = 0.018015268;
enum { ROWS = 13, GAS = 7, LIQUID = 1 };

typedef struct {
    double outcome[MF_OUTCOME_ROWS], value[ROWS], derivative[ROWS][2];
} result;

static int open_with(void **model, const char *viscosity_formula)
{
    mf_fluid_info *info = mf_alloc(1, sizeof *info);
    mf_value *fluid = mf_value_new(MF_MAP);
    mf_put(fluid, "viscosity_formula", mf_value_text(viscosity_formula));
    *model = mf_if97_backend.open(fluid, info);
    mf_value_free(fluid);
    free(info);
    return 0;
}

static int open_water(void **model)
{
    return open_with(model, "iapws");
}

static int close_water(void **model)
{
    mf_if97_backend.close(*model);
    return 0;
}

/* h is molar. */
static result flash(void *model, double p, double h, double held_T)
{
    result got;
    mf_batch batch = {1,
                      {[MF_STATE] = (double[]){p, h},
                       [MF_HOLD] = &held_T,
                       [MF_OUTCOME] = got.outcome,
                       [MF_VALUE] = got.value,
                       [MF_DERIVATIVE] = (double *)got.derivative}};
    mf_if97_backend.solve(model, &(mf_flash_options){0}, &batch, 0, 1);
    if (got.outcome[MF_OUTCOME_STATUS] != MF_CELL_OK)
        fail_msg("no result at p = %.17g, h = %.17g, T = %.17g", p, h, held_T);
    return got;
}

static double h_at(void *model, double p, double T)
{
    return flash(model, p, 0, T).outcome[MF_OUTCOME_H];
}

static double mean(const result *of, int property)
{
    return of->value[LIQUID + MF_PHASE_S] * of->value[LIQUID + property] +
           of->value[GAS + MF_PHASE_S] * of->value[GAS + property];
}

/* Tables 5, 15, 33 and 36 of the IF97 release. */
static void regions_give_the_check_values(void **unused)
{
    (void)unused;
    const struct {
        mf_water got;
        double p, v, h, cp;
    } checks[] = {
        {mf_if97_region1(3e6, 300), 3e6, 0.100215168e-2, 115331.273, 4173.01218},
        {mf_if97_region1(80e6, 300), 80e6, 0.971180894e-3, 184142.828, 4010.08987},
        {mf_if97_region1(3e6, 500), 3e6, 0.120241800e-2, 975542.239, 4655.80682},
        {mf_if97_region2(3500, 300), 3500, 39.4913866, 2549911.45, 1913.00162},
        {mf_if97_region2(3500, 700), 3500, 92.3015898, 3335683.75, 2081.41274},
        {mf_if97_region2(30e6, 700), 30e6, 0.542946619e-2, 2631494.74, 10350.5092},
        {mf_if97_region3(500, 650), 25.5837018e6, 1. / 500, 1863430.19, 13893.5717},
        {mf_if97_region3(200, 650), 22.2930643e6, 1. / 200, 2375124.01, 44657.9342},
        {mf_if97_region3(500, 750), 78.3095639e6, 1. / 500, 2258688.45, 6341.65359},
    };
    for (size_t i = 0; i < MF_COUNT(checks); i++) {
        assert_close(checks[i].got.p.value / checks[i].p, 1, 5e-9);
        assert_close(checks[i].got.rho.value * checks[i].v, 1, 5e-9);
        assert_close(checks[i].got.h.value / checks[i].h, 1, 5e-9);
        assert_close(checks[i].got.cp.value / checks[i].cp, 1, 5e-9);
    }
    assert_close(mf_if97_saturation_T(mf_constant(1e5)).value, 372.755919, 1e-6);
    assert_close(mf_if97_saturation_T(mf_constant(1e6)).value, 453.035632, 1e-6);
    assert_close(mf_if97_saturation_T(mf_constant(1e7)).value, 584.149488, 1e-6);
    assert_close(mf_if97_boundary_T(mf_constant(16.5291643e6)).value, 623.15, 1e-6);
}

/* Table 4 of the 2008 release, and the tables for industrial use of the 2011 release. */
static void transport_gives_the_check_values(void **unused)
{
    (void)unused;
    const double viscosities[][3] = {{998, 298.15, 889.735100},  {1200, 298.15, 1437.649467},
                                     {1000, 373.15, 307.883622}, {1, 433.15, 14.538324},
                                     {100, 873.15, 35.802262},   {600, 873.15, 77.430195}};
    for (size_t i = 0; i < MF_COUNT(viscosities); i++) {
        const double *row = viscosities[i];
        assert_close(1e6 * mf_water_viscosity(mf_constant(row[0]), mf_constant(row[1])).value,
                     row[2], 1e-6);
    }
    const struct {
        mf_water water;
        double kappa, tolerance;
    } checks[] = {{mf_if97_region1(20e6, 620), 0.481485195, 1e-8},
                  {mf_if97_region1(50e6, 620), 0.545038940, 1e-8},
                  {mf_if97_region2(0.3e6, 650), 0.0522311024, 1e-5},
                  {mf_if97_region2(50e6, 800), 0.177709914, 1e-8},
                  {mf_if97_region3(222, 647.35), 0.366879411, 1e-5},
                  {mf_if97_region3(322, 647.35), 1.24182415, 1e-3}};
    for (size_t i = 0; i < MF_COUNT(checks); i++) {
        const mf_water *water = &checks[i].water;
        mf_dual kappa = mf_water_conductivity(water, mf_water_viscosity(water->rho, water->T));
        assert_close(kappa.value / checks[i].kappa, 1, checks[i].tolerance);
    }
}

/* By turns anywhere, in the two blends, and ever closer to the critical point. */
static void draw(void *model, int turn, uint64_t *seed, double *p, double *h)
{
    double u = random_uniform(seed), v = random_uniform(seed), w = random_uniform(seed);
    if (turn % 4 == 0) {
        *p = 612 * pow(0.999e8 / 612, u);
        *h = (1 - v) * h_at(model, *p, 273.2) + v * h_at(model, *p, 1073);
    } else if (turn % 4 == 3) {
        *p = MF_WATER_PC + (u - 0.5) * 12e6 * pow(1e-7, w);
        *h = molar_mass * (2087.5e3 + (v - 0.5) * 1.2e6 * pow(1e-3, w));
    } else {
        *p = 16.4e6 + 83e6 * u * u * u;
        double T = turn % 4 == 1 ? 623.15 : mf_if97_boundary_T(mf_constant(*p)).value;
        *h = h_at(model, *p, T + 0.3 * (v - 0.5));
    }
}

static void every_state_is_solved_and_comes_back_by_pT(void **model)
{
    uint64_t seed = 1;
    for (int turn = 0; turn < 40000; turn++) {
        double p, h;
        draw(*model, turn, &seed, &p, &h);
        result got = flash(*model, p, h, 0);
        double s = got.value[GAS + MF_PHASE_S];
        assert_true(s >= 0 && s <= 1);
        assert_close(mean(&got, MF_PHASE_KAPPA), 10, 10);
        if (fabs(p - MF_WATER_PC) < 100) /* where T no longer tells h */
            continue;
        assert_true(got.derivative[MF_ROW_T][MF_X_H] >= 0);
        if (s == 0 || s == 1)
            assert_close(h_at(*model, p, got.value[MF_ROW_T]), h,
                         1e-6 + 1e-9 / got.derivative[MF_ROW_T][MF_X_H]);
    }
}

static void derivatives_match_differences(void **model)
{
    uint64_t seed = 2;
    for (int turn = 0; turn < 4000; turn++) {
        double p, h;
        draw(*model, turn, &seed, &p, &h);
        if (fabs(p - MF_WATER_PC) < 2e4)
            continue;
        result at = flash(*model, p, h, 0);
        for (int j = 0; j < 2; j++) {
            double dp = j == MF_X_P ? 1e-7 * p : 0, dh = j == MF_X_H ? 2e-3 : 0;
            result up = flash(*model, p + dp, h + dh, 0), down = flash(*model, p - dp, h - dh, 0);
            for (int q = 0; q < ROWS; q++) {
                double change = at.derivative[q][j] * (dp + dh);
                assert_close((up.value[q] - down.value[q]) / 2, change,
                             1e-4 * fabs(change) + 1e-11 * fabs(at.value[q]) + 1e-15);
            }
        }
    }
}

static void old_viscosities_follow_their_formulas(void **unused)
{
    (void)unused;
    void *model = NULL;
    open_with(&model, "ifc67");
    double liquid = 241.4e-7 * pow(10, 247.8 / 360) * (1 + 1.0467e-11 * 195 * (2e7 - 2.63889776e6));
    assert_close(flash(model, 2e7, 0, 500).value[LIQUID + MF_PHASE_MU], liquid, 1e-12);
    result steam = flash(model, 1e6, 0, 473.15);
    double rho = steam.value[GAS + MF_PHASE_RHO] * molar_mass;
    assert_close(steam.value[GAS + MF_PHASE_MU], 1e-7 * (161.8 - 0.678 * rho), 1e-13);
    derivatives_match_differences(&model);
    close_water(&model);
}

static double mean_of(void *model, double p, double h, int property)
{
    result got = flash(model, p, h, 0);
    return property == MF_PHASE_S ? got.value[MF_ROW_T] : mean(&got, property);
}

/* Bisects a line in (p, h) towards its less linear half, where a jump would be. */
static double largest_jump(void *model, int property, double p, double dp, double h, double dh)
{
    double q[5];
    for (int level = 0; level < 36; level++) {
        for (int k = 0; k < 5; k++)
            q[k] = mean_of(model, p + k * dp / 4, h + k * dh / 4, property);
        dp /= 2;
        dh /= 2;
        if (fabs(q[2] - 2 * q[3] + q[4]) > fabs(q[0] - 2 * q[1] + q[2])) {
            p += dp;
            h += dh;
        }
    }
    return fabs(q[4] / q[0] - 1);
}

static void nothing_jumps(void **model)
{
    const int properties[] = {MF_PHASE_S /* stands for T */, MF_PHASE_RHO, MF_PHASE_MU,
                              MF_PHASE_KAPPA};
    const double across_h[] = {1e-9, 1e-8, 1e-8, 1e-4}, across_p[] = {1e-9, 2e-6, 2e-6, 1e-2};
    uint64_t seed = 3;
    for (int turn = 0; turn < 100; turn++) {
        double p, h;
        draw(*model, turn, &seed, &p, &h);
        for (size_t i = 0; i < MF_COUNT(properties); i++) {
            assert_close(largest_jump(*model, properties[i], p, 0, h, 3), 0, across_h[i]);
            assert_close(largest_jump(*model, properties[i], p, 1e-6 * p, h, 0), 0, across_p[i]);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_give_the_check_values),
        cmocka_unit_test(transport_gives_the_check_values),
        cmocka_unit_test(every_state_is_solved_and_comes_back_by_pT),
        cmocka_unit_test(derivatives_match_differences),
        cmocka_unit_test(old_viscosities_follow_their_formulas),
        cmocka_unit_test(nothing_jumps),
    };
    return cmocka_run_group_tests(tests, open_water, close_water);
}
