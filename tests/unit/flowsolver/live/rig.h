/* A small case with every kind of term, served by a broker and a worker that the rig starts. */
#ifndef MF_TEST_RIG_H
#define MF_TEST_RIG_H

#include <sys/types.h>

#include "flowsolver/equations/system.h"
#include "flowsolver/run/problem.h"

typedef struct {
    char folder[32], endpoint[64];
    pid_t broker, worker;
    void *context;
    mf_problem problem;
    mf_state state;
    mf_system system;
    mf_linear_solver *linear;
    size_t size; /* of the reduced system */
} rig;

#define RIG_DT 2e5

/* For cmocka: a group's set-up and tear-down, and a test's tear-down. */
int rig_start(void **user);
int rig_stop(void **user);
int rig_unload(void **user);

/* Opens the case with the components given as a YAML list, which starts with H2O and CO2, and
 * scatters its cells over liquid, two-phase and gas states, each in equilibrium. */
void rig_load(rig *test, const char *components, const char *scheme);
/* The same for a whole case of such a fluid, with five cells or more. */
void rig_load_case(rig *test, const char *text);

/* Opens any case, and equilibrates its initial state. */
void rig_open(rig *test, const char *text);

/* Evaluates and assembles the state. An iteration limit of 0 only linearises. */
void rig_assemble(rig *test, int iteration_limit);

/* A small change of X's entry j, which makes differences accurate. */
double rig_nudge(int j);

#endif
