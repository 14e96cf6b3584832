/* A case or a fluid file, from its bytes through every program's readers to the settings in force.
 * The mesh is replaced, since a case may name any file and a .geo file is a program. */
#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <unistd.h>

#include "flashservice/backends/backend.h"
#include "flowsolver/run/read_model.h"
#include "flowsolver/solver/time/schedule.h"
#include "orchestrator/formats/yaml.h"
#include "orchestrator/policy/policy.h"
#include "protocol/settings/settings.h"
#include "protocol/text/text_file.h"
#include "protocol/wire/codec.h"

static mf_value *parse(const uint8_t *data, size_t size)
{
    FILE *file = tmpfile();
    expect(file && fwrite(data, 1, size, file) == size && fflush(file) == 0);
    char *path = mf_format("/proc/self/fd/%d", fileno(file));
    mf_error error;
    char *text = mf_text_file_read(path, MF_YAML_MAX_TEXT, &error);
    mf_value *tree = text ? mf_yaml_parse(text, "a.yaml", true, &error) : NULL;
    free(text);
    free(path);
    fclose(file);
    return tree;
}

static void read_fluid(mf_value *fluid)
{
    mf_fluid_info info = {0};
    const mf_backend *backend = NULL;
    void *model = mf_backend_open(&(mf_catalogue){.backends = mf_backends}, fluid, &info, &backend);
    expect(model || !mf_is_valid(fluid));
    if (model)
        backend->close(model);
}

static void read_case(mf_value *root)
{
    static const mf_fluid_info fluid = {.n_components = 2,
                                        .components = {"H2O", "CO2"},
                                        .p_range = {1, 1e9},
                                        .T_range = {100, 1500}};
    mf_error error;
    mf_put(root, "mesh", mf_yaml_parse("box: {size: [100, 20], cells: [3, 2]}", "", 0, &error));
    mf_policy_read(mf_get_section(root, "equilibration"), false);
    mf_newton_options options = mf_newton_options_read(mf_get_section(root, "solver"), false);
    mf_model model;
    mf_schedule schedule;
    mf_model_read(&model, root, &fluid, (mf_means){0});
    mf_schedule_read(&schedule, mf_require(root, "time"), options.preset);
    if (mf_get(root, "fluid"))
        read_fluid(mf_find(root, "fluid"));
    if (mf_settings_validate(root, &error))
        expect(model.rock.porosity && mf_schedule_target(&schedule) > 0);
    mf_schedule_free(&schedule);
    mf_model_free(&model);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    mf_value *root = parse(data, size);
    if (!root)
        return 0;
    if (mf_find(root, "time"))
        read_case(root);
    else
        read_fluid(root);
    mf_error error;
    mf_settings_validate(root, &error);
    free(mf_yaml_text(root, &error));
    free(mf_encode(root, &size));
    mf_value_free(root);
    return 0;
}
