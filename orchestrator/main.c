#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "orchestrator/commands/commands.h"

/* Otherwise a socket or a file would take the number of a closed stream, and get its text. */
static void occupy_standard_streams(void)
{
    int descriptor = 0;
    do
        descriptor = open("/dev/null", O_RDONLY);
    while (descriptor >= 0 && descriptor <= STDERR_FILENO);
    if (descriptor >= 0)
        close(descriptor);
}

int main(int argc, char **argv)
{
    occupy_standard_streams();
    /* Such writes are to fail like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    mf_error error = {.status = MF_OK};
    bool ok = mf_execute(argv + (argc > 0), &error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        if (errno == EPIPE) /* the reader, such as head, has had enough */
            return MF_FAILED;
        ok = mf_fail(&error, MF_FAILED, "cannot write to standard output: %s", strerror(errno));
    }
    if (ok)
        return MF_OK;
    fprintf(stderr, "%s\n", error.text);
    return (int)error.status;
}
