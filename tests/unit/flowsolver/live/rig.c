#include "tests/unit/flowsolver/live/rig.h"

#include "tests/unit/testing.h"

#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zmq.h>

#include "orchestrator/formats/yaml.h"
#include "protocol/base/memory.h"

static const char case_format[] =
    "mesh: {box: {size: [8, 6], cells: [4, 3]}, thickness: 2}\n"
    "fluid: {components: %s, viscosity: lbc, conductivity: {liquid: 3, gas: 0.1}}\n"
    "solver: {flux: %s, linear: direct}\n"
    "rock:\n"
    "  - {porosity: 0.3, permeability: [[2e-14, 7e-15], [7e-15, 1e-14]], density: 2600,\n"
    "     heat_capacity: 800, conductivity: 2, compressibility: 1e-8}\n"
    "  - {where: {x: [4, 6]}, permeability: 3e-15, bulk_conductivity: 9,\n"
    "     reference_pressure: 2 MPa}\n"
    "diffusivity: {liquid: {H2O: 2e-4, CO2: 5e-4}, gas: 3e-3}\n"
    "gravity: 3000\n" /* so that buoyancy rivals the scattered pressures */
    "capillary_pressure: {model: brooks_corey, pressure: 1e5, lambda: 2}\n"
    "relative_permeability: {exponent: 2}\n"
    "initial: {pressure: 10 MPa, temperature: 450, composition: {H2O: 1}}\n"
    "boundaries:\n"
    "  - {where: xmin, pressure: 10 MPa, temperature: 400, composition: {H2O: 0.8, CO2: 0.2}}\n"
    "  - {where: xmax, heat_flux: 50, produce: {flux: 0.01}}\n"
    "  - {where: ymin, temperature: 600}\n"
    "  - where: ymax\n"
    "    inject: {flux: 0.02, temperature: 350, composition: {H2O: 0.7, CO2: 0.3}}\n"
    "wells:\n"
    "  - {name: in, at: [3, 3],\n"
    "     inject: {rate: 0.5, temperature: 330, composition: {H2O: 0.5, CO2: 0.5}}}\n"
    "  - {name: out, at: [7, 1], produce: {pressure: 9.5 MPa}}\n"
    "time: {end: 1 d}\n";

static pid_t launch(const char *program, const char *option, const char *endpoint)
{
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execl(program, program, option, endpoint, (char *)NULL);
        _Exit(127);
    }
    return child;
}

int rig_start(void **user)
{
    rig *test = *user = mf_alloc(1, sizeof *test);
    mf_error error;
    snprintf(test->folder, sizeof test->folder, "/tmp/mofette-XXXXXX");
    if (!mkdtemp(test->folder))
        return -1;
    snprintf(test->endpoint, sizeof test->endpoint, "ipc://%s/pool", test->folder);
    setenv("OMP_NUM_THREADS", "1", 1);
    test->broker = launch(MF_BIN "/mofette-broker", "--bind", test->endpoint);
    test->worker = launch(MF_BIN "/mofette-flash", "--connect", test->endpoint);
    test->context = zmq_ctx_new();
    /* Open MPI would start a daemon that listens on the network. */
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 1);
    setenv("OMPI_MCA_pml", "ob1", 1);
    setenv("OMPI_MCA_btl", "self", 1);
    return test->broker > 0 && test->worker > 0 && mf_linear_start(&error) ? 0 : -1;
}

int rig_stop(void **user)
{
    rig *test = *user;
    mf_linear_finish();
    zmq_ctx_term(test->context);
    const pid_t children[] = {test->worker, test->broker};
    for (size_t k = 0; k < MF_COUNT(children); k++)
        if (children[k] > 0 && kill(children[k], SIGTERM) == 0)
            waitpid(children[k], NULL, 0);
    int status = rmdir(test->folder);
    free(test);
    return status;
}

int rig_unload(void **user)
{
    rig *test = *user;
    mf_linear_free(test->linear);
    mf_system_free(&test->system);
    mf_state_free(&test->state);
    mf_problem_free(&test->problem);
    return 0;
}

static void evaluate(rig *test, int iteration_limit, mf_specification specification)
{
    mf_evaluation how = {.flash = {1e-13, iteration_limit, MF_METHOD_FAST},
                         .specification = specification};
    mf_evaluation_counts counts;
    mf_error error;
    /* Three times, for the injector's pressure to settle. */
    for (int pass = 0; pass < 3; pass++)
        if (!mf_system_evaluate(&test->system, &test->state, &how, &counts, &error))
            fail_msg("%s", error.text);
}

static void scatter(mf_state *state)
{
    static const struct {
        double T, z;
    } kinds[] = {{420, 0.001}, {480, 0.15}, {620, 0.1}, {560, 0.05}, {340, 0.4}};
    uint64_t seed = 1;
    for (mf_index cell = 0; cell < state->n_cells; cell++) {
        double *X = mf_X(state, cell), z = kinds[cell % MF_COUNT(kinds)].z;
        X[MF_X_P] = 9.8e6 + 4e5 * random_uniform(&seed);
        for (int j = MF_X_Z; j < state->n_x; j++)
            X[j] = z * (j == MF_X_Z ? 1 : 0.05) * (0.9 + 0.2 * random_uniform(&seed));
        mf_dual_set_value(mf_temperature(state, cell),
                          kinds[cell % MF_COUNT(kinds)].T + 5 * random_uniform(&seed));
    }
}

static void read_case(rig *test, const char *text)
{
    mf_error error;
    mf_value *settings = mf_yaml_parse(text, "case", true, &error);
    mf_problem *problem = &test->problem;
    if (!settings || !mf_problem_read(problem, settings, test->context,
                                      (mf_pool_options){.endpoint = test->endpoint}, NULL, &error))
        fail_msg("%s", error.text);
    mf_value_free(settings);

    mf_state *state = &test->state;
    mf_state_init(state, &problem->model);
    if (!mf_system_init(&test->system, &problem->model, problem->pool, state, &error))
        fail_msg("%s", error.text);
    test->linear =
        mf_linear_new(&test->system.jacobian, problem->model.grid, problem->options.linear, &error);
    assert_non_null(test->linear);
    test->size = (size_t)state->n_cells * state->n_x;
}

void rig_open(rig *test, const char *text)
{
    read_case(test, text);
    evaluate(test, 100, MF_SPEC_PT);
    mf_system_begin_step(&test->system, &test->state);
}

void rig_load_case(rig *test, const char *text)
{
    mf_state *state = &test->state;
    read_case(test, text);
    scatter(state);
    evaluate(test, 100, MF_SPEC_PT);
    mf_system_begin_step(&test->system, state);

    unsigned contexts = 0;
    for (mf_index cell = 0; cell < state->n_cells; cell++)
        contexts |= 1U << state->phases[cell];
    assert_int_equal(contexts, 0xe); /* liquid, gas, and both */
}

void rig_load(rig *test, const char *components, const char *scheme)
{
    char *text = mf_format(case_format, components, scheme);
    rig_load_case(test, text);
    free(text);
}

void rig_assemble(rig *test, int iteration_limit)
{
    mf_error error;
    evaluate(test, iteration_limit, MF_SPEC_PH);
    assert_true(mf_system_assemble(&test->system, &test->state, RIG_DT, true, &error));
}

double rig_nudge(int j)
{
    if (j >= MF_X_Z)
        return 1e-7;
    return j == MF_X_P ? 20 : 0.02;
}
