/* A rate over the last few seconds: the sum of a_i exp(-(t - t_i) / tau) / tau. */
#ifndef MF_METER_H
#define MF_METER_H

#include <math.h>
#include <stdint.h>

#define MF_METER_SECONDS 2.0 /* tau */

/* A zeroed meter has a rate of 0. */
typedef struct {
    double rate, time;
} mf_meter;

static inline double mf_meter_read(const mf_meter *meter, double now)
{
    return meter->rate * exp((meter->time - now) / MF_METER_SECONDS);
}

static inline void mf_meter_add(mf_meter *meter, double amount, double now)
{
    *meter = (mf_meter){mf_meter_read(meter, now) + amount / MF_METER_SECONDS, now};
}

/* Batches that have been answered. */
typedef struct {
    int64_t batches, cells;
    mf_meter rate; /* of cells */
} mf_work;

static inline void mf_work_add(mf_work *work, int64_t cells, double now)
{
    work->batches++;
    work->cells += cells;
    mf_meter_add(&work->rate, (double)cells, now);
}

#endif
