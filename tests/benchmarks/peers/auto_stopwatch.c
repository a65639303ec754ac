/* Tells how long AUTO ran, and how much of that went on reading and writing.

   Linked with --wrap, each function here stands in for that of gfortran's library. */

#include <stdio.h>
#include <time.h>

static double began, on_files;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

#define WRAP(name, before, after)                 \
    void __real__gfortran_st_##name(void *);      \
    void __wrap__gfortran_st_##name(void *unit) { \
        before;                                   \
        __real__gfortran_st_##name(unit);         \
        after;                                    \
    }
#define START on_files -= now()
#define STOP on_files += now()

/* A READ or a WRITE formats its items between a pair of calls. */
WRAP(read, START, )
WRAP(read_done, , STOP)
WRAP(write, START, )
WRAP(write_done, , STOP)
WRAP(open, START, STOP)
WRAP(flush, START, STOP)
WRAP(close, START, STOP)

__attribute__((constructor)) static void begin(void) { began = now(); }

__attribute__((destructor)) static void end(void) {
    fprintf(stderr, "%.9f %.9f\n", now() - began, on_files);
}
