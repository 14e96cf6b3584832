/* The fast path: iterates from the warm start, a vector of cells at a time, and writes the answer.
 * Cells that are not plainly stable wait until they fill a vector, and are then searched together.
 */
#include "flashservice/backends/persistent/answer.h"
#include "flashservice/backends/persistent/solvers.h"
#include "flashservice/backends/persistent/verdict.h"

mf_sweep mf_sweep_cells MF_KERNEL(mf_sweep);

typedef struct {
    mf_cells cells;
    mf_mask far;            /* its start says little about its answer */
    size_t place[MF_LANES]; /* in the batch */
    int count;
} waiting_room;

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

static void search_waiting(waiting_room *room, const mf_job *job)
{
    for (int lane = room->count; lane < MF_LANES; lane++)
        copy_lane(&room->cells, lane, &room->cells, 0, job->mixture);
    mf_evaluate(&room->cells, job->mixture);
    mf_differentiate(&room->cells);
    mf_verdict verdict = mf_judge(&room->cells, mf_flag(true), room->far);
    mf_mask refused = mf_not(verdict.stable) | verdict.blind;
    for (int lane = 0; lane < MF_LANES; lane++)
        if (lane < room->count && MF_LANE(refused, lane))
            *mf_span_row(&(mf_span){job, room->place[lane], 1}, MF_OUTCOME, MF_OUTCOME_STATUS) =
                MF_CELL_UNCONVERGED;
    room->count = 0;
}

static void wait_for_search(waiting_room *room, const mf_span *span, const mf_cells *cells,
                            mf_mask doubtful, mf_mask far)
{
    for (int lane = 0; lane < MF_LANES; lane++) {
        if (lane >= span->count || !MF_LANE(doubtful, lane))
            continue;
        copy_lane(&room->cells, room->count, cells, lane, span->job->mixture);
        MF_LANE(room->far, room->count) = MF_LANE(far, lane);
        room->place[room->count++] = span->first + (size_t)lane;
        if (room->count == MF_LANES)
            search_waiting(room, span->job);
    }
}

static void write_status(const mf_span *span, mf_mask answered)
{
    mf_write(span, MF_OUTCOME, MF_OUTCOME_STATUS,
             mf_select(answered, mf_splat(MF_CELL_OK), mf_splat(MF_CELL_UNCONVERGED)));
}

static void sweep_span(const mf_span *span, waiting_room *room)
{
    const mf_job *job = span->job;
    mf_question question;
    mf_cells cells;
    mf_read_question(&question, &cells, span);
    if (!mf_any(question.warm)) {
        mf_write(span, MF_OUTCOME, MF_OUTCOME_ITERATIONS, mf_splat(0));
        write_status(span, mf_flag(false));
        return;
    }
    mf_evaluate_start(&cells, job->mixture);
    if (job->options.iteration_limit == 0) {
        if (mf_wants_derivatives(job->batch))
            mf_differentiate(&cells);
        write_status(span, question.warm & mf_write_answer(span, &cells, question.s));
        return;
    }
    mf_mask far = cells.norm > 1;
    mf_mask solved = mf_iterate(&cells, &job->options, question.warm);
    mf_differentiate(&cells);
    solved &= mf_is_named_rightly(&cells) & mf_write_answer(span, &cells, NULL);
    write_status(span, solved);
    mf_mask doubtful = solved & (far | mf_not(mf_is_plainly_stable(&cells)));
    if (mf_any(doubtful))
        wait_for_search(room, span, &cells, doubtful, far);
}

void mf_sweep_cells(const mf_job *job, size_t first, size_t count)
{
    waiting_room room;
    room.count = 0;
    room.far = mf_flag(false);
    for (size_t done = 0; done < count; done += MF_LANES) {
        int lanes = count - done < MF_LANES ? (int)(count - done) : MF_LANES;
        sweep_span(&(mf_span){job, first + done, lanes}, &room);
    }
    if (room.count > 0)
        search_waiting(&room, job);
}
