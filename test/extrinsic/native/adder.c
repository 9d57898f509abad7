/* A shared library that needs a later one, but was not linked against it. */
#include "hpf_local.h"

int add(int amount);

int add_twice(void)
{
    add(1);
    return add(hpf_my_processor());
}
