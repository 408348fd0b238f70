/* One iteration as one graph: filter, QR, Rayleigh-Ritz, residuals, and a single wait. */
#include <math.h>

#include "driver/solver.h"
#include "tasks/filter.h"
#include "tasks/qr.h"
#include "tasks/rayleigh_ritz.h"

/* Steps overlap, so each is charged the time from its predecessor's last task to its own. */
static void charge_steps(const sc_graph *graph, double since, sc_history_entry *entry)
{
    for (int step = SC_STEP_FILTER; step <= SC_STEP_RESIDUAL; step++) {
        double finish = fmax(since, graph->tally[step].last_finish);
        entry->field[STARCHEF_FILTER_SECONDS + step - SC_STEP_FILTER] += finish - since;
        since = finish;
    }
}

static void submit_filter(starchef_solver *solver, sc_history_entry *entry)
{
    const sc_search *s = &solver->search;
    const sc_plan *plan = &s->plan;
    const sc_polynomial polynomial = {.cut = plan->cut,
                                      .upper = plan->upper,
                                      .reference = plan->reference,
                                      .first = plan->first,
                                      .guards = s->nev,
                                      .degrees = s->degrees,
                                      .values = plan->from_ritz_pairs ? s->values : NULL,
                                      .residuals = s->residuals,
                                      .deflated = plan->deflated,
                                      .deflation_period = plan->deflation_period};
    const sc_step_tally *tally = &solver->graph.tally[SC_STEP_FILTER];
    int64_t tasks = tally->tasks, bytes = tally->bytes_sent;
    solver->graph.step = SC_STEP_FILTER;
    double matvecs = (double)sc_filter(&solver->space, &solver->op, &polynomial);
    solver->results[STARCHEF_FILTER_MATVECS] += matvecs;
    entry->field[STARCHEF_ITERATION_MATVECS] = matvecs;
    entry->field[STARCHEF_FILTER_TASKS] = (double)(tally->tasks - tasks);
    entry->field[STARCHEF_FILTER_BYTES] = (double)(tally->bytes_sent - bytes);
}

/* A graph of its own, which no step is charged for. */
static starchef_status measure_condition(starchef_solver *solver, const sc_qr_tree *tree,
                                         double *condition)
{
    const sc_plan *plan = &solver->search.plan;
    solver->graph.step = SC_STEP_SETUP;
    sc_qr_begin(&solver->space, plan->first, plan->resting, plan->deflated);
    sc_householder_qr(tree, condition);
    sc_fault fault = sc_graph_wait(&solver->graph);
    sc_world_share(&solver->world, solver->layout.root, condition, sizeof *condition);
    return fault == SC_FAULT_CHOLESKY ? STARCHEF_OK : sc_fault_status(fault, &solver->error);
}

static void submit_rest(starchef_solver *solver, starchef_qr qr, const sc_qr_tree *tree)
{
    const sc_search *s = &solver->search;
    solver->graph.step = SC_STEP_QR;
    sc_qr_begin(&solver->space, s->plan.first, s->plan.resting, s->plan.deflated);
    if (qr == STARCHEF_QR_HOUSEHOLDER)
        sc_householder_qr(tree, NULL);
    else
        sc_cholesky_qr(&solver->space, qr);
    const sc_projection step = {.first = s->plan.first,
                                .probe = sc_has_probe(s),
                                .rough = s->plan.rough,
                                .resting = s->plan.resting,
                                .values = s->values};
    sc_rayleigh_ritz(&solver->space, &solver->op, &step);
}

static starchef_status run_graphs(starchef_solver *solver, sc_qr_tree *tree,
                                  sc_history_entry *entry, bool *overflowed)
{
    sc_graph *graph = &solver->graph;
    sc_error *error = &solver->error;
    starchef_qr qr = solver->search.plan.qr;
    bool measures = solver->ints[STARCHEF_EXACT_COND];
    if ((measures || qr == STARCHEF_QR_HOUSEHOLDER) &&
        sc_qr_tree_create(tree, &solver->space, error))
        return error->status;
    double since = sc_seconds();
    submit_filter(solver, entry);
    if (measures) {
        sc_graph_finish(graph, error);
        charge_steps(graph, since, entry);
        if (error->status || measure_condition(solver, tree, &entry->field[STARCHEF_COND_EXACT]))
            return error->status;
        since = sc_seconds();
    }
    /* After a failed Cholesky, the filtered vectors go through the next safer subgraph. */
    for (;; qr++) {
        if (qr == STARCHEF_QR_HOUSEHOLDER && !tree->nodes &&
            sc_qr_tree_create(tree, &solver->space, error))
            return error->status;
        submit_rest(solver, qr, tree);
        sc_fault fault = sc_graph_wait(graph);
        charge_steps(graph, since, entry);
        since = sc_seconds();
        entry->field[STARCHEF_QR_USED] = qr;
        if (fault != SC_FAULT_CHOLESKY)
            return sc_fault_status(fault, error);
        *overflowed = qr == STARCHEF_QR_HOUSEHOLDER;
        if (*overflowed)
            return STARCHEF_OK;
    }
}

starchef_status sc_run_iteration(starchef_solver *solver, sc_history_entry *entry, bool *overflowed)
{
    sc_search *s = &solver->search;
    sc_qr_tree tree = {0};
    sc_graph_begin_iteration(&solver->graph);
    run_graphs(solver, &tree, entry, overflowed);
    sc_pool_release(&tree.pool);
    double *matvecs = &entry->field[STARCHEF_ITERATION_MATVECS];
    *matvecs += *overflowed ? 0 : (double)(s->width - s->plan.first - s->plan.resting);
    solver->results[STARCHEF_MATVECS] += *matvecs;
    if (*overflowed || solver->error.status)
        return solver->error.status;
    sc_ritz_data data = {s->values, s->residuals, s->couplings, 0};
    sc_read_ritz_data(&solver->space, s->plan.first, sc_has_probe(s), &data, &solver->error);
    s->probe_growth = data.probe_growth;
    return solver->error.status;
}
