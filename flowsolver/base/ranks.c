#include "flowsolver/base/ranks.h"

#include <math.h>
#include <mpi.h>
#include <sched.h>
#include <string.h>
#include <time.h>

#include "protocol/base/clock.h"
#include "protocol/base/memory.h"
#include "protocol/wire/codec.h"

/* MPI waits by spinning. This spins only briefly, and then sleeps for a share of the time that it
 * has waited so far. */
static const double longest_spin = 5e-5, sleep_share = 0.05, longest_sleep = 2e-3; /* s, 1, s */

static bool is_running(void)
{
    int started = 0, finished = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&finished);
    return started && !finished;
}

int mf_rank(void)
{
    int rank = 0;
    if (is_running())
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int mf_rank_count(void)
{
    int count = 1;
    if (is_running())
        MPI_Comm_size(MPI_COMM_WORLD, &count);
    return count;
}

static void await(MPI_Request *request)
{
    double start = mf_now();
    for (int done = 0; MPI_Test(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done;) {
        double waited = mf_now() - start;
        struct timespec nap = {.tv_nsec = (long)(1e9 * fmin(sleep_share * waited, longest_sleep))};
        if (waited < longest_spin)
            sched_yield();
        else
            nanosleep(&nap, NULL);
    }
}

static const size_t most_bytes = 1U << 30; /* MPI counts in int */

static int next_piece(size_t left)
{
    return (int)(left < most_bytes ? left : most_bytes);
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it does not know that a test can complete. */
void *mf_ranks_gather(const void *bytes, size_t size)
{
    void *all = mf_alloc((size_t)mf_rank_count(), size);
    if (mf_rank_count() == 1)
        return memcpy(all, bytes, size);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallgather(bytes, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, MPI_COMM_WORLD, &request);
    await(&request);
    return all;
}

void mf_ranks_broadcast(void *bytes, size_t size, int root)
{
    for (size_t sent = 0; mf_rank_count() > 1 && sent < size; sent += most_bytes) {
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Ibcast((char *)bytes + sent, next_piece(size - sent), MPI_BYTE, root, MPI_COMM_WORLD,
                   &request);
        await(&request);
    }
}

void mf_ranks_overlay(void *bytes, size_t size)
{
    for (size_t sent = 0; mf_rank_count() > 1 && sent < size; sent += most_bytes) {
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Iallreduce(MPI_IN_PLACE, (char *)bytes + sent, next_piece(size - sent), MPI_BYTE,
                       MPI_BOR, MPI_COMM_WORLD, &request);
        await(&request);
    }
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static double sum_of(double a, double b)
{
    return a + b;
}

static double larger_of(double a, double b)
{
    return isnan(a) || a >= b ? a : b;
}

/* Reduces in rank order. MPI's reductions choose their own, which can change the rounding. */
static void reduce(double *values, size_t count, double (*combine)(double, double))
{
    size_t n_ranks = (size_t)mf_rank_count();
    if (n_ranks == 1 || count == 0)
        return;
    double *all = mf_ranks_gather(values, count * sizeof *values);
    memcpy(values, all, count * sizeof *values);
    for (size_t rank = 1; rank < n_ranks; rank++)
        for (size_t k = 0; k < count; k++)
            values[k] = combine(values[k], all[rank * count + k]);
    free(all);
}

void mf_ranks_sum(double *values, size_t count)
{
    reduce(values, count, sum_of);
}

void mf_ranks_max(double *values, size_t count)
{
    reduce(values, count, larger_of);
}

bool mf_ranks_any(bool flag)
{
    double value = flag;
    mf_ranks_max(&value, 1);
    return value > 0;
}

int mf_rank_of_largest(double value)
{
    double *all = mf_ranks_gather(&value, sizeof value);
    int best = 0;
    for (int rank = 1; rank < mf_rank_count() && !isnan(all[best]); rank++)
        if (!(all[rank] <= all[best]))
            best = rank;
    free(all);
    return best;
}

bool mf_ranks_agree(bool ok, mf_error *error)
{
    if (!mf_ranks_any(!ok))
        return true;
    mf_ranks_broadcast(error, sizeof *error, mf_rank_of_largest(ok ? -1 : (double)error->status));
    return false;
}

void mf_ranks_broadcast_tree(mf_value **tree, int root)
{
    if (mf_rank_count() == 1)
        return;
    bool sends = mf_rank() == root;
    size_t size = 0;
    void *bytes = sends && *tree ? mf_encode(*tree, &size) : NULL;
    mf_ranks_broadcast(&size, sizeof size, root);
    if (!sends)
        bytes = mf_alloc(size, 1);
    mf_ranks_broadcast(bytes, size, root);
    if (!sends) {
        mf_error unheeded;
        mf_value_free(*tree);
        *tree = size > 0 ? mf_decode(bytes, size, &unheeded) : NULL;
    }
    free(bytes);
}

void mf_ranks_sum_spinning(double *values, size_t count)
{
    if (mf_rank_count() > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

int32_t mf_ranks_sum_of_earlier(int32_t count)
{
    int32_t sum = count;
    if (mf_rank_count() > 1)
        MPI_Scan(&count, &sum, 1, MPI_INT32_T, MPI_SUM, MPI_COMM_WORLD);
    return sum - count;
}
