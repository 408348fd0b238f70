/* What the filter and the direct solver cost, in working-precision products of A with a vector.
 * The constants are fitted to the benchmark; docs/method.md gives their meaning. */
#include <math.h>

#include "driver/search.h"

/* A product reads all of A however few its columns: as much time as this many more. */
static const double READING_A = 12;

int64_t sc_default_nex(int64_t n, int64_t nev)
{
    return sc_max(nev / 4, sc_max(4, sc_min(24, n / 16)));
}

double sc_direct_cost(int64_t n, int64_t nev)
{
    return 3.0 * (double)n + 4.0 * (double)nev;
}

bool sc_direct_looks_cheaper(int64_t n, int64_t nev, int64_t width, bool warm)
{
    const double usual_cost_per_column = warm ? 18 : 30;
    return usual_cost_per_column * (double)width > sc_direct_cost(n, nev);
}

static double cost_per_degree(const sc_search *s)
{
    double three_products = sc_is_complex(s->type) ? 0.75 : 1;
    double against_fp32 = sc_is_double(s->type) ? 0.45 : 0.9;
    return s->precision == STARCHEF_PRECISION_FULL
               ? 1
               : three_products * against_fp32 / (s->precision == STARCHEF_PRECISION_BF16 ? 2 : 1);
}

static double log_ratio(const sc_search *s, int64_t column, double cut)
{
    return sc_log_ratio(s->values[column], cut, fmax(s->spectrum.upper, cut));
}

/* `degrees` is summed over the columns, and `degree` is the largest. */
static double cost_of(const sc_search *s, double degrees, double degree, double iterations)
{
    double columns = (double)(s->width - s->locked);
    double per_iteration = columns * (1 + 8.0 * (double)s->width / (double)s->n);
    return cost_per_degree(s) * (degrees + READING_A * degree) + iterations * per_iteration;
}

double sc_iteration_cost(const sc_search *s)
{
    double degrees = 0;
    for (int64_t k = s->locked; k < s->width; k++)
        degrees += s->degrees[k];
    return cost_of(s, degrees, s->plan.largest_degree, 1);
}

static double cost_to_converge(const sc_search *s, double cut)
{
    double degree = 0, degrees = 0;
    for (int64_t k = s->locked; k < s->width; k++) {
        if (k < s->nev && s->residuals[k] > s->target)
            degree = fmax(degree, log(2 * s->residuals[k] / s->target) / log_ratio(s, k, cut));
        degrees += k < s->nev ? degree : degree / 3; /* guards mostly rest */
    }
    return cost_of(s, degrees, degree, 1 + fmin(degree / 30, 3));
}

double sc_remaining_cost(const sc_search *s)
{
    return cost_to_converge(s, sc_choose_cut(s));
}

bool sc_is_hopeless(const sc_search *s, double spent)
{
    double direct = sc_direct_cost(s->n, s->nev), n = (double)s->n;
    double flops = spent * 2 * n * n * sc_parts(s->type) * sc_parts(s->type);
    if (spent < 4 * direct || flops < 2e11 || s->met_prediction || !sc_has_probe(s) ||
        s->stage != SC_RITZ)
        return false;
    return cost_to_converge(s, fmin(sc_choose_cut(s), s->values[sc_last_guard(s)])) > 100 * direct;
}

double sc_convergence_ratio(const sc_search *s)
{
    return exp(log_ratio(s, s->nev - 1, sc_choose_cut(s)));
}
