#include "orchestrator/plot/plot.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "orchestrator/processes/installation.h"
#include "protocol/base/memory.h"

enum { CANNOT_EXECUTE = 127, LEADING_WORDS = 6 };

/* Both scripts get our package's folder, and put it first on Python's module path. */
static const char probe[] =
    "import sys, importlib.util as u; sys.path.insert(0, sys.argv[1]); "
    "sys.exit(not all(map(u.find_spec, 'mofette matplotlib numpy h5py zmq msgpack'.split())))";
static const char draw[] = "import sys, runpy; sys.path.insert(0, sys.argv.pop(1)); "
                           "runpy.run_module('mofette.plot', run_name='__main__')";

static _Noreturn void become(const char *const *words, int messages)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dup2(messages, STDERR_FILENO);
    execvp(words[0], (char *const *)words);
    _exit(CANNOT_EXECUTE);
}

/* The exit status, or -1. Standard error goes to the descriptor `messages`. */
static int run_python(const char *python, const char *program, char *const *extra_words,
                      const char *folder, int messages)
{
    size_t count = 0;
    while (extra_words && extra_words[count])
        count++;
    char *packages = mf_resource_path(MF_PYTHON_PACKAGES);
    /* -P keeps files in the working folder from standing in for modules. */
    const char *leading[LEADING_WORDS] = {python, "-B", "-P", "-c", program, packages};
    const char **words = mf_alloc(LEADING_WORDS + count + 3, sizeof *words);
    memcpy(words, leading, sizeof leading);
    for (size_t i = 0; i < count; i++)
        words[LEADING_WORDS + i] = extra_words[i];
    words[LEADING_WORDS + count] = "--";
    words[LEADING_WORDS + count + 1] = folder;
    fflush(stdout);
    pid_t pid = fork();
    if (pid == 0)
        become(words, messages);
    free(words);
    free(packages);
    int how = 0;
    while (pid > 0 && waitpid(pid, &how, 0) < 0)
        if (errno != EINTR)
            return -1;
    return pid > 0 && WIFEXITED(how) ? WEXITSTATUS(how) : -1;
}

static const char *find_python(mf_error *error)
{
    const char *chosen = getenv("MOFETTE_PYTHON"), *found = NULL;
    const char *usual[] = {"python3", "/usr/bin/python3", NULL}, *only[] = {chosen, NULL};
    bool is_chosen = chosen && *chosen;
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    for (const char **python = is_chosen ? only : usual; *python && !found; python++)
        if (run_python(*python, probe, NULL, NULL, nowhere) == 0)
            found = *python;
    if (nowhere >= 0)
        close(nowhere);
    if (!found)
        mf_error_set(error, MF_FAILED,
                     "cannot plot: %s is not Python 3.11 or later with mofette, matplotlib, NumPy, "
                     "h5py, pyzmq and msgpack; install them (python3-matplotlib, python3-h5py, "
                     "python3-zmq and python3-msgpack, as './quickstart build' does), or name a "
                     "Python that has them in MOFETTE_PYTHON",
                     is_chosen ? chosen : "there");
    return found;
}

/* Python's standard error becomes the error's text if it failed, and is printed otherwise. */
static bool conclude(int status, FILE *messages, mf_error *error)
{
    char text[sizeof error->text] = "";
    size_t length = fseek(messages, 0, SEEK_SET) ? 0 : fread(text, 1, sizeof text - 1, messages);
    if (status == 0) {
        fputs(text, stderr);
        return true;
    }
    if (length > 0 && text[length - 1] == '\n')
        text[length - 1] = '\0';
    return mf_fail(error, status == MF_BAD_INPUT ? MF_BAD_INPUT : MF_FAILED, "%s",
                   *text ? text : "cannot plot: Python ended unexpectedly");
}

bool mf_plot(const char *folder, char *const *extra_words, mf_error *error)
{
    const char *python = find_python(error);
    if (!python)
        return false;
    FILE *messages = tmpfile();
    if (!messages)
        return mf_fail(error, MF_FAILED, "cannot plot: no temporary file: %s", strerror(errno));
    int status = run_python(python, draw, extra_words, folder, fileno(messages));
    bool ok = conclude(status, messages, error);
    fclose(messages);
    return ok;
}
