#include "flashservice/backends/persistent/placement.h"

#include "flashservice/cubic/phase_names.h"

typedef struct {
    mf_cells *cell;
    int nc, np, present;
    int count; /* of phases: the present ones and then the trial phases */
    mf_phase phases[MF_NP];
    double chi[MF_NP][MF_NC];
    bool placed[MF_NP];
    bool taken[MF_NP]; /* of the phase slots in Y */
} slot_assignment;

static void add_candidate(slot_assignment *plan, const double *chi, bool dense)
{
    mf_phase *phase = &plan->phases[plan->count];
    double total = 0;
    for (int i = 0; i < plan->nc; i++)
        total += plan->chi[plan->count][i] = chi[i];
    for (int i = 0; i < plan->nc; i++)
        phase->x[i] = chi[i] / total;
    mf_phase_solve(phase, &plan->cell->at, dense);
    plan->placed[plan->count++] = false;
}

static void add_trial_phases(slot_assignment *plan, const mf_trial_phase *first)
{
    if (plan->count == plan->np || !isfinite(first->distance))
        return;
    add_candidate(plan, first->chi, first->dense);
    if (plan->count == plan->np)
        return;
    mf_trial_phase second;
    mf_find_next_trial_phase(&second, &plan->cell->at,
                             &(mf_assemblage){1, plan->phases, (mf_mask[]){true}},
                             &plan->phases[1]);
    if (isfinite(second.distance))
        add_candidate(plan, second.chi, second.dense);
}

static void assign_slot(slot_assignment *plan, int j, int place)
{
    memcpy(plan->cell->Y.chi[place], plan->chi[j], (size_t)plan->nc * sizeof(double));
    plan->cell->Y.y[place] = 0;
    if (place == plan->np - 1)
        plan->cell->second_liquid = mf_phase_is_dense(&plan->phases[j]);
    plan->placed[j] = plan->taken[place] = true;
}

/* The labels that the present phases and the j-th would get if they coexisted. */
static void name_with(const slot_assignment *plan, int j, double *names)
{
    mf_mask present[MF_NP] = {0};
    for (int k = 0; k < plan->count; k++)
        present[k] = k < plan->present || k == j;
    mf_name_phases(names, &(mf_assemblage){plan->count, plan->phases, present},
                   plan->cell->at.mixture);
}

/* Whether the slot's default root of the cubic is the phase's: the vapour root in the last slot,
 * and the liquid root in the others. */
static bool suits(const slot_assignment *plan, int j, int place)
{
    const mf_phase *phase = &plan->phases[j];
    return !phase->several_roots || mf_phase_is_dense(phase) == (place < plan->np - 1);
}

/* A trial phase takes the slot in which it would appear or, if that is taken, a free one. */
static void assign_trial_phases(slot_assignment *plan)
{
    for (int j = plan->present; j < plan->count; j++) {
        double names[MF_NP];
        name_with(plan, j, names);
        if (!plan->taken[(int)names[j]])
            assign_slot(plan, j, (int)names[j]);
    }
    for (int j = plan->present; j < plan->count; j++)
        for (int place = plan->np - 1; place >= 0 && !plan->placed[j]; place--)
            if (!plan->taken[place] &&
                (plan->np == 2 || place == plan->np - 1 || suits(plan, j, place)))
                assign_slot(plan, j, place);
}

static void assign_duplicates(slot_assignment *plan)
{
    for (int place = 0; place < plan->np; place++) {
        if (plan->taken[place])
            continue;
        int j = 0;
        while (j < plan->count && !suits(plan, j, place))
            j++;
        assign_slot(plan, j < plan->count ? j : 0, place);
    }
}

void mf_place_phases(mf_cells *cell, const mf_split *split, const mf_trial_phase *trial)
{
    slot_assignment plan;
    plan.cell = cell;
    plan.nc = mf_nc(cell->at.mixture);
    plan.np = mf_np(cell->at.mixture);
    plan.present = split->count;
    plan.count = 0;
    memset(plan.taken, 0, sizeof plan.taken);
    for (int j = 0; j < split->count; j++)
        add_candidate(&plan, split->x[j], split->dense[j]);
    add_trial_phases(&plan, trial);

    double names[MF_NP] = {0};
    name_with(&plan, 0, names);
    for (int j = 0; j < split->count; j++) {
        assign_slot(&plan, j, (int)names[j]);
        cell->Y.y[(int)names[j]] = split->count > 1 ? split->y[j] : 1;
    }
    assign_trial_phases(&plan);
    assign_duplicates(&plan);
    cell->Y.T = cell->at.T;
}
