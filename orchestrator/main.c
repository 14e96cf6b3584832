#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "orchestrator/commands/commands.h"

/* If a standard stream is closed, a socket or file would get its descriptor and with it the
 * output. */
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
    /* These writes should return an error instead of ending the process. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    mf_error error = {.status = MF_OK};
    bool ok = mf_execute(argv + (argc > 0), &error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        if (errno == EPIPE) /* the reader, such as head, has closed the pipe */
            return MF_FAILED;
        ok = mf_fail(&error, MF_FAILED, "cannot write to standard output: %s", strerror(errno));
    }
    if (ok)
        return MF_OK;
    fprintf(stderr, "%s\n", error.text);
    return (int)error.status;
}
