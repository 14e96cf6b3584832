#include "flowsolver/linear/petsc_options.h"

#include <petscsys.h>

#include "protocol/settings/settings.h"

void mf_petsc_options_read(mf_value *section)
{
    mf_value *options = mf_get(section, "petsc_options");
    if (!options)
        return;
    const char *text = options->kind == MF_TEXT ? options->text + strspn(options->text, " ") : NULL;
    if (!text || (*text && *text != '-') || PetscOptionsInsertString(NULL, text) != 0)
        mf_diagnose(options, "expected options as on PETSc's command line, such as '-ksp_monitor'");
}
