#include "flowsolver/results/well_rows.h"

#include "flowsolver/equations/wells/readings.h"
#include "protocol/base/memory.h"
#include "protocol/results/csv_field.h"

void mf_well_rows_header(FILE *file, const mf_fluid_info *fluid)
{
    fputs("t,well,p,rate,T,h", file);
    for (int i = 0; i < fluid->n_components; i++) {
        fputc(',', file);
        mf_csv_write_text(file, "z_", fluid->components[i]);
    }
    fputs(MF_LATER_WELL_COLUMNS, file);
}

static void write_numbers(FILE *file, const double *numbers, size_t count)
{
    char text[MF_NUMBER_SIZE];
    for (size_t k = 0; k < count; k++)
        fprintf(file, ",%s", mf_number_text(numbers[k], text));
}

void mf_well_rows_write(FILE *file, const mf_model *model, const mf_state *state, double time,
                        bool short_rows)
{
    char text[MF_NUMBER_SIZE];
    for (size_t k = 0; k < model->n_wells; k++) {
        mf_well_reading at = mf_read_well(&model->wells[k], model, state);
        const double first[] = {at.p, at.rate, at.T, at.h};
        const double later[] = {at.mass_rate, at.steam_fraction, at.heat_rate, at.mode};
        fprintf(file, "%s,", mf_number_text(time, text));
        mf_csv_write_text(file, "", model->wells[k].name);
        write_numbers(file, first, MF_COUNT(first));
        write_numbers(file, at.z, (size_t)model->fluid->n_components);
        write_numbers(file, later, short_rows ? 0 : MF_COUNT(later));
        fputc('\n', file);
    }
}
