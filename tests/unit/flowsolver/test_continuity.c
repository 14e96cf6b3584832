/* The residual along random straight paths of one cell's state, through and around a critical
 * point, with gravity, capillarity and diffusion. Wherever it changes most, or the cell's phases
 * change, the path is bisected: a continuous residual's change then shrinks with the interval, and
 * a jump's does not. */
#include "tests/unit/testing.h"

#include "protocol/base/memory.h"
#include "tests/unit/flowsolver/live/differences.h"

enum { CELLS = 4, MOVING = 1, PATHS = 12, SAMPLES = 24, BISECTIONS = 22, ROWS = 4 * CELLS };

static const char case_format[] =
    "mesh: {box: {size: [40], cells: [4]}}\n"
    "gravity: 9.81\n"
    "solver: {linear: direct}\n"
    "rock: [{porosity: 0.2, permeability: 1e-12, density: 2600, heat_capacity: 800, "
    "bulk_conductivity: 2}]\n"
    "relative_permeability: {exponent: 2, residual: {liquid: 0.2, gas: 0.05}}\n"
    "capillary_pressure: {model: brooks_corey, pressure: 2e4, lambda: 2, maximum: 1e5}\n"
    "diffusivity: {liquid: 1e-5, gas: 1e-4}\n"
    "time: {end: 1 d}\n%s";

typedef struct {
    const char *keys;
    double low[4], high[4]; /* the box of X that the paths cross */
} region;

static const region water = {
    "fluid: {backend: if97}\ninitial: {pressure: 23 MPa, temperature: 650}\n",
    {20e6, 28e3},
    {27e6, 48e3}};
static const region oil_and_gas = {
    "fluid: {components: [C1, C3, nC10]}\n"
    "initial: {pressure: 15 MPa, temperature: 350, composition: {C1: 0.6, C3: 0.3, nC10: 0.1}}\n",
    {15e6, -1e3, 0.25, 0.01},
    {24e6, 3e3, 0.35, 0.12}};

typedef struct {
    double residual[ROWS];
    unsigned phases;
} sample;

typedef struct {
    rig *test;
    double from[4], to[4];
} path;

static sample sample_at(const path *along, double share)
{
    rig *test = along->test;
    for (int j = 0; j < test->state.n_x; j++)
        mf_X(&test->state, MOVING)[j] = along->from[j] + share * (along->to[j] - along->from[j]);
    if (test->state.n_y > 0)
        mf_Y(&test->state, MOVING)[0] = NAN;
    rig_assemble(test, 200);
    sample found = {.phases = test->state.phases[MOVING]};
    memcpy(found.residual, test->system.residual, test->size * sizeof(double));
    return found;
}

/* In the first component's balances, mol/s. */
static double gap_between(const rig *test, const sample *a, const sample *b)
{
    double gap = 0;
    for (size_t row = 0; row < test->size; row += (size_t)test->state.n_x)
        gap = fmax(gap, fabs(a->residual[row] - b->residual[row]));
    return gap;
}

static double gap_left(const path *along, double low, double high)
{
    sample ends[2] = {sample_at(along, low), sample_at(along, high)};
    for (int k = 0; k < BISECTIONS; k++) {
        double share = (low + high) / 2;
        sample middle = sample_at(along, share);
        bool is_left = ends[0].phases != ends[1].phases
                           ? middle.phases != ends[0].phases
                           : gap_between(along->test, &ends[0], &middle) >
                                 gap_between(along->test, &middle, &ends[1]);
        *(is_left ? &high : &low) = share;
        ends[is_left] = middle;
    }
    return gap_between(along->test, &ends[0], &ends[1]);
}

/* Returns how often a single phase has changed its name. */
static int check_path(const path *along)
{
    sample last = sample_at(along, 0);
    double widest = 0, left = 0;
    int steepest = 0, renamings = 0;
    for (int k = 0; k < SAMPLES; k++) {
        sample next = sample_at(along, (k + 1.0) / SAMPLES);
        double gap = gap_between(along->test, &last, &next);
        steepest = gap > widest ? k : steepest;
        widest = fmax(widest, gap);
        renamings += (last.phases ^ next.phases) == 3;
        if (last.phases != next.phases)
            left = fmax(left, gap_left(along, (double)k / SAMPLES, (k + 1.0) / SAMPLES));
        last = next;
    }
    left = fmax(left, gap_left(along, (double)steepest / SAMPLES, (steepest + 1.0) / SAMPLES));
    assert_close(left, 0, 1e-4 * widest);
    return renamings;
}

static void draw_state(const region *box, int n, uint64_t *seed, double *X)
{
    for (int j = 0; j < n; j++)
        X[j] = box->low[j] + (box->high[j] - box->low[j]) * random_uniform(seed);
}

static void scatter(rig *test, const region *box, uint64_t *seed)
{
    mf_state *state = &test->state;
    for (mf_index cell = 0; cell < CELLS; cell++) {
        draw_state(box, state->n_x, seed, mf_X(state, cell));
        if (cell > 0) /* near enough for gravity and capillarity to count */
            mf_X(state, cell)[MF_X_P] = mf_X(state, cell - 1)[MF_X_P] - 1e5 * random_uniform(seed);
        if (state->n_y > 0)
            mf_Y(state, cell)[0] = NAN;
    }
}

static void check_region(rig *test, const region *box)
{
    char *text = mf_format(case_format, box->keys);
    rig_open(test, text);
    free(text);
    uint64_t seed = 7;
    int renamings = 0;
    for (int k = 0; k < PATHS; k++) {
        scatter(test, box, &seed);
        if (k < PATHS / 3)
            assert_jacobian_matches_differences(test);
        path along = {.test = test};
        memcpy(along.from, box->low, sizeof along.from);
        draw_state(box, test->state.n_x, &seed, along.to);
        along.to[test->state.n_x - 1] = box->high[test->state.n_x - 1];
        along.from[MF_X_H] = test->state.n_x > 2 ? box->high[MF_X_H] : box->low[MF_X_H];
        along.from[MF_X_P] = mf_X(&test->state, MOVING)[MF_X_P];
        along.to[MF_X_P] = along.from[MF_X_P] + 1e5 * (random_uniform(&seed) - 0.5);
        renamings += check_path(&along);
    }
    assert_true(renamings > 0);
}

static void test_water(void **user)
{
    check_region(*user, &water);
}

static void test_oil_and_gas(void **user)
{
    check_region(*user, &oil_and_gas);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test_teardown(test_water, rig_unload),
                                       cmocka_unit_test_teardown(test_oil_and_gas, rig_unload)};
    return cmocka_run_group_tests(tests, rig_start, rig_stop);
}
