/* Judges repeated timings of the same work on a machine that may be noisy. Both functions sort the
 * times that they are given. */
#ifndef SC_TIMINGS_H
#define SC_TIMINGS_H

#include <stdbool.h>

/* The mean of the faster half: noise only adds time. */
double sc_typical_seconds(double *seconds, int count);

/* True if most of the challenger's runs beat the holder's fastest by 3%. The best of several
 * challengers often has the better typical time by luck alone. */
bool sc_is_clearly_faster(double *challenger, double *holder, int count);

#endif
