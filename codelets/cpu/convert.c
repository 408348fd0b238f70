/* Between working precision and the filter's formats. */
#include <string.h>

#include "codelets/cpu/kernels.h"

static double factor(sc_factors factors, int64_t column)
{
    return factors.all * (factors.each ? factors.each[column] : 1);
}

void sc_cpu_load(const sc_call *call)
{
    const sc_view *x = &call->view[0], *z = &call->view[1];
    bool wide = sc_is_double(call->type), wide_z = wide && !call->args.convert.planar;
    int64_t count = x->rows * sc_parts(call->type);
    sc_stretch mine = sc_my_stretch(call, x->columns);
    for (int64_t j = mine.first; j < mine.first + mine.count; j++) {
        const void *from = sc_at(x, 0, j, 0);
        void *to = sc_at(z, 0, j, 0);
        double gain = factor(call->args.convert.gain, j);
        if (z->planes == 1) {
            for (int64_t i = 0; i < count; i++)
                sc_put(wide_z, to, i, gain * sc_get(wide, from, i));
            continue;
        }
        float *re = to, *im = sc_at(z, 0, j, 1), *sum = sc_at(z, 0, j, 2);
        for (int64_t i = 0; i < x->rows; i++) {
            re[i] = (float)(gain * sc_get(wide, from, 2 * i));
            im[i] = (float)(gain * sc_get(wide, from, 2 * i + 1));
            sum[i] = re[i] + im[i];
        }
    }
}

void sc_cpu_unload(const sc_call *call)
{
    const sc_view *z = &call->view[0], *x = &call->view[1];
    bool wide = sc_is_double(call->type), wide_z = wide && !call->args.convert.planar;
    int stride = z->planes == 1 ? 1 : 2;
    int64_t count = x->rows * sc_parts(call->type) / stride;
    sc_stretch mine = sc_my_stretch(call, x->columns);
    for (int64_t j = mine.first; j < mine.first + mine.count; j++) {
        double keep = factor(call->args.convert.keep, j), gain = factor(call->args.convert.gain, j);
        void *to = sc_at(x, 0, j, 0);
        for (int part = 0; part < stride; part++) {
            const void *from = sc_at(z, 0, j, part);
            for (int64_t i = 0; i < count; i++) {
                double kept = keep == 0 ? 0 : keep * sc_get(wide, to, i * stride + part);
                sc_put(wide, to, i * stride + part, kept + gain * sc_get(wide_z, from, i));
            }
        }
    }
}

/* To nearest: the filter's vectors hold no NaN that the carry could spoil. */
SC_WIDEST_VECTORS static void round_to_bf16(int64_t count, const float *from, uint16_t *to)
{
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &from[i], sizeof bits);
        to[i] = (uint16_t)((bits + 0x8000U) >> 16);
    }
}

void sc_cpu_round(const sc_call *call)
{
    const sc_view *z = &call->view[0], *rounded = &call->view[1];
    sc_stretch mine = sc_my_stretch(call, z->columns);
    for (int plane = 0; plane < z->planes; plane++)
        for (int64_t j = mine.first; j < mine.first + mine.count; j++)
            round_to_bf16(z->rows, sc_at(z, 0, j, plane), sc_at(rounded, 0, j, plane));
}
