#include "perfmodels/timings.h"

#include <stdlib.h>

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void sort(double *seconds, int count)
{
    qsort(seconds, (size_t)count, sizeof *seconds, compare);
}

double sc_typical_seconds(double *seconds, int count)
{
    int kept = (count + 1) / 2;
    double sum = 0;
    sort(seconds, count);
    for (int i = 0; i < kept; i++)
        sum += seconds[i];
    return sum / kept;
}

bool sc_is_clearly_faster(double *challenger, double *holder, int count)
{
    const double significant = 1.03;
    if (count < 2)
        return false;
    sort(challenger, count);
    sort(holder, count);
    return significant * challenger[count / 2] < holder[0];
}
