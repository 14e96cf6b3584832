/* A worker's heartbeat, which is its "join" sent again and again.
 *
 * The thread that computes also serves the socket, so that a batch crosses no thread. It lends the
 * socket to the heartbeat thread for as long as it computes. */
#ifndef MF_HEART_H
#define MF_HEART_H

#include <pthread.h>

#include "protocol/wire/message.h"

/* Must not be moved or copied. */
typedef struct {
    void *socket;
    mf_message join;
    _Atomic double interval; /* s */
    double last_beat;
    pthread_mutex_t lock; /* of all the above */
    pthread_t thread;
    int stop[2]; /* a pipe that is written to, to end the thread */
} mf_heart;

/* Takes over the contents of `join`. The calling thread has the socket. Stop only after success. */
bool mf_heart_start(mf_heart *heart, void *socket, mf_message *join, mf_error *error);
void mf_heart_stop(mf_heart *heart);

/* Sends a heartbeat if one is due, and returns the seconds until the next. */
double mf_heart_beat(mf_heart *heart);
void mf_heart_lend_socket(mf_heart *heart);
void mf_heart_reclaim_socket(mf_heart *heart);

#endif
