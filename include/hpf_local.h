/* What a LOCAL C procedure may ask of hpf2ts (HPF 2.0 section 11.7). Nothing needs to be linked.

   `array` is the pointer that the running procedure was given for an array argument. Dimensions are in Fortran's
   order, and they and all indices count from 1. Threads that the procedure starts get -1 for every answer. */
#ifndef HPF_LOCAL_H
#define HPF_LOCAL_H

#ifdef __cplusplus
extern "C" {
#endif

/* The way to the runtime, which connects each processor's thread as it loads the library. */
enum hpf_request {
    HPF_MY_PROCESSOR,
    HPF_NUMBER_OF_PROCESSORS,
    HPF_RANK,
    HPF_SIZE,
    HPF_GLOBAL_SIZE,
    HPF_LOCAL_TO_GLOBAL,
    HPF_GLOBAL_TO_LOCAL,
    HPF_EXIT
};
typedef long hpf_runtime_function(int request, const void *array, int dim, long index);
extern __thread hpf_runtime_function *hpf_runtime;
__attribute__((weak)) __thread hpf_runtime_function *hpf_runtime;
__attribute__((weak, visibility("default"))) void hpf_connect(hpf_runtime_function *runtime);
void hpf_connect(hpf_runtime_function *runtime) { hpf_runtime = runtime; }
static __inline__ long hpf_ask(int request, const void *array, int dim, long index)
{
    return hpf_runtime ? hpf_runtime(request, array, dim, index) : -1;
}

/* This processor's number, from 0. */
static __inline__ int hpf_my_processor(void) { return (int)hpf_ask(HPF_MY_PROCESSOR, 0, 0, 0); }

static __inline__ int hpf_number_of_processors(void) { return (int)hpf_ask(HPF_NUMBER_OF_PROCESSORS, 0, 0, 0); }

static __inline__ int hpf_rank(const void *array) { return (int)hpf_ask(HPF_RANK, array, 0, 0); }

/* An extent of this processor's part, or its size if `dim` is 0. */
static __inline__ long hpf_size(const void *array, int dim) { return hpf_ask(HPF_SIZE, array, dim, 0); }

/* The same of the global array. */
static __inline__ long hpf_global_size(const void *array, int dim) { return hpf_ask(HPF_GLOBAL_SIZE, array, dim, 0); }

/* Where an index of the part lies in the global array. */
static __inline__ long hpf_local_to_global(const void *array, int dim, long index)
{
    return hpf_ask(HPF_LOCAL_TO_GLOBAL, array, dim, index);
}

/* The reverse, or 0 if the part does not hold that index. */
static __inline__ long hpf_global_to_local(const void *array, int dim, long index)
{
    return hpf_ask(HPF_GLOBAL_TO_LOCAL, array, dim, index);
}

#ifdef __cplusplus
}
#endif

#endif
