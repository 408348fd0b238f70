/* Plans how Rayleigh-Ritz may save on its product with A: by single precision while the residuals
 * are large, and by reusing the last product for guards that were not filtered. */
#include <math.h>

#include "driver/search.h"

double sc_rough_level(const sc_search *s)
{
    return 3 * FLT_EPSILON * (s->plan.upper - s->plan.cut);
}

/* The product's errors must be below that level. The fp32 copy has no diagonal, but beside a bf16
 * copy the product is with A itself, whose norm then counts. */
static bool may_be_rough(const sc_search *s)
{
    double range = s->plan.upper - s->plan.cut;
    return sc_is_double(s->type) && s->precision != STARCHEF_PRECISION_FULL &&
           range > 0.1 * s->off_diagonal &&
           (s->precision == STARCHEF_PRECISION_FP32 || 2 * range > s->spectrum.norm);
}

/* Whether the filter should leave even the lowest pair above that level. */
static bool stays_rough(const sc_search *s)
{
    double gain = sc_log_gain(s->values[0], s->degrees[0], s->plan.cut, s->plan.upper);
    return s->idle == 0 && s->shortfalls == 0 && s->degrees[0] > 0 &&
           log(s->residuals[0]) - gain > log(3 * fmax(sc_rough_level(s), s->target));
}

/* A reused product gathers a little rounding error in every iteration. */
static int64_t reusable_guards(const sc_search *s)
{
    int64_t last = sc_last_guard(s), count = 0;
    while (last - count >= s->nev && s->degrees[last - count] == 0)
        count++;
    return s->target > 1000 * sc_rounding_level(s) ? count : 0;
}

void sc_plan_projection(sc_search *s, bool after_rough)
{
    sc_plan *plan = &s->plan;
    if (!plan->from_ritz_pairs)
        plan->rough = plan->largest_degree > 0 && may_be_rough(s);
    else if (after_rough)
        plan->rough = may_be_rough(s) && stays_rough(s);
    else
        plan->resting = reusable_guards(s);
}
