#include "flashservice/backends/backend.h"
#include "flashservice/backends/if97/if97.h"
#include "flashservice/backends/michelsen/michelsen.h"
#include "flashservice/backends/persistent/persistent.h"
#include "flashservice/backends/plugin/plugin.h"
#include "flashservice/backends/table/table.h"

const mf_backend *const mf_backends[] = {&mf_persistent_backend, &mf_michelsen_backend,
                                         &mf_if97_backend,       &mf_table_backend,
                                         &mf_plugin_backend,     NULL};
