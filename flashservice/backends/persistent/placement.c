#include "flashservice/backends/persistent/placement.h"

#include "flashservice/cubic/phase_names.h"

typedef struct {
    mf_cells *cell;
    int nc, np, present;
    int count; /* of phases: the present ones and then their rivals */
    mf_phase phases[MF_NP];
    double chi[MF_NP][MF_NC];
    bool placed[MF_NP];
    bool taken[MF_NP]; /* of the places in Y */
} seating;

static void add_candidate(seating *plan, const double *chi, bool dense)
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

static void add_rivals(seating *plan, const mf_rival *first)
{
    if (plan->count == plan->np || !isfinite(first->distance))
        return;
    add_candidate(plan, first->chi, first->dense);
    if (plan->count == plan->np)
        return;
    mf_rival second;
    mf_find_next_rival(&second, &plan->cell->at,
                       &(mf_assemblage){1, plan->phases, (mf_mask[]){true}}, &plan->phases[1]);
    if (isfinite(second.distance))
        add_candidate(plan, second.chi, second.dense);
}

static void seat(seating *plan, int j, int place)
{
    memcpy(plan->cell->Y.chi[place], plan->chi[j], (size_t)plan->nc * sizeof(double));
    plan->cell->Y.y[place] = 0;
    if (place == plan->np - 1)
        plan->cell->second_liquid = mf_phase_is_dense(&plan->phases[j]);
    plan->placed[j] = plan->taken[place] = true;
}

/* The names of the present phases and, if it joined them, of the j-th. */
static void name_with(const seating *plan, int j, double *names)
{
    mf_mask present[MF_NP] = {0};
    for (int k = 0; k < plan->count; k++)
        present[k] = k < plan->present || k == j;
    mf_name_phases(names, &(mf_assemblage){plan->count, plan->phases, present},
                   plan->cell->at.mixture);
}

/* Whether the place takes the phase's root by itself: the last the vapour's, the rest the liquid's.
 */
static bool suits(const seating *plan, int j, int place)
{
    const mf_phase *phase = &plan->phases[j];
    return !phase->several_roots || mf_phase_is_dense(phase) == (place < plan->np - 1);
}

/* Each gets the name under which it would appear, or else that of the phase that it would rename.
 */
static void seat_rivals(seating *plan)
{
    for (int j = plan->present; j < plan->count; j++) {
        double names[MF_NP];
        name_with(plan, j, names);
        if (!plan->taken[(int)names[j]])
            seat(plan, j, (int)names[j]);
    }
    for (int j = plan->present; j < plan->count; j++)
        for (int place = plan->np - 1; place >= 0 && !plan->placed[j]; place--)
            if (!plan->taken[place] &&
                (plan->np == 2 || place == plan->np - 1 || suits(plan, j, place)))
                seat(plan, j, place);
}

static void seat_copies(seating *plan)
{
    for (int place = 0; place < plan->np; place++) {
        if (plan->taken[place])
            continue;
        int j = 0;
        while (j < plan->count && !suits(plan, j, place))
            j++;
        seat(plan, j < plan->count ? j : 0, place);
    }
}

void mf_place_phases(mf_cells *cell, const mf_split *split, const mf_rival *rival)
{
    seating plan;
    plan.cell = cell;
    plan.nc = mf_nc(cell->at.mixture);
    plan.np = mf_np(cell->at.mixture);
    plan.present = split->count;
    plan.count = 0;
    memset(plan.taken, 0, sizeof plan.taken);
    for (int j = 0; j < split->count; j++)
        add_candidate(&plan, split->x[j], split->dense[j]);
    add_rivals(&plan, rival);

    double names[MF_NP] = {0};
    name_with(&plan, 0, names);
    for (int j = 0; j < split->count; j++) {
        seat(&plan, j, (int)names[j]);
        cell->Y.y[(int)names[j]] = split->count > 1 ? split->y[j] : 1;
    }
    seat_rivals(&plan);
    seat_copies(&plan);
    cell->Y.T = cell->at.T;
}
