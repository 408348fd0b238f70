/* What stands behind the public handle. */
#ifndef SC_SOLVER_H
#define SC_SOLVER_H

#include <fenv.h>

#include "driver/search.h"
#include "tasks/exchange.h"

enum {
    SC_INT_OPTIONS = STARCHEF_EXACT_COND + 1,
    SC_REAL_OPTIONS = STARCHEF_SPECTRUM_MAX + 1,
    SC_RESULTS = STARCHEF_BYTES_SENT + 1,
    SC_RECORDS = STARCHEF_FILTER_BYTES + 1
};

typedef struct sc_history_entry {
    double field[SC_RECORDS];
} sc_history_entry;

/* The last Lanczos estimates, and the matrix they were of, as far as its survey tells. */
typedef struct sc_known_spectrum {
    sc_spectrum spectrum;
    double scale, diagonal_mean, diagonal_spread, off_diagonal;
    int reuses_left;
} sc_known_spectrum;

struct starchef_solver {
    starchef_type type;
    int64_t ints[SC_INT_OPTIONS];
    double reals[SC_REAL_OPTIONS];
    starchef_callback callback;
    void *callback_context;
    sc_user_vectors guess;
    int64_t guess_order;
    sc_error error;

    sc_world world;
    sc_distribution distribution;
    fenv_t host_floats; /* the policy uses Inf and NaN, on which the host may trap */
    sc_graph graph;

    /* Kept along a sequence, for as long as the layout lasts. */
    sc_layout layout;
    int64_t tile_option;
    double distribution_digest;
    sc_matrix factor, reduced; /* of a generalized problem */
    double overlap_root_norm;  /* a bound on sqrt |S|; 0 without an overlap matrix */
    sc_operator op;
    sc_subspace space;
    int64_t warm_columns; /* of space, that may start the next solve */
    sc_known_spectrum known;
    bool outgrew_bf16;

    /* The current or last solve. */
    sc_pool arrays;
    sc_search search;
    uint64_t draws; /* of random blocks so far */
    int64_t *order; /* columns, from the wanted end inwards, and then as the caller gets them */
    double unit;    /* turns the search's residuals into the caller's */
    double started, results[SC_RESULTS];
    sc_history_entry *history;
    int64_t history_room;

    bool in_callback, holds_runtime, overlap_refused;
    bool warm_largest; /* the end of the spectrum that the warm columns are from */
    bool has_pairs, has_vectors;
};

/* Starts an entry point by clearing the last status. False for a NULL solver, and for one that is
 * in its callback. */
static inline bool sc_enter(starchef_solver *solver)
{
    if (!solver || solver->in_callback)
        return false;
    solver->error.status = STARCHEF_OK;
    solver->error.message[0] = '\0';
    return true;
}

/* session.c. Every entry point that runs tasks lies between begin and end, all collective. */
/* Agrees on any error so far, checks that all ranks passed the same `digest`, and wakes StarPU. */
starchef_status sc_session_begin(starchef_solver *solver, uint64_t digest);
/* Only after a good begin. Returns the solver's status. */
starchef_status sc_session_end(starchef_solver *solver);
/* Makes the layout for order n, dropping all that was kept for another. */
starchef_status sc_session_layout(starchef_solver *solver, int64_t n);
void sc_session_close(starchef_solver *solver);

/* arguments.c. These only set the solver's error. */
void sc_check_matrix(starchef_solver *solver, const char *name, int64_t n, const void *a,
                     int64_t ld);
void sc_check_vectors(starchef_solver *solver, const char *name, int64_t n,
                      sc_user_vectors vectors);
uint64_t sc_options_digest(const starchef_solver *solver);

/* bounds.c */
/* Fills the search's spectrum, and with it the tolerance: from the caller's values, the last
 * solve's, or Lanczos. */
starchef_status sc_find_bounds(starchef_solver *solver, bool warm);
starchef_status sc_raise_bounds(starchef_solver *solver, int times_raised);
/* After a rise in precision, takes the old one's rounding errors out of the upper bound. */
starchef_status sc_tighten_bound(starchef_solver *solver);
starchef_status sc_find_norm(starchef_solver *solver);

/* start.c */
/* Makes the subspace and its start vectors. */
starchef_status sc_start_vectors(starchef_solver *solver, bool warm);
/* Acts on the search's `kept` and `next_width`. */
starchef_status sc_reseed(starchef_solver *solver);
uint64_t sc_next_seed(starchef_solver *solver);

/* iterate.c */
typedef enum sc_ending {
    SC_ENDED_DONE,
    SC_ENDED_STALLED,
    SC_ENDED_TOO_SLOW,
    SC_ENDED_AT_LIMIT,
    SC_ENDED_BY_CALLBACK,
    SC_ENDED_FOR_DIRECT
} sc_ending;
starchef_status sc_iterate(starchef_solver *solver, bool may_go_direct, sc_ending *ending);
/* Surveys the operator, and packs it at the search's precision or the next that fits. */
starchef_status sc_prepare_operator(starchef_solver *solver);
/* Gives every rank the first one's decisions. Their inputs are the same, but not always libm. */
void sc_share_search(starchef_solver *solver);

/* iteration.c: one graph. `overflowed` says that the filter left vectors that are not finite. */
starchef_status sc_run_iteration(starchef_solver *solver, sc_history_entry *entry,
                                 bool *overflowed);

/* conclusion.c: sets the status and message of a solve that has delivered its pairs. */
void sc_conclude(starchef_solver *solver, sc_ending ending);

/* results.c */
starchef_status sc_record_iteration(starchef_solver *solver, sc_history_entry entry);
void sc_sort_pairs(starchef_solver *solver);
/* Collective. `order` picks the columns. */
starchef_status sc_deliver_vectors(starchef_solver *solver, const int64_t *order,
                                   sc_user_vectors to);

#endif
