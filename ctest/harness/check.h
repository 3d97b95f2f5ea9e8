/* What the harness's files share. A failed check prints its place and ends the program. */
#ifndef CHECK_H
#define CHECK_H

#include <string.h>
#include <varmatch.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define CHECK(condition) check_equal(!!(condition), 1, #condition, __FILE__, __LINE__)
#define CHECK_EQUAL(actual, expected) \
    check_equal((int64_t)(actual), (int64_t)(expected), #actual, __FILE__, __LINE__)
#define CHECK_TEXT(actual, expected) check_text(actual, expected, #actual, __FILE__, __LINE__)
#define CHECK_OK(call) CHECK_EQUAL(call, VARMATCH_OK)
#define CHECK_REFUSED(call) CHECK_EQUAL(call, VARMATCH_ERROR_ARGUMENT)

void check_equal(int64_t actual, int64_t expected, const char *what, const char *file, int line);
void check_text(const char *actual, const char *expected, const char *what, const char *file, int line);

/* Matches written as `index:start-end=value,value`, with a space between them. */
typedef struct transcript {
    char text[512];
    /* The callback stops the search at this match, counted from 1; 0 never stops it. */
    int stop_at;
    int seen;
} transcript;

/* A varmatch_callback whose context is a transcript. */
int record(const varmatch_match *match, void *context);

/* A varmatch_callback that adds to the uint64_t at `context` a digest of the match and of its place in the order. */
int digest(const varmatch_match *match, void *context);

/* Compiles what must compile. */
varmatch_pattern *compile(const char *source, const varmatch_options *options);
varmatch_set *compile_set(const char *const *sources, size_t count, const varmatch_options *options);

/* The transcript of a scan. It lasts until the next call. Also checks that the other searches agree with it. */
const char *matches_in(const varmatch_pattern *pattern, const void *text, size_t length);

/* The same for a source and a string. */
const char *matches(const char *source, const varmatch_options *options, const char *text);

/* The same for elements and a string. */
const char *element_matches(const varmatch_element *elements, size_t count, const char *text);

/* A heap block of exactly `size` bytes, so that the memory checkers see any access past it. */
void *exact_copy(const void *bytes, size_t size);

/* A heap block of `length` letters from a to d, the same on every call. */
char *random_letters(size_t length);

void test_compiling(void);
void test_options(void);
void test_searching(void);
void test_settings(void);
void test_sets(void);
void test_streams(void);
void test_varying(void);
void test_related(void);
void test_unifying(void);
void test_mismatches(void);
void test_repeats(void);
void test_warnings(void);
void test_bad_arguments(void);
void test_hosts(void);

#endif
