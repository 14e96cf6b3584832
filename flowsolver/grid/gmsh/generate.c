/* Meshing a .geo file with the gmsh program. Its mesh and its messages go to temporary files that
 * have no name, so nothing is left behind however this process ends. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "flowsolver/grid/gmsh/gmsh.h"
#include "protocol/base/memory.h"
#include "protocol/base/text.h"

enum { NOT_STARTED = 127 };

/* Errors only; every dimension that the geometry has; binary, which loses no digits. */
static const char *const fixed_words[] = {"gmsh",    "-v",    "1",    "-3",
                                          "-format", "msh41", "-bin", "-o"};

static char **command_line(const char *path, const mf_value *parameters, const char *output)
{
    size_t n_parameters = parameters ? parameters->count : 0, count = 0;
    char **words = (char **)mf_alloc(MF_COUNT(fixed_words) + 3 * n_parameters + 3, sizeof *words);
    for (size_t i = 0; i < MF_COUNT(fixed_words); i++)
        words[count++] = mf_copy_text(fixed_words[i]);
    words[count++] = mf_copy_text(output);
    for (size_t i = 0; i < n_parameters; i++) {
        words[count++] = mf_copy_text("-setnumber");
        words[count++] = mf_copy_text(parameters->items[i]->key);
        words[count++] = mf_format("%.17g", mf_value_number(parameters->items[i], 0));
    }
    /* Else gmsh would take the name for an option. */
    words[count] = mf_format("%s%s", *path == '-' ? "./" : "", path);
    return words;
}

/* Only system calls from here on, as other threads may have held locks at the fork. */
static _Noreturn void become_gmsh(char **words, int log, pid_t parent)
{
    /* posix_spawn cannot ask for this, and a stopped run would leave gmsh meshing. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    int nothing = open("/dev/null", O_RDONLY);
    if (getppid() == parent && nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 &&
        dup2(log, STDOUT_FILENO) >= 0 && dup2(log, STDERR_FILENO) >= 0)
        execvp("gmsh", words);
    _exit(NOT_STARTED);
}

/* Returns 0, with the program's wait status, or an errno. */
static int run(char **words, int log, int *status)
{
    pid_t parent = getpid(), child = fork();
    if (child == 0)
        become_gmsh(words, log, parent);
    int failure = child < 0 ? errno : 0;
    while (!failure && waitpid(child, status, 0) < 0)
        failure = errno == EINTR ? 0 : errno;
    return failure;
}

/* The first error is the cause of the others. */
static bool report_failure(const char *path, FILE *log, int status, mf_error *error)
{
    char line[512];
    bool readable = fseek(log, 0, SEEK_SET) == 0;
    while (readable && fgets(line, sizeof line, log)) {
        const char *label = strstr(line, "Error"), *cause = label ? strstr(label, ": ") : NULL;
        if (cause)
            return mf_fail(error, MF_BAD_INPUT, "%s: gmsh cannot mesh it: %.*s", path,
                           (int)strcspn(cause + 2, "\r\n\033"), cause + 2);
    }
    return mf_fail(error, MF_BAD_INPUT, "%s: gmsh cannot mesh it: it ended with %s %d", path,
                   WIFSIGNALED(status) ? "signal" : "status",
                   WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
}

static bool mesh_into(const char *output, const char *path, const mf_value *parameters, FILE *log,
                      mf_error *error)
{
    char **words = command_line(path, parameters, output);
    int status = 0, failure = run(words, fileno(log), &status);
    for (size_t i = 0; words[i]; i++)
        free(words[i]);
    free((void *)words);
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_STARTED)
        return mf_fail(
            error, MF_BAD_INPUT,
            "%s: meshing it needs the gmsh program, which cannot be started from the PATH; install "
            "it (apt install gmsh) or give a .msh file",
            path);
    if (failure)
        return mf_fail(error, MF_BAD_INPUT, "%s: cannot run gmsh: %s", path, strerror(failure));
    return status == 0 || report_failure(path, log, status, error);
}

bool mf_gmsh_generate(mf_raw_mesh *raw, const char *path, const mf_value *parameters,
                      mf_error *error)
{
    if (access(path, R_OK) != 0)
        return mf_fail(error, MF_BAD_INPUT, "%s: cannot read it: %s", path, strerror(errno));
    FILE *grid = tmpfile(), *log = grid ? tmpfile() : NULL;
    bool ok = log || mf_fail(error, MF_BAD_INPUT, "%s: cannot make a temporary file for gmsh: %s",
                             path, strerror(errno));
    if (ok) {
        char *output = mf_format("/dev/fd/%d", fileno(grid));
        ok = mesh_into(output, path, parameters, log, error) &&
             mf_gmsh_read(raw, path, output, error);
        free(output);
        fclose(log);
    }
    if (grid)
        fclose(grid);
    return ok;
}
