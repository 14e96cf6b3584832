/* A row of CSV for each state, with rho = sum(s_j rho_j) and y_j = s_j rho_j / rho. */
#include "orchestrator/flash/states.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "protocol/results/csv_field.h"

static const struct {
    const char *name;
    mf_phase_property property;
} phase_columns[] = {
    {"s", MF_PHASE_S}, {"rho", MF_PHASE_RHO}, {"h", MF_PHASE_H}, {"mu", MF_PHASE_MU}};
enum { PHASE_COLUMNS = sizeof phase_columns / sizeof *phase_columns };

/* Takes ownership of `name`. */
static void write_name(char *name, FILE *out)
{
    fputc(',', out);
    mf_csv_write_text(out, "", name);
    free(name);
}

static void write_header(const mf_fluid_info *fluid, FILE *out)
{
    fputs("p,T,h,rho,n_phases,iterations,status", out);
    for (int j = 0; j < fluid->n_phases; j++) {
        write_name(mf_format("y_%s", fluid->phases[j]), out);
        for (int k = 0; k < PHASE_COLUMNS; k++)
            write_name(mf_format("%s_%s", phase_columns[k].name, fluid->phases[j]), out);
        for (int i = 0; i < fluid->n_components; i++)
            write_name(mf_format("x_%s_%s", fluid->phases[j], fluid->components[i]), out);
    }
    fputc('\n', out);
}

/* NaN is an empty field. */
static void write_number(const char *separator, double number, FILE *out)
{
    char digits[MF_NUMBER_SIZE];
    fputs(separator, out);
    if (!isnan(number))
        fputs(mf_number_text(number, digits), out);
}

/* `phase` points at one phase's properties. `rho` is the mixture's density, or NaN for a row with
 * no result. */
static void write_phase(const double *phase, int n_components, double rho, FILE *out)
{
    bool present = phase[MF_PHASE_S] > 0;
    double none = isnan(rho) ? NAN : 0;
    write_number(",", present ? phase[MF_PHASE_S] * phase[MF_PHASE_RHO] / rho : none, out);
    for (int k = 0; k < PHASE_COLUMNS; k++) {
        mf_phase_property property = phase_columns[k].property;
        double if_absent = property == MF_PHASE_S ? none : NAN;
        write_number(",", present ? phase[property] : if_absent, out);
    }
    for (int i = 0; i < n_components; i++)
        write_number(",", present ? phase[MF_PHASE_X + i] : NAN, out);
}

static void write_row(const mf_states *states, size_t row, FILE *out)
{
    const mf_fluid_info *fluid = states->fluid;
    const double *values = states->values + row * mf_array_rows(fluid, MF_VALUE);
    const char *problem = states->problem[row];
    double rho = problem ? NAN : 0, n_phases = rho;
    for (int j = 0; j < fluid->n_phases; j++) {
        const double *phase = values + mf_phase_row(fluid->n_components, j, 0);
        if (phase[MF_PHASE_S] > 0) {
            rho += phase[MF_PHASE_S] * phase[MF_PHASE_RHO];
            n_phases++;
        }
    }
    write_number("", states->p[row], out);
    write_number(",", states->T[row], out);
    write_number(",", states->h[row], out);
    write_number(",", rho, out);
    write_number(",", n_phases, out);
    fprintf(out, ",%d,%s", states->iterations[row], problem ? problem : "ok");
    for (int j = 0; j < fluid->n_phases; j++)
        write_phase(values + mf_phase_row(fluid->n_components, j, 0), fluid->n_components, rho,
                    out);
    fputc('\n', out);
}

void mf_states_write(const mf_states *states, FILE *out)
{
    write_header(states->fluid, out);
    for (size_t row = 0; row < states->count && !ferror(out); row++)
        write_row(states, row, out);
}
