#include "tasks/stepper.h"

#include <math.h>

sc_stepper sc_stepper_create(sc_pool *pool, const sc_layout *layout, starchef_type type,
                             int64_t columns)
{
    size_t room = (size_t)sc_max((int64_t)sc_size(type), sc_planes(type) * (int64_t)sizeof(float));
    sc_stepper stepper = {0};
    for (int k = 0; k < 2; k++) {
        stepper.terms[k] = sc_block_create(pool, layout, SC_ALONG_COLUMN, columns, room);
        stepper.rounded[k] = sc_block_create(pool, layout, SC_ALONG_COLUMN, columns,
                                             (size_t)sc_planes(type) * sizeof(uint16_t));
    }
    stepper.product = sc_block_create(pool, layout, SC_ALONG_ROW | SC_SUMMED, columns, room);
    stepper.forcing = sc_block_create(pool, layout, SC_OWNER_ONLY, columns, room);
    stepper.shift = sc_block_create(pool, layout, SC_OWNER_ONLY, 1, sc_size(type));
    return stepper;
}

static bool planar(const sc_stepper *stepper)
{
    return stepper->a->packed.precision != 0;
}

static starchef_type term_type(const sc_stepper *stepper)
{
    return planar(stepper) ? STARCHEF_FLOAT : stepper->a->matrix->type;
}

starchef_type sc_stepper_real_type(const sc_stepper *stepper)
{
    return sc_real_type(term_type(stepper));
}

void sc_stepper_begin(sc_stepper *stepper, const sc_operator *a, double centre, int64_t columns)
{
    const sc_layout *layout = a->matrix->layout;
    stepper->a = a;
    stepper->centre = centre;
    starchef_type type = term_type(stepper);
    sc_block *blocks[] = {stepper->terms, stepper->terms + 1, &stepper->product, &stepper->forcing};
    for (int k = 0; k < 4; k++)
        sc_block_shape(blocks[k], layout, columns, planar(stepper) ? sc_planes(a->matrix->type) : 1,
                       sc_size(type));
    for (int k = 0; k < 2 && a->packed.precision == STARCHEF_PRECISION_BF16; k++)
        sc_block_shape(&stepper->rounded[k], layout, columns, sc_planes(a->matrix->type),
                       sizeof(uint16_t));
    /* The low-precision copy has no diagonal. It joins the centre here, before rounding. */
    SC_EACH (i, layout->owned) {
        const sc_segment *s = &layout->segments[i];
        sc_tile *tile = &stepper->shift.tiles[i];
        sc_tile_shape(tile, s->size * sc_parts(type), 1, 1, sc_size(sc_real_type(type)));
        void *shift = sc_tile_open(tile, STARPU_W);
        for (int64_t k = 0; k < tile->rows; k++)
            sc_put(sc_is_double(type), shift, k,
                   (planar(stepper) ? a->survey.diagonal[s->offset + k] : 0) - centre);
        sc_tile_close(tile);
    }
}

/* Full-precision products see the unscaled matrix. Terms of this size keep them in range. */
static double term_size(const sc_stepper *stepper)
{
    return planar(stepper) ? 1 : ldexp(1, ilogb(stepper->a->survey.scale) / 2);
}

static void convert(const sc_stepper *stepper, sc_op op, sc_span from, sc_convert_args args,
                    sc_span to)
{
    const sc_matrix *matrix = stepper->a->matrix;
    args.planar = planar(stepper);
    SC_EACH (i, matrix->layout->owned) {
        sc_window destination = sc_span_at(to, i);
        SC_SUBMIT(matrix->layout->graph, matrix->layout->me, op, matrix->type,
                  ((sc_args){.convert = args}), sc_span_at(from, i),
                  sc_summed(destination, op == SC_OP_UNLOAD));
    }
}

void sc_stepper_load(const sc_stepper *stepper, sc_span from, sc_factors gain, sc_span to)
{
    gain.all *= term_size(stepper);
    convert(stepper, SC_OP_LOAD, from, (sc_convert_args){.gain = gain}, to);
}

void sc_stepper_unload(const sc_stepper *stepper, sc_span from, sc_factors gain, sc_factors keep,
                       sc_span to)
{
    gain.all /= term_size(stepper);
    convert(stepper, SC_OP_UNLOAD, from, (sc_convert_args){.keep = keep, .gain = gain}, to);
}

void sc_stepper_advance(const sc_stepper *stepper, int current, int64_t first, int64_t count,
                        double alpha, double beta, const sc_window *weights)
{
    const sc_operator *a = stepper->a;
    const sc_layout *layout = a->matrix->layout;
    sc_span term = {&stepper->terms[current], first, count};
    sc_span next = {&stepper->terms[1 - current], first, count};
    sc_span product = {&stepper->product, first, count},
            forcing = {&stepper->forcing, first, count};
    if (planar(stepper))
        sc_packed_multiply(&a->packed, term, &stepper->rounded[current], product);
    else
        sc_matrix_multiply(a->matrix, a->survey.scale, term, product);
    SC_EACH (i, layout->owned) {
        const sc_window operands[] = {sc_span_at(product, i),
                                      sc_span_at(term, i),
                                      sc_whole(&stepper->shift.tiles[i]),
                                      sc_summed(sc_span_at(next, i), beta != 0),
                                      sc_span_at(forcing, i),
                                      weights ? *weights : (sc_window){0}};
        sc_submit(layout->graph, layout->me, SC_OP_RECURRENCE, term_type(stepper),
                  SC_ARGS(recurrence, alpha, beta), weights ? 6 : 4, operands);
    }
}

void sc_stepper_apply(const sc_stepper *stepper, sc_span from, double keep, sc_span to)
{
    sc_stepper_load(stepper, from, SC_ALL(1), (sc_span){&stepper->terms[0], 0, from.count});
    sc_stepper_advance(stepper, 0, 0, from.count, 1, 0, NULL);
    sc_stepper_unload(stepper, (sc_span){&stepper->terms[1], 0, from.count}, SC_ALL(1),
                      SC_ALL(keep), to);
}
