/* The properties that patterns can name without help from Python. */
#ifndef FOMACG_PROPERTIES_H
#define FOMACG_PROPERTIES_H

#include <stddef.h>
#include <stdint.h>

#define PROPERTY_NAME_ROOM 24

/* Its members are whole general categories, and other characters that are listed in PROPERTY_EDGES. */
typedef struct {
    char name[PROPERTY_NAME_ROOM]; /* in lower case, without spaces, hyphens or underscores */
    uint32_t categories;           /* a bit for each */
    uint32_t first_edge, edge_count;
} BuiltInProperty;

#include "property_tables.h"

enum {
    PROPERTY_COUNT = sizeof PROPERTIES / sizeof *PROPERTIES,
    CATEGORY_RUN_COUNT = sizeof CATEGORY_RUNS / sizeof *CATEGORY_RUNS,
};

/* A run is a stretch of code points with one general category. The last is empty, and has none. */
static inline uint32_t run_start(size_t run) { return CATEGORY_RUNS[run] / CATEGORY_ROOM; }
static inline uint32_t run_category(size_t run) { return CATEGORY_RUNS[run] % CATEGORY_ROOM; }

#endif
