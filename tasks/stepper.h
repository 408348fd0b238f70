/* Steps of a three-term recurrence in A, in the filter's precision. The Chebyshev filter, Lanczos
 * and low-precision products with A are all built from these. */
#ifndef SC_STEPPER_H
#define SC_STEPPER_H

#include "tasks/survey.h"

/* What the solver iterates on: survey.scale times the matrix. */
typedef struct sc_operator {
    sc_matrix *matrix;
    sc_survey survey;
    sc_packed packed; /* empty in full precision */
} sc_operator;

typedef struct sc_stepper {
    const sc_operator *a;
    double centre;
    sc_block terms[2];   /* a term's successor replaces its predecessor */
    sc_block rounded[2]; /* the terms in bf16, made once for a whole column of tiles */
    sc_block product, forcing, shift;
} sc_stepper;

sc_stepper sc_stepper_create(sc_pool *pool, const sc_layout *layout, starchef_type type,
                             int64_t columns);

/* Sets the stepper up for A - centre I and this many columns. The graph must be idle. */
void sc_stepper_begin(sc_stepper *stepper, const sc_operator *a, double centre, int64_t columns);
/* The real type of the terms. */
starchef_type sc_stepper_real_type(const sc_stepper *stepper);

/* Between working precision and a span of terms or forcing, as SC_OP_LOAD and SC_OP_UNLOAD.
 * Arrays of factors must last until the graph is done. */
void sc_stepper_load(const sc_stepper *stepper, sc_span from, sc_factors gain, sc_span to);
void sc_stepper_unload(const sc_stepper *stepper, sc_span from, sc_factors gain, sc_factors keep,
                       sc_span to);

/* next = alpha ((A - centre I) term + forcing diag(weights)) - beta next on some columns, where
 * term is terms[current]. weights may be NULL. */
void sc_stepper_advance(const sc_stepper *stepper, int current, int64_t first, int64_t count,
                        double alpha, double beta, const sc_window *weights);

/* to = (A - centre I) from + keep to. */
void sc_stepper_apply(const sc_stepper *stepper, sc_span from, double keep, sc_span to);

#endif
