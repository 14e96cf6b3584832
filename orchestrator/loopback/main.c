/* mofette-loopback.so, which `mofette` preloads into a local mpiexec. Open MPI listens for other
 * hosts on every address, even if there are none and whatever interfaces it is told to use. Here
 * "every address" becomes the loopback's. */
#define _DEFAULT_SOURCE /* for syscall */
#include <netinet/in.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Removes this library, the first entry, from LD_PRELOAD, so that the ranks do not load it. */
__attribute__((constructor)) static void leave_the_environment(void)
{
    const char *list = getenv("LD_PRELOAD"), *others = list ? strchr(list, ':') : NULL;
    if (others)
        setenv("LD_PRELOAD", others + 1, 1);
}

static void hang_up_once(int number)
{
    signal(number, SIG_IGN);
    kill(getpid(), SIGHUP);
}

/* Turns the parent's death into exactly one SIGHUP. Linux sends that signal once for each of the
 * parent's threads, and at a second SIGHUP mpiexec quits without removing its files. */
__attribute__((constructor)) static void end_in_order_with_the_parent(void)
{
    signal(SIGRTMIN, hang_up_once);
    prctl(PR_SET_PDEATHSIG, SIGRTMIN);
}

int bind(int fd, const struct sockaddr *addr, socklen_t len)
{
    union {
        struct sockaddr any;
        struct sockaddr_in v4;
        struct sockaddr_in6 v6;
    } own = {0};
    if (!addr || len > sizeof own)
        return (int)syscall(SYS_bind, fd, addr, len);
    memcpy(&own, addr, len);
    if (own.any.sa_family == AF_INET && own.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        own.v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    if (own.any.sa_family == AF_INET6 && IN6_IS_ADDR_UNSPECIFIED(&own.v6.sin6_addr))
        own.v6.sin6_addr = in6addr_loopback;
    return (int)syscall(SYS_bind, fd, &own, len);
}
