#include "orchestrator/commands/keygen.h"

#include <stdlib.h>
#include <string.h>

#include "protocol/base/text.h"
#include "protocol/wire/key_file.h"

static void explain(const char *secret, const char *public)
{
    fprintf(stderr,
            "Wrote %s, which is secret, and %s, which is to be handed out.\n"
            "For a pool, give %s to everybody who is to connect, and start it with\n"
            "  mofette pool --bind ENDPOINT --key %s --allow FOLDER\n"
            "For a worker or a run, have %s put into the pool's FOLDER, and add\n"
            "  --key %s --pool-key POOL.pub\n",
            secret, public, public, secret, public, secret);
}

bool mf_command_keygen(const mf_arguments *arguments, mf_error *error)
{
    const char *path = arguments->operands[0] ? arguments->operands[0] : "mofette";
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    if (!*name)
        return mf_fail(error, MF_BAD_INPUT, "mofette keygen: expected a name, as in '%smofette'",
                       path);
    char *secret = mf_format("%s.key", path), *public = mf_format("%s.pub", path);
    bool ok = mf_key_pair_create(secret, public, name, error);
    if (ok)
        explain(secret, public);
    free(secret);
    free(public);
    return ok;
}
