#include "check.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

void check_equal(int64_t actual, int64_t expected, const char *what, const char *file, int line) {
    if (actual != expected) {
        fprintf(stderr, "%s:%d: %s is %" PRId64 ", not %" PRId64 "\n", file, line, what, actual, expected);
        _Exit(1);
    }
}

void check_text(const char *actual, const char *expected, const char *what, const char *file, int line) {
    if (!actual || strcmp(actual, expected) != 0) {
        fprintf(stderr, "%s:%d: %s is \"%s\", not \"%s\"\n", file, line, what, actual ? actual : "NULL", expected);
        _Exit(1);
    }
}

static void append(transcript *log, const char *before, uint64_t number) {
    size_t used = strlen(log->text), room = sizeof log->text - used;
    CHECK((size_t)snprintf(log->text + used, room, "%s%" PRIu64, before, number) < room);
}

int record(const varmatch_match *match, void *context) {
    transcript *log = context;
    append(log, log->seen ? " " : "", match->pattern_index);
    append(log, ":", match->start);
    append(log, "-", match->end);
    for (size_t i = 0; i < match->value_count; i++) append(log, i ? "," : "=", match->values[i]);
    return ++log->seen == log->stop_at ? -7 : 0;
}

int digest(const varmatch_match *match, void *context) {
    uint64_t *sum = context;
    *sum = ((*sum * 31 + match->start) * 31 + match->end) * 31 + match->pattern_index;
    for (size_t i = 0; i < match->value_count; i++) *sum = *sum * 31 + match->values[i];
    return 0;
}

varmatch_pattern *compile(const char *source, const varmatch_options *options) {
    varmatch_pattern *pattern;
    varmatch_error error;
    char *unterminated = exact_copy(source, strlen(source));
    varmatch_status status = varmatch_compile(unterminated, strlen(source), options, &pattern, &error);
    free(unterminated);
    CHECK_TEXT(error.message, "");
    CHECK(status == VARMATCH_OK && error.status == VARMATCH_OK && pattern);
    return pattern;
}

varmatch_set *compile_set(const char *const *sources, size_t count, const varmatch_options *options) {
    varmatch_set *set;
    CHECK_OK(varmatch_set_compile(sources, NULL, count, options, &set, NULL));
    return set;
}

const char *matches_in(const varmatch_pattern *pattern, const void *text, size_t length) {
    static transcript scanned;
    transcript rebuilt = {0};
    size_t count, written, starts[32];
    uint64_t values[8];
    scanned = rebuilt;
    CHECK_OK(varmatch_scan(pattern, text, length, record, &scanned));
    CHECK_OK(varmatch_count(pattern, text, length, &count));
    CHECK_EQUAL(count, scanned.seen);
    CHECK_OK(varmatch_find_all(pattern, text, length, 0, starts, COUNT_OF(starts), &written));
    for (size_t i = 0; i < written; i++) {
        size_t end;
        CHECK_OK(varmatch_match_at(pattern, text, length, starts[i], &end, values, COUNT_OF(values)));
        size_t variables = varmatch_pattern_variable_count(pattern);
        record(&(varmatch_match){.start = starts[i], .end = end, .values = values, .value_count = variables}, &rebuilt);
    }
    CHECK_TEXT(rebuilt.text, scanned.text);
    return scanned.text;
}

const char *matches(const char *source, const varmatch_options *options, const char *text) {
    varmatch_pattern *pattern = compile(source, options);
    char *unterminated = exact_copy(text, strlen(text));
    const char *found = matches_in(pattern, unterminated, strlen(text));
    free(unterminated);
    varmatch_pattern_free(pattern);
    return found;
}

const char *element_matches(const varmatch_element *elements, size_t count, const char *text) {
    varmatch_pattern *pattern;
    CHECK_OK(varmatch_compile_elements(elements, count, NULL, &pattern, NULL));
    const char *found = matches_in(pattern, text, strlen(text));
    varmatch_pattern_free(pattern);
    return found;
}

void *exact_copy(const void *bytes, size_t size) {
    void *copy = malloc(size ? size : 1);
    CHECK(copy);
    return memcpy(copy, bytes, size);
}

char *random_letters(size_t length) {
    char *letters = malloc(length);
    uint64_t state = 1;
    CHECK(letters);
    for (size_t i = 0; i < length; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        letters[i] = (char)('a' + (state >> 62));
    }
    return letters;
}
