/* The scalar state of the iteration, and the policy that acts on it. The policy is pure: it knows
 * nothing of tiles or tasks. All values are of the scaled operator, whose lowest end is wanted.
 *
 * The columns are, in order: the locked pairs, the other wanted pairs up to nev, the guards, and
 * last the probe, a random vector that is filtered with the rest but kept out of Rayleigh-Ritz. */
#ifndef SC_SEARCH_H
#define SC_SEARCH_H

#include "codelets/scalar.h"

enum { SC_DEFAULT_MAX_DEGREE = 1000, SC_FIRST_DEGREE = 20 };

typedef enum sc_stage {
    SC_RANDOM,      /* nothing is known of the vectors: filter them as they are */
    SC_UNPROJECTED, /* they may be good: start with Rayleigh-Ritz */
    SC_RITZ         /* they are Ritz vectors, with residuals */
} sc_stage;

typedef struct sc_spectrum {
    double lowest, cut, upper; /* estimates of the first, width-th and last eigenvalue */
    double norm;
} sc_spectrum;

/* What the next iteration does, besides its degrees. */
typedef struct sc_plan {
    double cut, upper, reference;
    int smallest_degree, largest_degree; /* of the first active column, and of the probe */
    int64_t first, deflated;
    int deflation_period;
    bool from_ritz_pairs;
    bool rough;      /* Rayleigh-Ritz may multiply in single precision */
    int64_t resting; /* guards before the probe whose product with A is reused */
    double log_condition;
    starchef_qr qr;
} sc_plan;

typedef enum sc_verdict {
    SC_GO_ON,
    SC_RAISE_PRECISION,
    SC_RAISE_BOUND, /* upper was not a bound; then as SC_RESEED */
    SC_RESEED,      /* keep `kept` columns, and fill up to `next_width` with random ones */
    SC_DONE,        /* the wanted pairs meet the target, and none is missing */
    SC_STALLED
} sc_verdict;

typedef struct sc_search {
    /* The problem and the caller's wishes. */
    starchef_type type;
    int64_t n, nev, max_width;
    double tolerance, off_diagonal;
    int first_degree, max_degree; /* first_degree 0: chosen */
    bool optimize_degrees, precision_forced;
    starchef_qr forced_qr;

    int64_t width, locked;
    sc_stage stage;
    starchef_precision precision;
    int group; /* columns that should leave the filter together */
    sc_spectrum spectrum;
    bool cut_is_from_guards; /* not from Lanczos or the caller */
    bool guards_are_fresh;   /* so spectrum.cut is a better estimate than their Ritz values */
    double target;           /* the tolerance, or the rounding level if that is above it */
    sc_plan plan;

    /* Progress. */
    bool met_prediction;
    int shortfalls, idle, misses, longest_filter;
    int64_t most_locked;
    double best_distance, best_probe_distance;
    double amplification, assurance; /* logarithms; see probe.c */
    sc_verdict verdict;
    int64_t kept, next_width;
    double seen_upper;

    /* Everything above is plain data that ranks share as bytes. These have max_width entries. */
    double *values, *residuals, *couplings, *earlier_residuals;
    int *degrees;
    double probe_growth;
} sc_search;

static inline bool sc_has_probe(const sc_search *s)
{
    return s->width < s->n;
}

static inline int64_t sc_last_guard(const sc_search *s)
{
    return s->width - 1 - sc_has_probe(s);
}

/* Its residual is small against its distance from the wanted pairs. */
static inline bool sc_guard_has_settled(const sc_search *s, int64_t guard)
{
    return s->residuals[guard] <= 0.2 * (s->values[guard] - s->values[s->nev - 1]);
}

static inline double sc_rounding_level(const sc_search *s)
{
    return sc_epsilon(s->type) * s->spectrum.norm;
}

/* condition.c */
/* log rho(x), the growth per degree of Chebyshev polynomials on [cut, upper] at an x below it. */
double sc_log_ratio(double x, double cut, double upper);
/* log T_degree at such an x. */
double sc_log_gain(double x, int degree, double cut, double upper);
/* The paper's estimate, rho(first_active)^first_degree rho(lowest)^(last_degree - first_degree). */
double sc_log_condition(double lowest, double first_active, int first_degree, int last_degree,
                        double cut, double upper);
starchef_qr sc_choose_qr(starchef_type type, double log_condition);

/* degrees.c */
void sc_plan_iteration(sc_search *s);
/* The relative error of one product in the filter's precision. */
double sc_product_noise(const sc_search *s);
/* The log of the residual gain that the filter's precision allows a pair in one iteration. */
double sc_log_gain_limit(const sc_search *s, double value, double cut, double upper);

/* projection.c */
/* Completes a plan that has its degrees. */
void sc_plan_projection(sc_search *s, bool after_rough);
/* How far the residuals of a rough Rayleigh-Ritz step can lead. */
double sc_rough_level(const sc_search *s);

/* interval.c: the damped interval's lower end, from the Ritz values. */
double sc_choose_cut(const sc_search *s);

/* probe.c */
typedef enum sc_probe_finding { SC_UNDECIDED, SC_NOTHING_MISSED, SC_MISSED } sc_probe_finding;
void sc_probe_account(sc_search *s);
sc_probe_finding sc_probe_finding_of(const sc_search *s);
/* The log of the gain that the guards still need, and that they or the probe do. */
double sc_guard_debt(const sc_search *s);
double sc_probe_debt(const sc_search *s);

/* progress.c: locks pairs and sets the verdict, after an iteration. */
void sc_judge(sc_search *s);
/* After the vectors have been replaced as the verdict asked. */
void sc_note_reseed(sc_search *s);

/* cost.c: in products of A with one vector in working precision. */
int64_t sc_default_nex(int64_t n, int64_t nev);
double sc_direct_cost(int64_t n, int64_t nev);
bool sc_direct_looks_cheaper(int64_t n, int64_t nev, int64_t width, bool warm);
double sc_iteration_cost(const sc_search *s); /* of the plan */
double sc_remaining_cost(const sc_search *s);
/* Whether a solve that has cost this much should end, as it would take far too long. */
bool sc_is_hopeless(const sc_search *s, double spent);
/* What one more degree gains the slowest wanted pair, as a factor. */
double sc_convergence_ratio(const sc_search *s);

#endif
