#include <string.h>

#include "codelets/cpu/kernels.h"

/* The same loop in each real type, to keep fp32 arithmetic in fp32. */
#define ADVANCE(real)                                                                              \
    do {                                                                                           \
        const real a = alpha, b = beta, w = weight;                                                \
        _Pragma("omp simd") for (int64_t i = 0; i < count; i++)                                    \
        {                                                                                          \
            ((real *)next)[i] =                                                                    \
                a * (((const real *)p)[i] + ((const real *)shift)[i] * ((const real *)z)[i] +      \
                     w * ((const real *)r)[i]) -                                                   \
                b * ((real *)next)[i];                                                             \
        }                                                                                          \
    } while (0)

SC_WIDEST_VECTORS static void advance(const sc_call *call, int64_t count, double weight,
                                      const void *p, const void *shift, const void *z,
                                      const void *r, void *next)
{
    double alpha = call->args.recurrence.alpha, beta = call->args.recurrence.beta;
    bool wide = sc_is_double(call->type);
    if (beta == 0)
        memset(next, 0, (size_t)count * (wide ? sizeof(double) : sizeof(float)));
    if (wide)
        ADVANCE(double);
    else
        ADVANCE(float);
}

SC_WIDEST_VECTORS static void advance_planes(const sc_call *call, int64_t j, double weight,
                                             const sc_view *r)
{
    enum { CHUNK = 512 };
    const sc_view *p = &call->view[0], *z = &call->view[1], *next = &call->view[3];
    for (int64_t top = 0; top < p->rows; top += CHUNK) {
        int64_t count = sc_min(CHUNK, p->rows - top);
        const float *p0 = sc_at(p, top, j, 0), *p1 = sc_at(p, top, j, 1), *p2 = sc_at(p, top, j, 2);
        float product[2][CHUNK];
        for (int64_t i = 0; i < count; i++) {
            product[0][i] = p0[i] - p1[i];
            product[1][i] = p2[i] - p0[i] - p1[i];
        }
        for (int part = 0; part < 2; part++)
            advance(call, count, weight, product[part], sc_at(&call->view[2], top, 0, 0),
                    sc_at(z, top, j, part), sc_at(r, top, j, part), sc_at(next, top, j, part));
        const float *re = sc_at(next, top, j, 0), *im = sc_at(next, top, j, 1);
        float *sum = sc_at(next, top, j, 2);
        for (int64_t i = 0; i < count; i++)
            sum[i] = re[i] + im[i];
    }
}

void sc_cpu_recurrence(const sc_call *call)
{
    const sc_view *p = &call->view[0], *z = &call->view[1], *next = &call->view[3];
    bool forced = call->count > 4, wide = sc_is_double(call->type);
    const sc_view *r = forced ? &call->view[4] : z;
    unsigned mode = sc_flush_denormals();
    sc_stretch mine = sc_my_stretch(call, p->columns);
    for (int64_t j = mine.first; j < mine.first + mine.count; j++) {
        double weight = forced ? sc_get(wide, call->view[5].data, j) : 0;
        if (p->planes == 3)
            advance_planes(call, j, weight, r);
        else
            advance(call, p->rows * sc_parts(call->type), weight, sc_at(p, 0, j, 0),
                    call->view[2].data, sc_at(z, 0, j, 0), sc_at(r, 0, j, 0), sc_at(next, 0, j, 0));
    }
    sc_restore_denormals(mode);
}
