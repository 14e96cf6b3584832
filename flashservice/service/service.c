#include "flashservice/service/service.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>
#include <zmq.h>

#include "protocol/base/memory.h"

static mf_service_option *find_option(const char *word, mf_service_option *options, int count)
{
    size_t length = strcspn(word, "=");
    for (int i = 0; i < count; i++)
        if (strlen(options[i].name) == length && strncmp(word, options[i].name, length) == 0)
            return &options[i];
    return NULL;
}

static bool read_values(char **words, mf_service_option *options, int count, mf_error *error)
{
    for (; *words; words++) {
        mf_service_option *option = find_option(*words, options, count);
        if (!option)
            return mf_fail(error, MF_BAD_INPUT, "unknown option '%s'", *words);
        const char *equals = strchr(*words, '=');
        if (option->is_switch && equals)
            return mf_fail(error, MF_BAD_INPUT, "no value goes with %s", option->name);
        if (option->is_switch)
            option->value = "";
        else
            option->value = equals ? equals + 1 : *++words;
        if (!option->value)
            return mf_fail(error, MF_BAD_INPUT, "%s needs a value", option->name);
        const char **end = option->values;
        while (end && *end)
            end++;
        if (end)
            *end = option->value;
    }
    return options->value || mf_fail(error, MF_BAD_INPUT, "%s is missing", options->name);
}

bool mf_service_read_options(char **arguments, const char *usage, mf_service_option *options,
                             int count, mf_status *status)
{
    const char *first = arguments[1] ? arguments[1] : "";
    int name_length = (int)strcspn(usage, " ");
    mf_error error = {.status = MF_OK};
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0)
        printf("usage: %s\n", usage);
    else if (strcmp(first, "--version") == 0)
        printf("%.*s %s\n", name_length, usage, MF_VERSION);
    else if (read_values(arguments + 1, options, count, &error))
        return true;
    else
        fprintf(stderr, "%.*s: %s; see --help\n", name_length, usage, error.text);
    *status = error.status;
    return false;
}

/* What was ignored at the start, as under nohup, stays ignored. */
static void add_unless_ignored(sigset_t *set, int number)
{
    struct sigaction action;
    if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_IGN)
        sigaddset(set, number);
}

bool mf_service_open(mf_service *service, mf_error *error)
{
    mf_keep_freed_memory();
    signal(SIGPIPE, SIG_IGN); /* a closed standard error must not cut the clean-up short */
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGTERM);
    add_unless_ignored(&stops, SIGINT);
    add_unless_ignored(&stops, SIGHUP);
    sigprocmask(SIG_BLOCK, &stops, NULL);
    *service = (mf_service){.signals = signalfd(-1, &stops, SFD_CLOEXEC)};
    service->context = service->signals >= 0 ? zmq_ctx_new() : NULL;
    return service->context || mf_fail(error, MF_FAILED, "cannot start: %s", strerror(errno));
}

bool mf_service_wait(const mf_service *service, double seconds)
{
    zmq_pollitem_t items[] = {{.socket = service->socket, .events = ZMQ_POLLIN},
                              {.fd = service->signals, .events = ZMQ_POLLIN}};
    while (zmq_poll(items, MF_COUNT(items), (long)ceil(1e3 * fmax(seconds, 0))) < 0)
        if (errno != EINTR)
            return false;
    mf_error refusal; /* the caller keeps it */
    return !items[1].revents && (!service->caller || mf_caller_check(service->caller, &refusal));
}

void mf_service_close(mf_service *service)
{
    if (service->caller)
        mf_caller_close(service->caller);
    if (service->socket)
        zmq_close(service->socket);
    if (service->context)
        zmq_ctx_term(service->context);
    if (service->signals >= 0)
        close(service->signals);
}
