#include <omp.h>

#include "flowsolver/base/vector.h"
#include "flowsolver/flux/flux.h"
#include "protocol/base/memory.h"
#include "tests/unit/flowsolver/sample_meshes.h"
#include "tests/unit/testing.h"

static const mf_tensor full = {{{3, 1, 0.5}, {1, 2, -0.4}, {0.5, -0.4, 1.5}}};
static const double gradient[3] = {1.3, -0.7, 2.1};

/* It starts with the full tensor, c = 1, u = 0 and fixed values all round. */
typedef struct {
    mf_grid *grid;
    mf_discretisation *scheme;
    const mf_adjacency *stencil;
    mf_index n_boundary;
    mf_tensor *K;
    double *c, *u, *transmissibility, *by_c;
    bool *fixed;
} problem;

static problem pose(sample_kind kind, int n, double distortion, mf_scheme scheme)
{
    problem p = {.grid = sample_mesh(kind, n, distortion)};
    p.scheme = mf_discretisation_new(p.grid, scheme);
    p.stencil = mf_stencil(p.scheme);
    p.n_boundary = p.grid->n_connections - p.grid->n_interior;
    p.K = mf_alloc(p.grid->n_cells, sizeof *p.K);
    p.c = mf_alloc(p.grid->n_cells, sizeof *p.c);
    p.u = mf_alloc(p.grid->n_cells + p.n_boundary, sizeof *p.u);
    p.transmissibility =
        mf_alloc(p.stencil->start[p.grid->n_connections], sizeof *p.transmissibility);
    p.by_c = mf_alloc(p.stencil->start[p.grid->n_connections], sizeof *p.by_c);
    p.fixed = mf_alloc(p.n_boundary, sizeof *p.fixed);
    for (mf_index c = 0; c < p.grid->n_cells; c++) {
        p.K[c] = full;
        p.c[c] = 1;
    }
    memset(p.fixed, true, p.n_boundary);
    return p;
}

static void release(problem *p)
{
    mf_discretisation_free(p->scheme);
    mf_grid_free(p->grid);
    void *arrays[] = {p->K, p->c, p->u, p->transmissibility, p->by_c, p->fixed};
    for (size_t i = 0; i < MF_COUNT(arrays); i++)
        free(arrays[i]);
}

static void weigh(problem *p, bool with_derivatives)
{
    mf_error error;
    if (!mf_transmissibilities(p->scheme, &(mf_flux_coefficient){p->K, p->c, p->fixed},
                               with_derivatives ? p->u : NULL, p->transmissibility,
                               with_derivatives ? p->by_c : NULL, &error))
        fail_msg("%s", error.text);
}

static double flux(const problem *p, mf_index f)
{
    double sum = 0;
    for (mf_index k = p->stencil->start[f]; k < p->stencil->start[f + 1]; k++)
        sum += p->transmissibility[k] * p->u[p->stencil->item[k]];
    return sum;
}

static double linear_flux(const problem *p, mf_index f)
{
    const mf_tensor *K = &p->K[p->grid->connection_cells[f][0]];
    double sum = 0;
    for (int j = 0; j < 3 && j < p->grid->dimension; j++)
        sum -= mf_dot(p->grid->normal[f], K->entry[j]) * gradient[j];
    return sum * p->grid->area[f];
}

static void check_linear_field(problem *p, bool with_fixed_fluxes, double tolerance)
{
    const mf_grid *grid = p->grid;
    for (mf_index c = 0; c < grid->n_cells; c++)
        p->u[c] = 5 + mf_dot(gradient, grid->centroid[c]);
    for (mf_index b = 0, f = grid->n_interior; b < p->n_boundary; b++, f++) {
        p->fixed[b] = !with_fixed_fluxes || b % 3 != 0;
        p->u[grid->n_cells + b] =
            p->fixed[b] ? 5 + mf_dot(gradient, grid->connection_centre[f]) : linear_flux(p, f);
    }
    weigh(p, false);
    for (mf_index f = 0; f < grid->n_connections; f++)
        assert_close(flux(p, f), linear_flux(p, f), tolerance);
}

static void mpfa_is_exact_for_a_linear_field(void **state)
{
    (void)state;
    for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
        problem p = pose(kind, 5, 0.2, MF_MPFA);
        check_linear_field(&p, true, 1e-12);
        release(&p);
    }
}

static void a_tensor_may_pass_nothing_in_some_directions(void **state)
{
    (void)state;
    const mf_tensor tensors[] = {{{{2}}}, {{{1, 1, 0}, {1, 1, 0}}}, {{{0}}}};
    for (size_t t = 0; t < MF_COUNT(tensors); t++)
        for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
            problem p = pose(kind, 4, 0, MF_MPFA);
            for (mf_index c = 0; c < p.grid->n_cells; c++)
                p.K[c] = tensors[t];
            check_linear_field(&p, false, 1e-7);
            release(&p);
        }
}

/* Two layers in series, which meet at x = 0.5. */
static void a_huge_contrast_costs_no_digits(void **state)
{
    (void)state;
    const double scale = 1e-20, contrast = 1e12;
    for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
        problem p = pose(kind, 4, 0, MF_MPFA);
        const mf_grid *grid = p.grid;
        for (mf_index i = 0; i < grid->n_cells + p.n_boundary; i++) {
            double x = i < grid->n_cells
                           ? grid->centroid[i][0]
                           : grid->connection_centre[i - grid->n_cells + grid->n_interior][0];
            p.u[i] = (0.5 - x) / (x < 0.5 ? contrast : 1);
            double k = scale * (x < 0.5 ? contrast : 1);
            if (i < grid->n_cells)
                p.K[i] = (mf_tensor){{{k, 0, 0}, {0, k, 0}, {0, 0, k}}};
        }
        weigh(&p, false);
        for (mf_index f = 0; f < grid->n_connections; f++)
            assert_close(flux(&p, f) / scale, grid->area[f] * grid->normal[f][0], 1e-12);
        release(&p);
    }
}

static void randomise(problem *p, uint64_t seed, double insulating_share)
{
    for (mf_index c = 0; c < p->grid->n_cells; c++) {
        p->u[c] = random_uniform(&seed);
        p->c[c] = random_uniform(&seed) < insulating_share ? 0 : exp(3 * random_uniform(&seed));
    }
    for (mf_index b = 0; b < p->n_boundary; b++) {
        p->fixed[b] = random_uniform(&seed) < 0.5;
        p->u[p->grid->n_cells + b] =
            p->fixed[b] || insulating_share == 0 ? random_uniform(&seed) : 0;
    }
}

/* One-sided and of second order, since c may be 0. */
static void check_derivatives_by(problem *p, mf_index cell)
{
    const double step = 1e-5, factors[] = {-1.5, 2, -0.5}, c = p->c[cell];
    double *quotient = mf_alloc(p->grid->n_connections, sizeof *quotient);
    for (int i = 2; i >= 0; i--) {
        p->c[cell] = c + i * step;
        weigh(p, i == 0);
        for (mf_index f = 0; f < p->grid->n_connections; f++)
            quotient[f] += factors[i] * flux(p, f) / step;
    }
    for (mf_index f = 0; f < p->grid->n_connections; f++) {
        mf_index k = mf_place_of(cell, mf_row(p->stencil, f), mf_row_length(p->stencil, f));
        assert_close(k < 0 ? 0 : p->by_c[p->stencil->start[f] + k], quotient[f], 1e-7);
    }
    free(quotient);
}

static void derivatives_match_differences(void **state)
{
    (void)state;
    for (int variant = 0; variant < 4; variant++)
        for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
            problem p = pose(kind, kind < TETRAHEDRA ? 4 : 2, 0.2, variant % 2 ? MF_TPFA : MF_MPFA);
            randomise(&p, kind, variant < 2 ? 0 : 0.4);
            for (mf_index c = 0; c < p.grid->n_cells; c++)
                check_derivatives_by(&p, c);
            release(&p);
        }
}

static void check_stencil(const problem *p, mf_index f)
{
    const mf_index *cells = p->grid->connection_cells[f];
    bool blocked = p->c[cells[0]] == 0 || (cells[1] >= 0 && p->c[cells[1]] == 0);
    double sum = 0;
    for (mf_index k = p->stencil->start[f]; k < p->stencil->start[f + 1]; k++) {
        mf_index point = p->stencil->item[k];
        assert_true(k == p->stencil->start[f] || point > p->stencil->item[k - 1]);
        if (point < p->grid->n_cells || p->fixed[point - p->grid->n_cells])
            sum += p->transmissibility[k];
    }
    assert_close(sum, 0, 1e-11);
    assert_true(!blocked || flux(p, f) == 0);
}

static void a_constant_and_an_insulator_give_no_flux(void **state)
{
    (void)state;
    for (mf_scheme scheme = MF_MPFA; scheme <= MF_TPFA; scheme++)
        for (sample_kind kind = 0; kind < N_SAMPLE_KINDS; kind++) {
            problem p = pose(kind, 5, 0.2, scheme);
            randomise(&p, 7, 0.3);
            weigh(&p, false);
            for (mf_index f = 0; f < p.grid->n_connections; f++)
                check_stencil(&p, f);
            release(&p);
        }
}

static void the_schemes_agree_on_a_box(void **state)
{
    (void)state;
    const sample_kind kinds[] = {QUADRILATERALS, HEXAHEDRA};
    for (size_t i = 0; i < MF_COUNT(kinds); i++) {
        problem both[] = {pose(kinds[i], 5, 0, MF_MPFA), pose(kinds[i], 5, 0, MF_TPFA)};
        for (int s = 0; s < 2; s++) {
            randomise(&both[s], 3, 0);
            for (mf_index c = 0; c < both[s].grid->n_cells; c++)
                both[s].K[c] = (mf_tensor){{{1 + c % 3, 0, 0}, {0, 2, 0}, {0, 0, 0.1}}};
            weigh(&both[s], false);
        }
        for (mf_index f = 0; f < both[0].grid->n_connections; f++)
            assert_close(flux(&both[0], f), flux(&both[1], f), 1e-12);
        release(&both[0]);
        release(&both[1]);
    }
}

/* It has div(K grad u) = 0: 3 * 1^2 + 2 * 1 * m + 2 * m^2 = 0 for m = (-1 + i sqrt(5)) / 2. */
static double smooth_field(const double x[3])
{
    return exp(x[0] - x[1] / 2) * cos(sqrt(5) / 2 * x[1]);
}

/* Solves the balances by over-relaxed Gauss-Seidel sweeps, and returns the error's L2 norm. */
static double smooth_error(sample_kind kind, int n)
{
    problem p = pose(kind, n, 0.2, MF_MPFA);
    const mf_grid *grid = p.grid;
    for (mf_index b = 0; b < p.n_boundary; b++)
        p.u[grid->n_cells + b] = smooth_field(grid->connection_centre[grid->n_interior + b]);
    weigh(&p, false);
    double change = 1, error = 0;
    for (int sweep = 0; change > 1e-10; sweep++) {
        assert_true(sweep < 5000);
        change = error = 0;
        for (mf_index c = 0; c < grid->n_cells; c++) {
            double outflow = 0, by_u = 0;
            for (mf_index i = 0; i < mf_row_length(&grid->cell_connections, c); i++) {
                mf_index f = mf_row(&grid->cell_connections, c)[i];
                mf_index k = mf_place_of(c, mf_row(p.stencil, f), mf_row_length(p.stencil, f));
                double sign = grid->connection_cells[f][0] == c ? 1 : -1;
                outflow += sign * flux(&p, f);
                by_u += sign * p.transmissibility[p.stencil->start[f] + k];
            }
            p.u[c] -= 1.7 * outflow / by_u;
            change = fmax(change, fabs(outflow / by_u));
            error += grid->volume[c] * pow(p.u[c] - smooth_field(grid->centroid[c]), 2);
        }
    }
    release(&p);
    return sqrt(error);
}

static void mpfa_is_of_second_order(void **state)
{
    (void)state;
    for (sample_kind kind = TRIANGLES; kind <= MIXED_2D; kind++)
        assert_close(log2(smooth_error(kind, 8) / smooth_error(kind, 32)) / 2, 2, 0.15);
}

static void a_failure_names_its_place(void **state)
{
    (void)state;
    problem p = pose(QUADRILATERALS, 1, 0, MF_MPFA);
    p.c[0] = NAN;
    mf_error error;
    assert_false(mf_transmissibilities(p.scheme, &(mf_flux_coefficient){NULL, p.c, p.fixed}, NULL,
                                       p.transmissibility, NULL, &error));
    assert_contains(error.text, "node at (0, 0) m");
    release(&p);
}

/* Its tensors have z as an axis, and all else is random. */
static problem pose_layers(sample_kind kind, int n, double distortion, mf_scheme scheme)
{
    problem p = pose(kind, n, distortion, scheme);
    uint64_t seed = 11;
    for (mf_index c = 0; c < p.grid->n_cells; c++) {
        double xy = distortion > 0 ? random_uniform(&seed) : 0;
        p.K[c] = (mf_tensor){{{3, xy, 0}, {xy, 2, 0}, {0, 0, 0.1 + random_uniform(&seed)}}};
        p.c[c] = 0.1 + random_uniform(&seed);
    }
    for (mf_index k = 0; k < p.grid->n_cells + p.n_boundary; k++)
        p.u[k] = random_uniform(&seed);
    for (mf_index b = 0; b < p.n_boundary; b++)
        p.fixed[b] = random_uniform(&seed) < 0.5;
    weigh(&p, true);
    return p;
}

static double change_with_c(const problem *p, mf_index f)
{
    double sum = 0;
    for (mf_index k = p->stencil->start[f]; k < p->stencil->start[f + 1]; k++)
        sum += p->by_c[k] * p->u[p->stencil->item[k]];
    return sum;
}

static void check_shortcut(sample_kind kind, double distortion, mf_scheme expected)
{
    problem whole = pose_layers(kind, 3, distortion, MF_MPFA);
    problem cheap = pose_layers(kind, 3, distortion, expected);
    mf_index n_faces = whole.grid->n_connections;
    assert_int_equal(mf_cheapest_mpfa(whole.grid, whole.K), expected);
    assert_true(expected == MF_MPFA ||
                2 * cheap.stencil->start[n_faces] < whole.stencil->start[n_faces]);
    for (mf_index f = 0; f < n_faces; f++) {
        assert_true(fabs(flux(&cheap, f) - flux(&whole, f)) < 1e-13);
        assert_true(fabs(change_with_c(&cheap, f) - change_with_c(&whole, f)) < 1e-13);
    }
    whole.K[1] = full;
    assert_int_equal(mf_cheapest_mpfa(whole.grid, whole.K), MF_MPFA);
    release(&whole);
    release(&cheap);
}

static void reduced_stencils_keep_the_fluxes(void **state)
{
    (void)state;
    check_shortcut(QUADRILATERALS, 0, MF_TPFA);
    check_shortcut(HEXAHEDRA, 0, MF_TPFA);
    check_shortcut(HEXAHEDRA, 0.2, MF_LAYERED_MPFA);
    check_shortcut(PRISMS, 0, MF_LAYERED_MPFA);
    check_shortcut(PRISMS, 0.2, MF_LAYERED_MPFA);
    check_shortcut(QUADRILATERALS, 0.2, MF_MPFA);
    check_shortcut(TRIANGLES, 0, MF_MPFA);
    check_shortcut(TETRAHEDRA, 0, MF_MPFA);
}

static void threads_change_no_bit(void **state)
{
    (void)state;
    problem alone = pose_layers(HEXAHEDRA, 8, 0.2, MF_MPFA);
    omp_set_num_threads(3);
    problem shared = pose_layers(HEXAHEDRA, 8, 0.2, MF_MPFA);
    omp_set_num_threads(1);
    size_t bytes = alone.stencil->start[alone.grid->n_connections] * sizeof(double);
    assert_memory_equal(alone.transmissibility, shared.transmissibility, bytes);
    assert_memory_equal(alone.by_c, shared.by_c, bytes);
    release(&alone);
    release(&shared);
}

int main(void)
{
    omp_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mpfa_is_exact_for_a_linear_field),
        cmocka_unit_test(a_tensor_may_pass_nothing_in_some_directions),
        cmocka_unit_test(a_huge_contrast_costs_no_digits),
        cmocka_unit_test(derivatives_match_differences),
        cmocka_unit_test(a_constant_and_an_insulator_give_no_flux),
        cmocka_unit_test(the_schemes_agree_on_a_box),
        cmocka_unit_test(reduced_stencils_keep_the_fluxes),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(mpfa_is_of_second_order),
        cmocka_unit_test(a_failure_names_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
