#include <stdio.h>
#include <stdlib.h>

struct inner { char tag; double x; };
struct outer { signed char small; struct inner parts[2]; short counts[3]; float y; };
struct narrow { char tag; float x; };
struct labelled { char *text; void *handle; };

static void dump(const char *name, const void *bytes, size_t length)
{
    printf("%s ", name);
    for (size_t k = 0; k < length; k++)
        printf("%02x", ((const unsigned char *)bytes)[k]);
    printf("\n");
}

void numbers(int *i, long **l, short s[2][3], signed char b[3], float **f, double d, double *q, char *c)
{
    static float others[] = {7, 8};
    dump("i", i, sizeof *i);
    dump("l", *l, sizeof **l);
    dump("s", s, 2 * sizeof *s);
    dump("b", b, 3);
    dump("f", *f, 2 * sizeof **f);
    dump("c", c, 2);
    printf("d %g, q %s\n", 100 * d, q ? "given" : "null");
    *i += 1;
    **l *= 2;
    s[0][1] = 9;
    *f = others;
    c[1] = 'z';
}

void structs(struct outer *o, struct narrow by_value)
{
    dump("o", o, sizeof *o);
    printf("by value %c %g\n", by_value.tag, 100 * by_value.x);
    o->parts[1].tag = by_value.tag;
    o->counts[1] = 7;
    o->y *= 2;
}

void strings(char *text, char **words, struct labelled *l)
{
    dump("text", text, 5);
    dump("word", words[1], 6);
    words[0][0] = 'O';
    words[1] = "hi";
    l->text[2] = 0;
    l->handle = malloc(sizeof(long));
    *(long *)l->handle = 1L << 40;
}

long follow(void *handle) { return *(long *)handle + 1; }

void halve(float *x, int n)
{
    for (int k = 0; k < n; k++)
        x[k] /= 2;
}

void negate(float *x, int *n)
{
    for (int k = 0; k < *n; k++)
        x[k] = -x[k];
}

int count_up(int by)
{
    static int count;
    return count += by;
}
