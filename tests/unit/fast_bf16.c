/* Linked in with --wrap, this makes any CPU start its solves in bf16, as one with the instructions
 * does. */
#include <stdbool.h>

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the linker's name */
bool __wrap_sc_cpu_has_fast_bf16(void)
{
    return true;
}
