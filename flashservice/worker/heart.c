#include "flashservice/worker/heart.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "protocol/base/clock.h"

static const double FIRST_INTERVAL = 0.1; /* s, until the broker has named one */

double mf_heart_beat(mf_heart *heart)
{
    double now = mf_now(), interval = heart->interval;
    if (now - heart->last_beat >= interval) {
        mf_error unsent; /* only when many beats already await a broker */
        mf_message_send(heart->socket, NULL, &heart->join, &unsent);
        heart->last_beat = now;
    }
    return heart->last_beat + interval - now;
}

static void *keep_beating(void *argument)
{
    mf_heart *heart = argument;
    struct pollfd stop = {.fd = heart->stop[0], .events = POLLIN};
    while (poll(&stop, 1, (int)ceil(1e3 * heart->interval / 4)) <= 0)
        if (pthread_mutex_trylock(&heart->lock) == 0) {
            mf_heart_beat(heart);
            pthread_mutex_unlock(&heart->lock);
        }
    return NULL;
}

static void release(mf_heart *heart)
{
    close(heart->stop[0]);
    pthread_mutex_unlock(&heart->lock);
    pthread_mutex_destroy(&heart->lock);
    mf_message_clear(&heart->join);
}

bool mf_heart_start(mf_heart *heart, void *socket, mf_message *join, mf_error *error)
{
    *heart = (mf_heart){
        .socket = socket, .interval = FIRST_INTERVAL, .last_beat = -INFINITY, .stop = {-1, -1}};
    mf_message_move(&heart->join, join);
    pthread_mutex_init(&heart->lock, NULL);
    pthread_mutex_lock(&heart->lock);
    int fault =
        pipe(heart->stop) ? errno : pthread_create(&heart->thread, NULL, keep_beating, heart);
    if (!fault)
        return true;
    close(heart->stop[1]);
    release(heart);
    return mf_fail(error, MF_FAILED, "cannot start the heartbeat: %s", strerror(fault));
}

void mf_heart_stop(mf_heart *heart)
{
    while (write(heart->stop[1], "", 1) < 0 && errno == EINTR)
        continue;
    pthread_join(heart->thread, NULL);
    close(heart->stop[1]);
    release(heart);
}

void mf_heart_lend_socket(mf_heart *heart)
{
    pthread_mutex_unlock(&heart->lock);
}

void mf_heart_reclaim_socket(mf_heart *heart)
{
    pthread_mutex_lock(&heart->lock);
}
