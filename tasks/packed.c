#include "tasks/packed.h"

#include <math.h>

#include "codelets/packing.h"
#include "perfmodels/choices.h"
#include "tasks/memory.h"

static void allocate(sc_packed *packed, int planes)
{
    const sc_layout *layout = packed->layout;
    sc_pool *pool = &packed->pool;
    packed->tiles = sc_pool_tiles(pool, sc_tile_count(layout));
    packed->formats = sc_pool_array(pool, sc_tile_count(layout), sizeof(sc_format));
    if (pool->failed)
        return;
    sc_format cpu_format = sc_cpu_format(packed->precision == STARCHEF_PRECISION_BF16);
    /* Devices get whole rows of tiles where they can, so that partial sums stay with them. */
    int64_t for_devices = llround(sc_choose_device_share() * (double)sc_tile_count(layout));
    SC_EACH (i, layout->my_rows)
        SC_EACH (j, layout->my_columns) {
            int64_t number = sc_tile_number(layout, i, j);
            int64_t rows = layout->segments[i].size, columns = layout->segments[j].size;
            sc_format format = for_devices-- > 0 ? SC_FORMAT_PLAIN : cpu_format;
            bool plain = format == SC_FORMAT_PLAIN;
            packed->formats[number] = format;
            sc_pool_fill(pool, &packed->tiles[number],
                         plain ? rows : sc_packed_floats(format, rows, columns),
                         plain ? columns : 1, planes, sizeof(float));
        }
}

bool sc_packed_reserve(sc_packed *packed, const sc_layout *layout, starchef_type type,
                       starchef_precision precision)
{
    if (packed->precision == precision)
        return true;
    sc_packed_destroy(packed);
    if (precision == STARCHEF_PRECISION_FULL)
        return false;
    *packed = (sc_packed){.layout = layout, .precision = precision};
    allocate(packed, sc_planes(type));
    sc_world *world = layout->graph->world;
    bool fits = !packed->pool.failed && sc_memory_fits(packed->pool.bytes, world->node.count);
    if (sc_world_any(world, !fits))
        sc_packed_destroy(packed);
    return packed->precision == precision;
}

void sc_packed_destroy(sc_packed *packed)
{
    sc_pool_release(&packed->pool);
    *packed = (sc_packed){0};
}

bool sc_bf16_is_fast(sc_world *world)
{
    bool fast = sc_cpu_has_fast_bf16();
#ifdef STARCHEF_HAVE_CUDA
    if (starpu_cuda_worker_get_count() > 0)
        fast = sc_cuda_has_fast_bf16();
#endif
    return !sc_world_any(world, !fast);
}

int sc_packed_group(const sc_packed *packed)
{
    /* Each new width costs oneDNN a code generation. */
    bool bf16 = packed->precision == STARCHEF_PRECISION_BF16;
    return packed->precision && sc_is_onednn_format(sc_cpu_format(bf16)) ? 8 : 1;
}

static bool packed_product(const void *context, int i, int j, sc_window x, sc_window y,
                           bool accumulate)
{
    const sc_packed *packed = context;
    int64_t number = sc_tile_number(packed->layout, i, j);
    SC_SUBMIT(packed->layout->graph, packed->layout->me, SC_OP_FILTER_PRODUCT, STARCHEF_FLOAT,
              SC_ARGS(product, packed->formats[number],
                      packed->precision == STARCHEF_PRECISION_BF16, accumulate),
              sc_whole(&packed->tiles[number]), x, sc_summed(y, accumulate));
    return true;
}

void sc_packed_multiply(const sc_packed *packed, sc_span x, sc_span y)
{
    sc_multiply(packed->layout, STARCHEF_FLOAT, packed_product, packed, x, y);
}
