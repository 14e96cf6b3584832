#ifndef MF_CLOCK_H
#define MF_CLOCK_H

/* Seconds on a clock that never goes back. */
double mf_now(void);

#endif
