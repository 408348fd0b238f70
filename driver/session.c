/* A solver's hold on the runtime, and the life of what it keeps between calls. */
#include "codelets/random.h"
#include "driver/solver.h"
#include "perfmodels/choices.h"
#include "tasks/memory.h"

enum { MAX_TILE_SIZE = 8192, MAX_TILES_A_SIDE = 256 };

static starchef_status hold_runtime(starchef_solver *solver)
{
    sc_world *world = &solver->world;
    sc_error *error = &solver->error;
    if (!sc_memory_has_headroom(1))
        sc_fail(error, STARCHEF_OUT_OF_MEMORY, "not enough memory to start the runtime");
    bool held = !error->status && !sc_runtime_hold(world->node, error);
    if (!sc_world_agree(world, error) && world->size > 1)
        world->transport->start(world, error);
    solver->holds_runtime = !sc_world_agree(world, error);
    if (held && !solver->holds_runtime)
        sc_runtime_release();
    return error->status;
}

starchef_status sc_session_begin(starchef_solver *solver, uint64_t digest)
{
    sc_error *error = &solver->error;
    if (sc_world_agree(&solver->world, error))
        return error->status;
    double mine = (double)(sc_mix(digest + sc_options_digest(solver)) >> 12);
    double extremes[] = {mine, -mine};
    sc_world_max(&solver->world, extremes, 2);
    if (extremes[0] != -extremes[1])
        return sc_fail(error, STARCHEF_INVALID_ARGUMENT,
                       "the ranks differ in their sizes, options or layout");
    feholdexcept(&solver->host_floats); /* before the workers start, as they inherit it */
    if (!solver->holds_runtime && hold_runtime(solver)) {
        fesetenv(&solver->host_floats);
        return error->status;
    }
    sc_runtime_wake();
    return STARCHEF_OK;
}

starchef_status sc_session_end(starchef_solver *solver)
{
    sc_runtime_rest();
    fesetenv(&solver->host_floats);
    return solver->error.status;
}

static void drop_layout(starchef_solver *solver)
{
    sc_subspace_destroy(&solver->space);
    sc_packed_destroy(&solver->op.packed);
    sc_survey_destroy(&solver->op.survey);
    sc_matrix_destroy(&solver->reduced);
    sc_matrix_destroy(&solver->factor);
    sc_layout_destroy(&solver->layout);
    solver->warm_columns = solver->known.reuses_left = 0;
    solver->has_vectors = solver->outgrew_bf16 = false;
}

static int64_t agree_on_tile_size(starchef_solver *solver, int64_t n)
{
    int64_t rows = sc_ceil_div(n, solver->world.grid_rows), size = solver->ints[STARCHEF_TILE_SIZE];
    size = size ? size : sc_choose_tile_size(solver->type, rows);
    double negated =
        (double)-sc_min(sc_max(size, sc_ceil_div(rows, MAX_TILES_A_SIDE)), MAX_TILE_SIZE);
    sc_world_max(&solver->world, &negated, 1);
    return (int64_t)-negated;
}

starchef_status sc_session_layout(starchef_solver *solver, int64_t n)
{
    double digest = sc_distribution_digest(&solver->distribution);
    bool same_shape = solver->layout.n == n && solver->distribution_digest == digest;
    if (solver->overlap_root_norm > 0 && solver->layout.n != n)
        return sc_fail(&solver->error, STARCHEF_INVALID_ARGUMENT,
                       "n is %lld, but the overlap matrix has order %lld", (long long)n,
                       (long long)solver->layout.n);
    if (solver->overlap_root_norm > 0 && !same_shape)
        return sc_fail(&solver->error, STARCHEF_INVALID_ARGUMENT,
                       "the layout has changed since the overlap matrix was set");
    if (same_shape &&
        (solver->overlap_root_norm > 0 || solver->tile_option == solver->ints[STARCHEF_TILE_SIZE]))
        return STARCHEF_OK;
    drop_layout(solver);
    solver->tile_option = solver->ints[STARCHEF_TILE_SIZE];
    solver->distribution_digest = digest;
    if (sc_layout_create(&solver->layout, &solver->graph, &solver->distribution, n,
                         agree_on_tile_size(solver, n), &solver->error))
        drop_layout(solver);
    return solver->error.status;
}

void sc_session_close(starchef_solver *solver)
{
    feholdexcept(&solver->host_floats);
    if (solver->holds_runtime)
        sc_runtime_wake();
    drop_layout(solver);
    sc_pool_release(&solver->arrays);
    sc_graph_destroy(&solver->graph);
    if (solver->world.transport)
        solver->world.transport->close(&solver->world);
    if (solver->holds_runtime) {
        sc_runtime_rest();
        sc_runtime_release();
    }
    fesetenv(&solver->host_floats);
}
