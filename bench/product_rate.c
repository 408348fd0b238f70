/* product_rate fp32|bf16 N COLUMNS: oneDNN's best and mean rates, on all threads, for an N x N
 * matrix that is packed once times COLUMNS vectors, accumulated in fp32. */
#include <oneapi/dnnl/dnnl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support.h"

#if DNNL_VERSION_MAJOR >= 3
#define describe dnnl_memory_desc_create_with_tag
#else
#define describe dnnl_memory_desc_init_by_tag
#endif

enum { LEAST_REPEATS = 3 };
static const double least_seconds = 1;

static void check(dnnl_status_t status)
{
    require(status != dnnl_unimplemented, "oneDNN has no such product on this CPU");
    require(status == dnnl_success, "oneDNN failed");
}

static dnnl_primitive_desc_t plan_product(dnnl_engine_t engine, dnnl_data_type_t type, int n,
                                          int columns)
{
    dnnl_memory_desc_t vectors, matrix, result;
    check(describe(&vectors, 2, (dnnl_dims_t){columns, n}, type, dnnl_ab));
    check(describe(&matrix, 2, (dnnl_dims_t){n, n}, type, dnnl_format_tag_any));
    check(describe(&result, 2, (dnnl_dims_t){columns, n}, dnnl_f32, dnnl_ab));
    dnnl_primitive_desc_t plan = NULL;
#if DNNL_VERSION_MAJOR >= 3
    check(dnnl_matmul_primitive_desc_create(&plan, engine, vectors, matrix, NULL, result, NULL));
    dnnl_memory_desc_destroy(result);
    dnnl_memory_desc_destroy(matrix);
    dnnl_memory_desc_destroy(vectors);
#else
    dnnl_matmul_desc_t product;
    check(dnnl_matmul_desc_init(&product, &vectors, &matrix, NULL, &result));
    check(dnnl_primitive_desc_create(&plan, &product, NULL, engine, NULL));
#endif
    return plan;
}

/* Each 16-bit word is a bf16 of either sign between 1 and 2, so that the operand is full of
 * ordinary numbers in either type and in any layout. Zeros would let the CPU clock higher. */
static dnnl_memory_t make_operand(dnnl_engine_t engine, dnnl_primitive_desc_t plan,
                                  dnnl_query_t which)
{
    dnnl_memory_t operand = NULL;
    void *data = NULL;
    check(dnnl_memory_create(&operand, dnnl_primitive_desc_query_md(plan, which, 0), engine,
                             DNNL_MEMORY_ALLOCATE));
    check(dnnl_memory_get_data_handle(operand, &data));
    uint16_t *words = data;
    size_t bytes = dnnl_memory_desc_get_size(dnnl_primitive_desc_query_md(plan, which, 0));
    uint32_t noise = 1;
    for (size_t i = 0; i < bytes / sizeof *words; i++) {
        noise = noise * 1664525U + 1013904223U;
        words[i] = (uint16_t)(0x3f80U | ((noise >> 16) & 0x807fU));
    }
    return operand;
}

int main(int argc, char **argv)
{
    require(argc == 4, "expected fp32|bf16 N COLUMNS");
    dnnl_data_type_t type = strcmp(argv[1], "bf16") == 0 ? dnnl_bf16 : dnnl_f32;
    int n = parse_count(argv[2]), columns = parse_count(argv[3]);

    dnnl_engine_t engine = NULL;
    dnnl_stream_t stream = NULL;
    dnnl_primitive_t product = NULL;
    check(dnnl_engine_create(&engine, dnnl_cpu, 0));
    check(dnnl_stream_create(&stream, engine, dnnl_stream_default_flags));
    dnnl_primitive_desc_t plan = plan_product(engine, type, n, columns);
    check(dnnl_primitive_create(&product, plan));
    dnnl_exec_arg_t operands[] = {
        {DNNL_ARG_SRC, make_operand(engine, plan, dnnl_query_src_md)},
        {DNNL_ARG_WEIGHTS, make_operand(engine, plan, dnnl_query_weights_md)},
        {DNNL_ARG_DST, make_operand(engine, plan, dnnl_query_dst_md)}};
    int count = sizeof operands / sizeof *operands;

    check(dnnl_primitive_execute(product, stream, count, operands)); /* touches the memory */
    check(dnnl_stream_wait(stream));
    double best = 0, first = seconds_now(), gflop = 2e-9 * n * n * columns;
    int repeats = 0;
    for (; repeats < LEAST_REPEATS || seconds_now() - first < least_seconds; repeats++) {
        double start = seconds_now();
        check(dnnl_primitive_execute(product, stream, count, operands));
        check(dnnl_stream_wait(stream));
        double rate = gflop / (seconds_now() - start);
        best = rate > best ? rate : best;
    }
    printf("{\"gflops\": %.3f, \"mean_gflops\": %.3f}\n", best,
           gflop * repeats / (seconds_now() - first));

    for (int i = 0; i < count; i++)
        dnnl_memory_destroy(operands[i].memory);
    dnnl_primitive_destroy(product);
    dnnl_primitive_desc_destroy(plan);
    dnnl_stream_destroy(stream);
    dnnl_engine_destroy(engine);
    return EXIT_SUCCESS;
}
