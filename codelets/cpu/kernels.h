/* The CPU variants. codelets/operations.h says what each computes. */
#ifndef SC_KERNELS_H
#define SC_KERNELS_H

#include "codelets/codelet.h"

/* Runs the call's CPU variant on the calling worker's team. */
void sc_cpu_run(const sc_call *call);

/* Tells the kernels that the calling worker thread drives this many OpenMP threads, itself
 * included. The default is 1. */
void sc_cpu_set_team_size(int size);

/* This team member's stretch of `extent` rows or columns. It may be empty. */
typedef struct sc_stretch {
    int64_t first, count;
} sc_stretch;
sc_stretch sc_my_stretch(const sc_call *call, int64_t extent);

static inline void *sc_at(const sc_view *view, int64_t row, int64_t column, int plane)
{
    int64_t index = row + column * view->ld + plane * view->plane_stride;
    return (char *)view->data + (size_t)index * view->element;
}

static inline sc_view sc_part_of(const sc_view *view, int64_t row, int64_t column, int64_t rows,
                                 int64_t columns)
{
    sc_view part = *view;
    part.data = sc_at(view, row, column, 0);
    part.rows = rows;
    part.columns = columns;
    return part;
}

/* Compiles a function for several vector widths, of which the CPU's is taken at load time. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define SC_WIDEST_VECTORS                                                                          \
    __attribute__((target_clones("arch=skylake-avx512", "arch=haswell", "default")))
#else
#define SC_WIDEST_VECTORS
#endif

/* Denormals make fp32 arithmetic very slow, and mean nothing to the filter. Returns the mode to
 * restore. */
unsigned sc_flush_denormals(void);
void sc_restore_denormals(unsigned mode);

void sc_cpu_filter_product(const sc_call *call);
void sc_cpu_recurrence(const sc_call *call);
void sc_cpu_gemm(const sc_call *call);
void sc_cpu_rough_gemm(const sc_call *call, sc_stretch rows);
void sc_cpu_hemm(const sc_call *call);
void sc_cpu_gram(const sc_call *call);
void sc_cpu_cholesky(const sc_call *call);
void sc_cpu_trsm(const sc_call *call);
void sc_cpu_eigen(const sc_call *call);
void sc_cpu_residual(const sc_call *call);
void sc_cpu_householder(const sc_call *call);
void sc_cpu_copy(const sc_call *call);
void sc_cpu_add(const sc_call *call);
void sc_cpu_zero(const sc_call *call);
void sc_cpu_load(const sc_call *call);
void sc_cpu_unload(const sc_call *call);
void sc_cpu_round(const sc_call *call);
void sc_cpu_shift(const sc_call *call);
void sc_cpu_check_factor(const sc_call *call);
void sc_cpu_border(const sc_call *call);
void sc_cpu_condition(const sc_call *call);
void sc_cpu_gather(const sc_call *call);
void sc_cpu_survey(const sc_call *call);
void sc_cpu_asymmetry(const sc_call *call);
void sc_cpu_clear_upper(const sc_call *call);

#endif
