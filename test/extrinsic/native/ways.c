#include <stdio.h>
#include <stdlib.h>
#include "hpf_local.h"

int add_twice(void);

static void say_goodbye(void) { puts("goodbye"); }

void give_up(int status)
{
    atexit(say_goodbye);
    exit(status);
}

void give_up_on(int processor)
{
    if (hpf_my_processor() == processor)
        exit(5);
}

void tally(int *totals) { totals[0] = add_twice(); }

int last_of_many(int n)
{
    volatile int many[3000000];
    for (int k = 0; k < n; k++)
        many[k] = k;
    return many[n - 1];
}

void ask_amiss(void) { hpf_size("no argument", 1); }
