/* The loop of the paper's Algorithm 1. */
#include <math.h>
#include <stddef.h>

#include "driver/solver.h"
#include "perfmodels/choices.h"
#include "tasks/direct.h"

enum { DEFAULT_MAX_ITERATIONS = 300, MAX_OVERFLOWS = 4 };

void sc_share_search(starchef_solver *solver)
{
    sc_search *s = &solver->search;
    sc_world_share(&solver->world, 0, s, offsetof(sc_search, values));
    sc_world_share(&solver->world, 0, s->degrees, (size_t)s->width * sizeof *s->degrees);
}

starchef_status sc_prepare_operator(starchef_solver *solver)
{
    sc_operator *op = &solver->op;
    sc_search *s = &solver->search;
    if (!sc_packed_reserve(&op->packed, &solver->layout, solver->type, s->precision) &&
        s->precision != STARCHEF_PRECISION_FULL) {
        s->precision = STARCHEF_PRECISION_FULL;
        sc_remark(&solver->error, "the filter ran in full precision, as there was no memory for a "
                                  "low-precision copy of the matrix");
    }
    solver->graph.step = SC_STEP_SETUP;
    sc_survey_matrix(&op->survey, op->matrix,
                     op->matrix == &solver->reduced ? "the matrix, reduced by the overlap matrix,"
                                                    : "the matrix",
                     solver->ints[STARCHEF_LARGEST], &op->packed, &solver->error);
    s->off_diagonal = op->survey.off_diagonal;
    s->group = sc_packed_group(&op->packed);
    solver->unit =
        (solver->overlap_root_norm ? solver->overlap_root_norm : 1) / fabs(op->survey.scale);
    return solver->error.status;
}

static starchef_status raise_precision(starchef_solver *solver)
{
    sc_search *s = &solver->search;
    solver->outgrew_bf16 = solver->outgrew_bf16 || s->precision == STARCHEF_PRECISION_BF16;
    if (s->precision == STARCHEF_PRECISION_BF16 && sc_is_double(s->type)) {
        s->precision = STARCHEF_PRECISION_FP32;
        return sc_prepare_operator(solver);
    }
    s->precision = STARCHEF_PRECISION_FULL;
    sc_packed_destroy(&solver->op.packed);
    s->group = sc_packed_group(&solver->op.packed);
    return STARCHEF_OK;
}

/* The estimates were so far off that the filter left the floating-point range. */
static starchef_status start_over(starchef_solver *solver, int overflows)
{
    sc_search *s = &solver->search;
    if (overflows > MAX_OVERFLOWS)
        return sc_fail(&solver->error, STARCHEF_RUNTIME_ERROR,
                       "the filter keeps overflowing, even within Gershgorin's bounds");
    s->kept = 0;
    s->next_width = s->width;
    s->seen_upper = -INFINITY;
    s->verdict = SC_RAISE_BOUND;
    return overflows > 1 ? raise_precision(solver) : STARCHEF_OK;
}

static starchef_status act_on_verdict(starchef_solver *solver, int *times_raised)
{
    sc_verdict verdict = solver->search.verdict;
    if (verdict == SC_RAISE_PRECISION && !raise_precision(solver) && *times_raised == 0)
        return sc_tighten_bound(solver);
    if (verdict == SC_RAISE_PRECISION)
        return solver->error.status;
    if (verdict == SC_RAISE_BOUND && sc_raise_bounds(solver, (*times_raised)++))
        return solver->error.status;
    return verdict == SC_RAISE_BOUND || verdict == SC_RESEED ? sc_reseed(solver) : STARCHEF_OK;
}

static bool callback_stops(starchef_solver *solver)
{
    int64_t iteration = (int64_t)solver->results[STARCHEF_ITERATIONS] - 1;
    solver->results[STARCHEF_SECONDS] = sc_seconds() - solver->started;
    solver->in_callback = true;
    fesetenv(&solver->host_floats);
    bool stop = solver->callback && solver->callback(solver, iteration, solver->callback_context);
    feholdexcept(&solver->host_floats);
    solver->in_callback = false;
    return sc_world_any(&solver->world, stop);
}

/* `spent` guards against predictions that stay too hopeful. */
static bool should_go_direct(starchef_solver *solver, double spent)
{
    const sc_search *s = &solver->search;
    bool stalled = s->verdict == SC_STALLED;
    if (!stalled && (s->stage != SC_RITZ || s->guards_are_fresh || s->verdict == SC_RAISE_BOUND))
        return false;
    /* Devices take their share of the filter, but none of LAPACK's work. */
    double on_cpus = fmax(1 - sc_choose_device_share(), 0.1);
    double remaining = on_cpus * sc_remaining_cost(s), direct = sc_direct_cost(s->n, s->nev);
    if (!stalled && remaining <= direct && on_cpus * spent <= 2 * direct)
        return false;
    if (!sc_direct_fits(solver->op.matrix, s->nev))
        return false;
    sc_remark(&solver->error,
              "went to the direct solver after %d filter iteration(s): at a convergence ratio of "
              "%.5f a degree, the filter %s",
              (int)solver->results[STARCHEF_ITERATIONS], sc_convergence_ratio(s),
              remaining > direct ? "was predicted to cost more" : "was not getting there");
    return true;
}

starchef_status sc_iterate(starchef_solver *solver, bool may_go_direct, sc_ending *ending)
{
    sc_search *s = &solver->search;
    int64_t limit = solver->ints[STARCHEF_MAX_ITERATIONS];
    int overflows = 0, times_raised = 0;
    double spent = 0;
    do {
        sc_plan_iteration(s);
        sc_share_search(solver);
        sc_history_entry entry = {.field[STARCHEF_COND_EXACT] = NAN};
        bool overflowed = false;
        if (sc_run_iteration(solver, &entry, &overflowed))
            break;
        if (overflowed) {
            start_over(solver, ++overflows);
            continue;
        }
        spent += sc_iteration_cost(s);
        sc_judge(s);
        sc_share_search(solver);
        if (sc_record_iteration(solver, entry))
            break;

        bool stopped = callback_stops(solver);
        if (s->verdict == SC_DONE)
            *ending = SC_ENDED_DONE;
        else if (stopped)
            *ending = SC_ENDED_BY_CALLBACK;
        else if (solver->results[STARCHEF_ITERATIONS] >= (limit ? limit : DEFAULT_MAX_ITERATIONS))
            *ending = SC_ENDED_AT_LIMIT;
        else if (may_go_direct && should_go_direct(solver, spent))
            *ending = SC_ENDED_FOR_DIRECT;
        else if (s->verdict == SC_STALLED)
            *ending = SC_ENDED_STALLED;
        else if (!limit && sc_world_any(&solver->world, sc_is_hopeless(s, spent)))
            *ending = SC_ENDED_TOO_SLOW;
        else
            continue;
        break;
    } while (!solver->error.status && !act_on_verdict(solver, &times_raised));
    return solver->error.status;
}
