#include <stdio.h>
#include <stdlib.h>

static int total;

int add(int amount) { return total += amount; }

void quit_in_library(int status)
{
    puts("quitting");
    exit(status);
}
