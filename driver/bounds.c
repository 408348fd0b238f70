/* Where the estimates of the spectrum come from, and the tolerance that follows from them. */
#include <math.h>

#include "driver/solver.h"
#include "driver/spectrum.h"

/* Eight vectors cost little more than one, as a narrow product is bound by reading A. */
enum { STEPS = 12, VECTORS = 8, REUSES = 8 };

/* Start vectors that fill the search space place the cut, and the ends take fewer steps. */
enum { STEPS_FOR_ENDS = 8 };

static starchef_status run_lanczos(starchef_solver *solver, int vectors, int64_t steps,
                                   sc_spectrum *spectrum)
{
    const sc_search *s = &solver->search;
    const sc_survey *survey = &solver->op.survey;
    double started = sc_seconds(), noise = sc_product_noise(s);
    sc_lanczos lanczos;
    if (!sc_lanczos_run(&lanczos, &solver->op, vectors, (int)sc_min(steps, s->n), noise,
                        sc_next_seed(solver), &solver->error))
        *spectrum =
            sc_estimate_spectrum(lanczos.runs, lanczos.count, (double)s->width / (double)s->n,
                                 noise * survey->off_diagonal);
    sc_pool_release(&lanczos.pool);
    solver->results[STARCHEF_MATVECS] += (double)lanczos.matvecs;
    solver->results[STARCHEF_LANCZOS_SECONDS] += sc_seconds() - started;
    return solver->error.status;
}

static starchef_status run_usual_lanczos(starchef_solver *solver, int usual_steps, int times,
                                         sc_spectrum *spectrum)
{
    int64_t vectors = solver->ints[STARCHEF_LANCZOS_VECTORS];
    int64_t steps = solver->ints[STARCHEF_LANCZOS_STEPS];
    return run_lanczos(solver, vectors ? (int)vectors : VECTORS,
                       times * (steps ? steps : usual_steps), spectrum);
}

static void set_tolerance(starchef_solver *solver)
{
    sc_search *s = &solver->search;
    const sc_survey *survey = &solver->op.survey;
    s->spectrum.norm = fmin(s->spectrum.norm, fmax(-survey->lowest, survey->highest));
    double given = solver->reals[STARCHEF_TOLERANCE];
    s->tolerance =
        given ? given / solver->unit : (sc_is_double(s->type) ? 1e-12 : 1e-5) * s->spectrum.norm;
    s->target = fmax(s->tolerance, sc_rounding_level(s));
    sc_share_search(solver);
    solver->results[STARCHEF_TOLERANCE_USED] = given ? given : s->tolerance * solver->unit;
    solver->results[STARCHEF_NORM_ESTIMATE] = s->spectrum.norm / fabs(survey->scale);
}

/* Whatever was estimated or given, Gershgorin's bounds hold. */
static void confine(sc_spectrum *spectrum, const sc_survey *survey)
{
    spectrum->lowest = fmin(fmax(spectrum->lowest, survey->lowest), survey->highest);
    spectrum->cut = fmin(fmax(spectrum->cut, spectrum->lowest), survey->highest);
    spectrum->upper = fmin(fmax(spectrum->upper, spectrum->cut), survey->highest);
}

/* A wrong "yes" costs time, not an answer: a bound that does not hold is noticed. */
static bool resembles_known(const starchef_solver *solver)
{
    const sc_known_spectrum *known = &solver->known;
    const sc_survey *survey = &solver->op.survey;
    double change = fabs(survey->diagonal_mean - known->diagonal_mean) +
                    fabs(survey->diagonal_spread - known->diagonal_spread) +
                    fabs(survey->off_diagonal - known->off_diagonal);
    return known->reuses_left > 0 && known->scale == survey->scale &&
           change < 0.005 * (known->spectrum.upper - known->spectrum.cut);
}

static void remember(starchef_solver *solver)
{
    const sc_survey *survey = &solver->op.survey;
    solver->known =
        (sc_known_spectrum){solver->search.spectrum, survey->scale,        survey->diagonal_mean,
                            survey->diagonal_spread, survey->off_diagonal, REUSES};
}

starchef_status sc_find_bounds(starchef_solver *solver, bool warm)
{
    sc_spectrum *spectrum = &solver->search.spectrum;
    bool full_start = solver->search.stage == SC_UNPROJECTED && !solver->search.guards_are_fresh;
    double scale = solver->op.survey.scale;
    double least = scale * solver->reals[scale > 0 ? STARCHEF_SPECTRUM_MIN : STARCHEF_SPECTRUM_MAX];
    double most = scale * solver->reals[scale > 0 ? STARCHEF_SPECTRUM_MAX : STARCHEF_SPECTRUM_MIN];
    double cut = scale * solver->reals[STARCHEF_SPECTRUM_CUT];
    if (!isnan(least) && !isnan(cut) && !isnan(most)) {
        /* The norm is at least the eigenvalues' root mean square, whatever the caller says. */
        const sc_survey *survey = &solver->op.survey;
        spectrum->norm = fmax(
            fmax(fabs(least), fabs(most)),
            hypot(survey->diagonal_mean, hypot(survey->diagonal_spread, survey->off_diagonal)));
    } else if (!sc_world_any(&solver->world, !warm || !resembles_known(solver))) {
        *spectrum = solver->known.spectrum;
        solver->known.reuses_left--;
    } else if (!run_usual_lanczos(solver, full_start ? STEPS_FOR_ENDS : STEPS, 1, spectrum)) {
        remember(solver);
    }
    spectrum->lowest = isnan(least) ? spectrum->lowest : least;
    spectrum->cut = isnan(cut) ? spectrum->cut : cut;
    spectrum->upper = isnan(most) ? spectrum->upper : most;
    confine(spectrum, &solver->op.survey);
    set_tolerance(solver);
    return solver->error.status;
}

starchef_status sc_raise_bounds(starchef_solver *solver, int times_raised)
{
    sc_search *s = &solver->search;
    sc_spectrum fresh = {0};
    if (run_usual_lanczos(solver, STEPS, 2, &fresh))
        return solver->error.status;
    double seen = fmax(s->seen_upper, s->spectrum.upper);
    fresh.upper =
        times_raised >= 2 ? INFINITY : fmax(fresh.upper, seen + 0.02 * (seen - fresh.cut));
    confine(&fresh, &solver->op.survey);
    s->spectrum = fresh;
    remember(solver);
    set_tolerance(solver);
    return STARCHEF_OK;
}

starchef_status sc_tighten_bound(starchef_solver *solver)
{
    sc_search *s = &solver->search;
    sc_spectrum fresh = {0};
    bool negated = solver->op.survey.scale < 0;
    if (!isnan(solver->reals[negated ? STARCHEF_SPECTRUM_MIN : STARCHEF_SPECTRUM_MAX]) ||
        run_usual_lanczos(solver, STEPS, 1, &fresh))
        return solver->error.status;
    s->spectrum.upper = fmin(s->spectrum.upper, fmax(fresh.upper, s->seen_upper));
    sc_share_search(solver);
    return STARCHEF_OK;
}

starchef_status sc_find_norm(starchef_solver *solver)
{
    if (!run_lanczos(solver, 1, STEPS / 2, &solver->search.spectrum))
        set_tolerance(solver);
    return solver->error.status;
}
