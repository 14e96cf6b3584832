/* Starts, watches and replaces a command's processes, and leaves nothing of them behind. While it
 * is open, the signals that would end this process are only noted. */
#ifndef MF_SUPERVISOR_H
#define MF_SUPERVISOR_H

#include <signal.h>
#include <stddef.h>

#include "orchestrator/processes/child_slot.h"
#include "orchestrator/processes/socket_folder.h"

/* What becomes of a replaceable child that dies or stays stopped. */
typedef enum { MF_REPLACE_WITHIN_BOUNDS, MF_REPLACE_FOREVER, MF_REPLACE_NEVER } mf_replacing;

typedef struct {
    void *context; /* ZeroMQ's; close its sockets before the supervisor */
    mf_socket_folder sockets, mpi_files;
    int signal;     /* the first that asked us to stop, or 0 */
    double timeout; /* s: a child that is stopped for longer is lost */
    mf_replacing replacing;
    bool outlives_its_reader; /* a closed pipe is no reason to stop */

    mf_child_slot *slots;
    size_t n_slots, capacity;
    mf_error loss; /* why restarting was given up; MF_OK until then */
    int requests_to_stop;
    int signal_descriptor;
    sigset_t former_mask;
} mf_supervisor;

/* Call it before any thread exists. Nothing needs closing after a failure. */
bool mf_supervisor_open(mf_supervisor *supervisor, double timeout, mf_error *error);
/* Ends the children that are left and removes the sockets. */
void mf_supervisor_close(mf_supervisor *supervisor);

bool mf_supervisor_start(mf_supervisor *supervisor, mf_launch launch, mf_error *error);

/* Waits up to `timeout` seconds for a signal, a change in a child's status, or a message on
 * `socket`, which may be NULL. Restarts children meanwhile. A message shows progress, so it resets
 * the counts of consecutive deaths. */
void mf_supervisor_wait(mf_supervisor *supervisor, void *socket, double timeout);
/* False, with MF_LOST, if the last wait found a child dead that will not be restarted. */
bool mf_supervisor_check(const mf_supervisor *supervisor, mf_error *error);
/* Whether a child has ended with the status for bad input, and so has said why. */
bool mf_supervisor_saw_refusal(const mf_supervisor *supervisor);
/* Says which signal came, as MF_FAILED. Returns false. */
bool mf_supervisor_interruption(const mf_supervisor *supervisor, mf_error *error);

/* Gives the children that run `program`, which have been told to finish, a moment to do so. */
void mf_supervisor_await(mf_supervisor *supervisor, const char *program);
/* Stops replacing, sends SIGTERM to the children that run `program`, and waits for them, up to
 * `timeout` seconds or until a further signal. */
void mf_supervisor_drain(mf_supervisor *supervisor, const char *program, double timeout);
/* Ends all children: by SIGTERM, and after a moment by SIGKILL. False, with MF_LOST, if one exits
 * with an error. */
bool mf_supervisor_stop(mf_supervisor *supervisor, mf_error *error);

#endif
