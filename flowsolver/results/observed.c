#include "flowsolver/results/observed.h"

#include "protocol/results/csv_field.h"

void mf_observed_header(FILE *file, const mf_cell_values *fields)
{
    fputs("t,name", file);
    for (size_t k = 0; k < fields->n_of_state; k++) {
        fputc(',', file);
        mf_csv_write_text(file, "", fields->names[k]);
    }
    fputc('\n', file);
}

void mf_observed_rows(FILE *file, const mf_observations *observations, const mf_state *state,
                      double time)
{
    char text[MF_NUMBER_SIZE];
    double values[MF_MOST_STATE_VALUES];
    for (size_t k = 0; k < observations->count; k++) {
        const mf_observation *point = &observations->points[k];
        fprintf(file, "%s,", mf_number_text(time, text));
        mf_csv_write_text(file, "", point->name);
        size_t count = mf_state_values(state, point->cell, values);
        for (size_t field = 0; field < count; field++)
            fprintf(file, ",%s", mf_number_text(values[field], text));
        fputc('\n', file);
    }
}
