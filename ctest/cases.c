/* Prints a line for each case in cases.inc, which tests/c_api/cases.rs writes: the matches in JSON, or the error. */
#include <inttypes.h>
#include <stdio.h>

#include "harness/check.h"

typedef struct printer {
    int has_key, seen;
} printer;

static int print_match(const varmatch_match *match, void *context) {
    printer *self = context;
    printf("%s[%" PRIu64 ",%" PRIu64 ",[", self->seen++ ? "," : "", match->start, match->end);
    for (size_t i = 0; i < (self->has_key ? match->key_length : match->value_count); i++)
        printf("%s%" PRIu64, i ? "," : "", match->values[i]);
    printf("]]");
    return 0;
}

enum { MOST_RANGES = 8 };

/* A NULL in place of the set has no ranges. */
static size_t parse(const char *set, const varmatch_options *options, varmatch_range *ranges) {
    size_t count = 0;
    if (set) CHECK_OK(varmatch_parse_ranges(set, strlen(set), options, ranges, MOST_RANGES, &count, NULL));
    CHECK(count <= MOST_RANGES);
    return count;
}

static void run(varmatch_options options, const char *domain, const char *parameters, const char *source,
                const void *text, size_t length) {
    varmatch_range domain_ranges[MOST_RANGES], parameter_ranges[MOST_RANGES];
    varmatch_pattern *pattern;
    varmatch_error error;
    options.size = sizeof options;
    options.domain = domain_ranges;
    options.parameters = parameter_ranges;
    options.domain_count = parse(domain, &options, domain_ranges);
    options.parameter_count = parse(parameters, &options, parameter_ranges);
    if (varmatch_compile(source, strlen(source), &options, &pattern, &error) != VARMATCH_OK) {
        puts(error.message);
        return;
    }
    printf("[");
    CHECK_OK(varmatch_scan(pattern, text, length, print_match, &(printer){options.key != VARMATCH_KEY_NONE, 0}));
    puts("]");
    varmatch_pattern_free(pattern);
}

int main(void) {
#include "cases.inc"
    return 0;
}
