#include "flowsolver/results/iterations.h"

#include <inttypes.h>

#include "flowsolver/model/wells/controls.h"
#include "protocol/results/csv_field.h"

void mf_iterations_header(FILE *file, const mf_fluid_info *fluid)
{
    fputs("step,t,dt,iteration,", file);
    for (int i = 0; i < fluid->n_components; i++) {
        mf_csv_write_text(file, "residual_", fluid->components[i]);
        fputc(',', file);
    }
    fputs("residual_energy,local_residual,phase_changes,flash_failures,flash_iterations,"
          "linear_iterations,action,equilibrate,specification,tolerance,iteration_limit,method,"
          "wells\n",
          file);
}

/* JSON within a quoted field, in which each quote is doubled. */
static void write_controls(FILE *file, const mf_value *controls)
{
    char text[MF_NUMBER_SIZE];
    fputs("\"{", file);
    for (size_t k = 0; k < controls->count; k++) {
        const mf_value *well = controls->items[k];
        fputs(k ? ", \"\"" : "\"\"", file);
        for (const char *letter = well->key; *letter; letter++) {
            if (*letter == '"' || *letter == '\\')
                fputs(*letter == '"' ? "\\\"" : "\\", file);
            fputc(*letter, file);
        }
        fputs("\"\": {", file);
        for (size_t i = 0; i < well->count; i++) {
            const mf_value *control = well->items[i];
            const char *flag = control->flag ? "true" : "false";
            fprintf(file, "%s\"\"%s\"\": %s", i ? ", " : "", control->key,
                    control->kind == MF_FLAG ? flag : mf_number_text(control->real, text));
        }
        fputc('}', file);
    }
    fputs("}\"", file);
}

void mf_iterations_row(FILE *file, const mf_model *model, const mf_report *report,
                       const mf_decision *decision)
{
    char text[MF_NUMBER_SIZE];
    fprintf(file, "%" PRId64 ",%s,", report->step, mf_number_text(report->time, text));
    fprintf(file, "%s,%d,", mf_number_text(report->dt, text), report->iteration);
    for (int i = 0; i < report->n_equations; i++)
        fprintf(file, "%s,", mf_number_text(report->residual[i], text));
    fprintf(file, "%s,%" PRId64 ",%" PRId64 ",%" PRId64 ",%" PRId64 ",",
            mf_number_text(report->local_residual, text), report->phase_changes,
            report->flash_failures, report->flash_iterations, report->linear_iterations);
    fprintf(file, "%s,%d,%s,%s,%d,%s,", mf_action_names[decision->action], decision->equilibrate,
            mf_specification_names[decision->specification],
            mf_number_text(decision->flash.tolerance, text), decision->flash.iteration_limit,
            mf_method_names[decision->flash.method]);
    mf_value *controls = report->iteration == 0 ? mf_controls_in_force(model) : NULL;
    if (controls)
        write_controls(file, controls);
    mf_value_free(controls);
    fputc('\n', file);
}
