/* oneDNN is row-major, so it computes the transpose: P^T (n x m) = Z^T (n x k) A^T (k x m).
 * It caches the code it generates for each shape, so nothing is cached here. */
#include "codelets/cpu/onednn.h"

#include <dnnl.h>
#include <pthread.h>
#include <string.h>

/* A handle in oneDNN 3, a struct in oneDNN 2. */
typedef dnnl_memory_desc_t layout;
#if DNNL_VERSION_MAJOR >= 3
#define LAYOUT(l) (l)
#define INIT_LAYOUT dnnl_memory_desc_create_with_tag
#define FREE_LAYOUT(l) dnnl_memory_desc_destroy(l)
#else
#define LAYOUT(l) (&(l))
#define INIT_LAYOUT dnnl_memory_desc_init_by_tag
#define FREE_LAYOUT(l) ((void)0)
#endif

/* The packed layout is oneDNN's choice for this many vectors, and then serves any number. */
enum { TYPICAL_COLUMNS = 192 };

static dnnl_engine_t engine;

static void create_engine(void)
{
    if (dnnl_engine_create(&engine, dnnl_cpu, 0) != dnnl_success)
        engine = NULL;
}

static dnnl_data_type_t element_type(sc_format format)
{
    return format == SC_FORMAT_PACKED_BF16 ? dnnl_bf16 : dnnl_f32;
}

static layout describe(int64_t rows, int64_t columns, dnnl_data_type_t type, dnnl_format_tag_t tag)
{
    layout result = {0};
    INIT_LAYOUT(&result, 2, (dnnl_dims_t){rows, columns}, type, tag);
    return result;
}

/* With `like`, takes its layout of A; without, lets oneDNN choose. NULL on failure. */
static dnnl_primitive_desc_t plan_product(sc_format format, int64_t m, int64_t n, int64_t k,
                                          dnnl_primitive_desc_t like, bool accumulate)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_engine);
    dnnl_primitive_desc_t plan = NULL;
    dnnl_primitive_attr_t attributes = NULL;
    dnnl_post_ops_t sum = NULL;
    layout z = describe(n, k, element_type(format), dnnl_ab), p = describe(n, m, dnnl_f32, dnnl_ab);
    layout any = describe(k, m, element_type(format), dnnl_format_tag_any);
    bool ready = engine && dnnl_primitive_attr_create(&attributes) == dnnl_success &&
                 dnnl_post_ops_create(&sum) == dnnl_success;
#if DNNL_VERSION_MAJOR >= 3
    ready = ready && (!accumulate ||
                      dnnl_post_ops_append_sum(sum, 1, 0, dnnl_data_type_undef) == dnnl_success);
#else
    ready = ready && (!accumulate || dnnl_post_ops_append_sum(sum, 1) == dnnl_success);
#endif
    if (ready && dnnl_primitive_attr_set_post_ops(attributes, sum) == dnnl_success) {
#define A (like ? dnnl_primitive_desc_query_md(like, dnnl_query_weights_md, 0) : LAYOUT(any))
#if DNNL_VERSION_MAJOR >= 3
        dnnl_matmul_primitive_desc_create(&plan, engine, z, A, NULL, p, attributes);
#else
        dnnl_matmul_desc_t product;
        if (dnnl_matmul_desc_init(&product, &z, A, NULL, &p) == dnnl_success)
            dnnl_primitive_desc_create(&plan, &product, attributes, engine, NULL);
#endif
    }
    dnnl_post_ops_destroy(sum);
    dnnl_primitive_attr_destroy(attributes);
    FREE_LAYOUT(z);
    FREE_LAYOUT(p);
    FREE_LAYOUT(any);
    return plan;
}

static dnnl_primitive_desc_t plan_typical(sc_format format, int64_t m, int64_t k)
{
    return plan_product(format, m, TYPICAL_COLUMNS, k, NULL, true);
}

static dnnl_status_t run_on(dnnl_primitive_t primitive, dnnl_primitive_desc_t plan,
                            dnnl_stream_t stream, sc_onednn_operands operands)
{
    const dnnl_query_t roles[] = {dnnl_query_src_md, dnnl_query_dst_md, dnnl_query_weights_md};
    void *data[] = {(void *)operands.source, operands.destination, (void *)operands.packed};
    dnnl_exec_arg_t args[] = {{DNNL_ARG_SRC, NULL}, {DNNL_ARG_DST, NULL}, {DNNL_ARG_WEIGHTS, NULL}};
    int count = operands.packed ? 3 : 2;
    dnnl_status_t status = dnnl_success;
    for (int i = 0; i < count && status == dnnl_success; i++)
        status = dnnl_memory_create(
            &args[i].memory, dnnl_primitive_desc_query_md(plan, roles[i], 0), engine, data[i]);
    if (status == dnnl_success)
        status = dnnl_primitive_execute(primitive, stream, count, args);
    if (status == dnnl_success)
        status = dnnl_stream_wait(stream);
    for (int i = 0; i < count; i++)
        dnnl_memory_destroy(args[i].memory);
    return status;
}

/* Runs a plan on each plane's operands. Then destroys it. */
static sc_fault execute(dnnl_primitive_desc_t plan, int planes, const sc_onednn_operands *operands)
{
    if (!plan)
        return SC_FAULT_LIBRARY;
    dnnl_primitive_t primitive = NULL;
    dnnl_stream_t stream = NULL;
    dnnl_status_t status = dnnl_primitive_create(&primitive, plan);
    if (status == dnnl_success)
        status = dnnl_stream_create(&stream, engine, dnnl_stream_default_flags);
    for (int plane = 0; plane < planes && status == dnnl_success; plane++)
        status = run_on(primitive, plan, stream, operands[plane]);
    dnnl_stream_destroy(stream);
    dnnl_primitive_destroy(primitive);
    dnnl_primitive_desc_destroy(plan);
    return status == dnnl_success         ? SC_FAULT_NONE
           : status == dnnl_out_of_memory ? SC_FAULT_MEMORY
                                          : SC_FAULT_LIBRARY;
}

size_t sc_onednn_bytes(sc_format format, int64_t m, int64_t k)
{
    dnnl_primitive_desc_t plan = plan_typical(format, m, k);
    if (!plan)
        return 0;
    size_t bytes =
        dnnl_memory_desc_get_size(dnnl_primitive_desc_query_md(plan, dnnl_query_weights_md, 0));
    dnnl_primitive_desc_destroy(plan);
    return bytes;
}

/* oneDNN's reference implementation accepts anything, but is far slower than OpenBLAS. */
bool sc_onednn_supports(sc_format format)
{
    dnnl_primitive_desc_t plan = plan_typical(format, 512, 512);
    if (!plan)
        return false;
    const char *name = "";
    dnnl_primitive_desc_query(plan, dnnl_query_impl_info_str, 0, (void *)&name);
    bool optimized = !strstr(name, "ref");
    dnnl_primitive_desc_destroy(plan);
    return optimized;
}

bool sc_onednn_has_bf16_instructions(void)
{
    unsigned needed = dnnl_cpu_isa_avx512_core_bf16;
    return ((unsigned)dnnl_get_effective_cpu_isa() & needed) == needed;
}

sc_fault sc_onednn_pack(sc_format format, int64_t m, int64_t k, const float *plain, void *packed)
{
    dnnl_primitive_desc_t typical = plan_typical(format, m, k), reorder = NULL;
    layout source = describe(k, m, dnnl_f32, dnnl_ab);
    if (typical)
        dnnl_reorder_primitive_desc_create(
            &reorder, LAYOUT(source), engine,
            dnnl_primitive_desc_query_md(typical, dnnl_query_weights_md, 0), engine, NULL);
    FREE_LAYOUT(source);
    dnnl_primitive_desc_destroy(typical);
    return execute(reorder, 1, &(sc_onednn_operands){plain, packed, NULL});
}

sc_fault sc_onednn_multiply(sc_format format, int64_t m, int64_t n, int64_t k, bool accumulate,
                            int planes, const sc_onednn_operands *operands)
{
    dnnl_primitive_desc_t typical = plan_typical(format, m, k);
    dnnl_primitive_desc_t plan =
        typical ? plan_product(format, m, n, k, typical, accumulate) : NULL;
    dnnl_primitive_desc_destroy(typical);
    return execute(plan, planes, operands);
}
