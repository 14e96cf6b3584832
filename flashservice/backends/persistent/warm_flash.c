/* The vectorised flash: iterates from the warm start, MF_LANES cells at a time, and writes the
 * result. Cells that need a stability test are queued until they fill a vector, and then tested
 * together. */
#include "flashservice/backends/persistent/result.h"
#include "flashservice/backends/persistent/root_stability.h"
#include "flashservice/backends/persistent/solvers.h"

mf_warm_flash mf_warm_flash_cells MF_KERNEL(mf_warm_flash);

typedef struct {
    mf_cells cells;
    mf_mask far;            /* |F| > 1 at the warm start */
    size_t place[MF_LANES]; /* in the batch */
    int count;
} test_queue;

static void copy_lane(mf_cells *to, int to_lane, const mf_cells *from, int lane,
                      const mf_mixture *mixture)
{
#define COPY(member) MF_LANE(to->member, to_lane) = MF_LANE(from->member, lane)
    COPY(target.p);
    COPY(target.h);
    COPY(target.hold_T);
    COPY(second_liquid);
    COPY(Y.T);
    for (int i = 0; i < mf_nc(mixture); i++)
        COPY(target.z[i]);
    for (int j = 0; j < mf_np(mixture); j++) {
        COPY(Y.y[j]);
        for (int i = 0; i < mf_nc(mixture); i++)
            COPY(Y.chi[j][i]);
    }
#undef COPY
}

static void test_queued(test_queue *queue, const mf_job *job)
{
    for (int lane = queue->count; lane < MF_LANES; lane++)
        copy_lane(&queue->cells, lane, &queue->cells, 0, job->mixture);
    mf_evaluate(&queue->cells, job->mixture);
    mf_differentiate(&queue->cells);
    mf_stability stability = mf_test_stability(&queue->cells, mf_flag(true), queue->far);
    mf_mask refused = mf_not(stability.stable) | stability.untracked;
    for (int lane = 0; lane < MF_LANES; lane++)
        if (lane < queue->count && MF_LANE(refused, lane))
            *mf_span_row(&(mf_span){job, queue->place[lane], 1}, MF_OUTCOME, MF_OUTCOME_STATUS) =
                MF_CELL_UNCONVERGED;
    queue->count = 0;
}

static void queue_for_test(test_queue *queue, const mf_span *span, const mf_cells *cells,
                           mf_mask needs_test, mf_mask far)
{
    for (int lane = 0; lane < MF_LANES; lane++) {
        if (lane >= span->count || !MF_LANE(needs_test, lane))
            continue;
        copy_lane(&queue->cells, queue->count, cells, lane, span->job->mixture);
        MF_LANE(queue->far, queue->count) = MF_LANE(far, lane);
        queue->place[queue->count++] = span->first + (size_t)lane;
        if (queue->count == MF_LANES)
            test_queued(queue, span->job);
    }
}

static void write_status(const mf_span *span, mf_mask solved)
{
    mf_write(span, MF_OUTCOME, MF_OUTCOME_STATUS,
             mf_select(solved, mf_splat(MF_CELL_OK), mf_splat(MF_CELL_UNCONVERGED)));
}

static void flash_span(const mf_span *span, test_queue *queue)
{
    const mf_job *job = span->job;
    mf_cell_request request;
    mf_cells cells;
    mf_read_cell_request(&request, &cells, span);
    if (!mf_any(request.warm)) {
        mf_write(span, MF_OUTCOME, MF_OUTCOME_ITERATIONS, mf_splat(0));
        write_status(span, mf_flag(false));
        return;
    }
    mf_evaluate_start(&cells, job->mixture);
    if (job->options.iteration_limit == 0) {
        if (mf_wants_derivatives(job->batch))
            mf_differentiate(&cells);
        write_status(span, request.warm & mf_write_result(span, &cells, request.s));
        return;
    }
    mf_mask far = cells.norm > 1;
    mf_mask solved = mf_iterate(&cells, &job->options, request.warm);
    mf_differentiate(&cells);
    solved &= mf_is_labelled_correctly(&cells) & mf_write_result(span, &cells, NULL);
    write_status(span, solved);
    mf_mask needs_test = solved & (far | mf_not(mf_can_skip_stability_test(&cells)));
    if (mf_any(needs_test))
        queue_for_test(queue, span, &cells, needs_test, far);
}

void mf_warm_flash_cells(const mf_job *job, size_t first, size_t count)
{
    test_queue queue;
    queue.count = 0;
    queue.far = mf_flag(false);
    for (size_t done = 0; done < count; done += MF_LANES) {
        int lanes = count - done < MF_LANES ? (int)(count - done) : MF_LANES;
        flash_span(&(mf_span){job, first + done, lanes}, &queue);
    }
    if (queue.count > 0)
        test_queued(&queue, job);
}
