#include <hpf_local.h>

void number_cells(long *a)
{
    long rows = hpf_size(a, 1), first = 1000 * hpf_rank(a) + 100 * hpf_global_size(a, 1);
    for (long j = 1; j <= hpf_size(a, 2); j++)
        for (long i = 1; i <= rows; i++)
            a[i - 1 + rows * (j - 1)] = first + 10 * hpf_local_to_global(a, 1, i) + hpf_local_to_global(a, 2, j);
}

void mark(int *a, int target)
{
    long place = hpf_global_to_local(a, 1, target);
    for (long k = 0; k < hpf_size(a, 0); k++)
        a[k] = 10 * hpf_my_processor() + 100 * hpf_number_of_processors();
    if (place > 0)
        a[place - 1] += hpf_global_size(a, 0);
}
