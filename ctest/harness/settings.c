/* The calls that take the settings of one search, and the details of a failure. */
#include <stdlib.h>

#include "check.h"

static varmatch_pattern *regex(const char *source) {
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    options.syntax = VARMATCH_SYNTAX_REGEX;
    return compile(source, &options);
}

static varmatch_search settings(size_t from, uint32_t flags) {
    varmatch_search search = VARMATCH_SEARCH_INIT;
    search.from = from;
    search.flags = flags;
    return search;
}

/* The match as 100 * start + end, or -1 if there is none. */
static int found(const char *source, const char *text, size_t from, uint32_t flags) {
    varmatch_pattern *pattern = regex(source);
    const varmatch_search search = settings(from, flags);
    varmatch_span span;
    const varmatch_status status = varmatch_find(pattern, text, strlen(text), &search, &span, 1);
    varmatch_pattern_free(pattern);
    CHECK(status == VARMATCH_OK || status == VARMATCH_NO_MATCH);
    return status == VARMATCH_OK ? (int)(100 * span.start + span.end) : -1;
}

static void each_flag_rules_out_its_matches(void) {
    CHECK_EQUAL(found("(?<=a)b+", "abbab", 1, 0), 103);
    CHECK_EQUAL(found("b+", "abbab", 3, VARMATCH_SEARCH_ANCHORED), -1);
    CHECK_EQUAL(found("b+?", "abbabb", 0, VARMATCH_SEARCH_END_ANCHORED), 406);
    CHECK_EQUAL(found("b*", "aab", 0, VARMATCH_SEARCH_NOT_EMPTY), 203);
    CHECK_EQUAL(found("b*", "aab", 0, VARMATCH_SEARCH_NOT_EMPTY_AT_START), 101);
    CHECK_EQUAL(found("(?m)^a", "a\na", 0, VARMATCH_SEARCH_NOT_BOL), 203);
    CHECK_EQUAL(found("a$", "a\n", 0, VARMATCH_SEARCH_NOT_EOL), -1);
    CHECK_EQUAL(found("\\Aa\\z", "a", 0, VARMATCH_SEARCH_NOT_BOL | VARMATCH_SEARCH_NOT_EOL), 1);
}

static void find_gives_as_many_spans_as_fit(void) {
    varmatch_pattern *pattern = regex("(a)(x)?((b)c)");
    varmatch_span spans[6] = {{0, 0}, {0, 0}, {7, 7}, {0, 0}, {0, 0}, {7, 7}};
    transcript seen = {"", 0, 0};
    CHECK_OK(varmatch_find(pattern, "-abc", 4, NULL, NULL, 0));
    CHECK_OK(varmatch_find(pattern, "-abc", 4, NULL, spans, 2));
    CHECK(spans[0].start == 1 && spans[0].end == 4 && spans[1].end == 2 && spans[2].start == 7);
    CHECK_OK(varmatch_find(pattern, "-abc", 4, NULL, spans, COUNT_OF(spans)));
    CHECK(spans[2].start == VARMATCH_UNBOUND && spans[3].end == 4 && spans[4].end == 3 && spans[5].end == 7);
    CHECK_EQUAL(varmatch_pattern_last_variable(pattern, spans + 1, 5), 2);
    CHECK_EQUAL(varmatch_pattern_last_variable(pattern, NULL, 0), SIZE_MAX);
    CHECK_EQUAL(varmatch_find_match(pattern, "ab", 2, NULL, record, &seen), VARMATCH_NO_MATCH);
    CHECK_OK(varmatch_find_match(pattern, "abcabc", 6, NULL, record, &seen));
    CHECK_EQUAL(seen.seen, 1);
    varmatch_pattern_free(pattern);
}

static void every_kind_of_search_takes_them(void) {
    const void *examples[] = {"oo", "noon"};
    const size_t lengths[] = {2, 4};
    const varmatch_search search = settings(1, 0);
    varmatch_set *set;
    varmatch_stream *stream;
    size_t count;
    uint64_t streamed, digests[3] = {0, 0, 0};
    uint8_t matched[3] = {9, 9, 9};
    CHECK_OK(varmatch_set_compile_examples(examples, lengths, 2, NULL, &set, NULL));
    const varmatch_pattern *twice = varmatch_set_pattern(set, 0);
    CHECK(varmatch_count_with(twice, "aabb", 4, &search, &count) == VARMATCH_OK && count == 1);
    CHECK(varmatch_set_count_with(set, "abbaa", 5, &search, &count) == VARMATCH_OK && count == 2);
    CHECK_OK(varmatch_scan_with(twice, "aabb", 4, &search, digest, &digests[0]));
    CHECK_OK(varmatch_set_scan_with(set, "aabb", 4, &search, digest, &digests[1]));
    CHECK_OK(varmatch_scan(twice, "-abb", 4, digest, &digests[2]));
    CHECK(digests[0] && digests[0] == digests[1] && digests[0] == digests[2]);
    CHECK_OK(varmatch_set_which(set, "abbaa", 5, &search, matched));
    CHECK(matched[0] == 1 && matched[1] == 0 && matched[2] == 9);
    CHECK_OK(varmatch_stream_open(twice, &stream));
    CHECK_OK(varmatch_stream_reset_with(stream, &search));
    CHECK(varmatch_stream_write_count(stream, "aabb", 4, &streamed) == VARMATCH_OK && streamed == 1);
    CHECK_OK(varmatch_stream_reset_with(stream, NULL));
    CHECK(varmatch_stream_write_count(stream, "aabb", 4, &streamed) == VARMATCH_OK && streamed == 2);
    varmatch_stream_free(stream);
    varmatch_set_free(set);
}

static int says_yes_the_second_time(void *calls) { return ++*(int *)calls == 2; }

static void a_search_can_be_interrupted_or_limited(void) {
    enum { LENGTH = 1 << 18 };
    varmatch_pattern *pattern = regex("(\\w+)\\w*\\1\\1\\1\\1\\1\\1\\1\\1\\1\\1\\1\\1\\1");
    varmatch_search search = VARMATCH_SEARCH_INIT;
    varmatch_stream *stream;
    varmatch_error error;
    char *text = random_letters(LENGTH);
    uint64_t count;
    int calls = 0;
    search.interrupt = says_yes_the_second_time;
    search.interrupt_context = &calls;
    CHECK_EQUAL(varmatch_find(pattern, text, LENGTH, &search, NULL, 0), VARMATCH_ERROR_INTERRUPTED);
    CHECK_EQUAL(calls, 2);
    calls = 0;
    CHECK_OK(varmatch_stream_open(pattern, &stream));
    CHECK_OK(varmatch_stream_reset_with(stream, &search));
    varmatch_status status = varmatch_stream_write_count(stream, text, LENGTH, &count);
    CHECK_EQUAL(status ? status : varmatch_stream_finish_count(stream, &count), VARMATCH_ERROR_INTERRUPTED);
    search = settings(0, 0);
    search.work_limit = 1000;
    CHECK_EQUAL(varmatch_find(pattern, text, LENGTH, &search, NULL, 0), VARMATCH_ERROR_LIMIT);
    CHECK_EQUAL(varmatch_last_error(&error), VARMATCH_ERROR_LIMIT);
    CHECK(strstr(error.message, "work limit of 1000 steps") && varmatch_limit_offset() == 0);
    CHECK_EQUAL(varmatch_last_remedy(NULL), VARMATCH_REMEDY_WORK_LIMIT);
    varmatch_stream_free(stream);
    varmatch_pattern_free(pattern);
    free(text);
}

static void bad_settings_are_refused(void) {
    varmatch_pattern *pattern = regex("a");
    struct {
        varmatch_search known;
        uint64_t later;
    } longer = {VARMATCH_SEARCH_INIT, 0};
    varmatch_search search = settings(2, 0);
    varmatch_error error;
    CHECK_REFUSED(varmatch_find(pattern, "a", 1, &search, NULL, 0));
    search = settings(0, 64);
    CHECK_REFUSED(varmatch_find(pattern, "a", 1, &search, NULL, 0));
    CHECK(varmatch_last_error(&error) == VARMATCH_ERROR_ARGUMENT && strstr(error.message, "0x40"));
    search.flags = search.size = 0;
    CHECK_OK(varmatch_find(pattern, "a", 1, &search, NULL, 0));
    search.size = 8;
    CHECK_REFUSED(varmatch_find(pattern, "a", 1, &search, NULL, 0));
    longer.known.size = sizeof longer;
    CHECK_OK(varmatch_find(pattern, "a", 1, &longer.known, NULL, 0));
    longer.later = 1;
    CHECK_REFUSED(varmatch_find(pattern, "a", 1, &longer.known, NULL, 0));
    CHECK_REFUSED(varmatch_find(pattern, "a", 1, NULL, NULL, 1));
    CHECK_REFUSED(varmatch_find(NULL, "a", 1, NULL, NULL, 0));
    varmatch_pattern_free(pattern);
}

static void replace_tells_the_length_that_it_needs(void) {
    varmatch_pattern *pattern = regex("(?<word>\\w+) \\1");
    const char *text = "so so, no no";
    char *result = exact_copy("????????", 8);
    size_t length, replaced;
    varmatch_error error;
    CHECK_EQUAL(varmatch_replace(pattern, text, 12, NULL, "${word}!", 8, SIZE_MAX, NULL, 0, &length, NULL),
                VARMATCH_ERROR_CAPACITY);
    CHECK_EQUAL(length, 8);
    CHECK_OK(varmatch_replace(pattern, text, 12, NULL, "${word}!", 8, SIZE_MAX, result, 8, &length, &replaced));
    CHECK(length == 8 && replaced == 2 && memcmp(result, "so!, no!", 8) == 0);
    CHECK_EQUAL(varmatch_replace(pattern, text, 12, NULL, "$1", 2, 1, result, 8, &length, &replaced),
                VARMATCH_ERROR_CAPACITY);
    CHECK(length == 9 && replaced == 1);
    CHECK_EQUAL(varmatch_replace(pattern, text, 12, NULL, "-$2", 3, 1, result, 8, &length, &replaced),
                VARMATCH_ERROR_SYNTAX);
    CHECK(varmatch_last_error(&error) == VARMATCH_ERROR_SYNTAX && error.offset == 1 && length == 0);
    varmatch_pattern_free(pattern);
    free(result);
}

static void the_way_out_is_data(void) {
    varmatch_pattern *pattern;
    uint32_t value;
    CHECK_EQUAL(varmatch_compile("(.)\\1", 5, NULL, &pattern, NULL), VARMATCH_ERROR_SYNTAX);
    CHECK(varmatch_last_remedy(&value) == VARMATCH_REMEDY_SYNTAX && value == VARMATCH_SYNTAX_REGEX);
    CHECK_EQUAL(varmatch_compile(")", 1, NULL, &pattern, NULL), VARMATCH_ERROR_SYNTAX);
    CHECK(varmatch_last_remedy(&value) == VARMATCH_REMEDY_NONE && value == 0);
    pattern = compile("48 ?? 05", NULL);
    CHECK(varmatch_pattern_warning_remedy(pattern, 0, &value) == VARMATCH_REMEDY_SYNTAX && value == VARMATCH_SYNTAX_HEX);
    CHECK_EQUAL(varmatch_pattern_warning_remedy(pattern, 1, NULL), VARMATCH_REMEDY_NONE);
    CHECK_EQUAL(varmatch_pattern_has_images(pattern), 0);
    varmatch_pattern_free(pattern);
    pattern = compile("{x}{x+1}", NULL);
    CHECK_EQUAL(varmatch_pattern_has_images(pattern), 1);
    varmatch_pattern_free(pattern);
}

static void rows_are_texts_of_their_own(void) {
    varmatch_pattern *pattern = regex("(.)\\1|^x$");
    const char text[] = "-aaabbx";
    const int32_t narrow[] = {1, 4, 5, 5, 6, 7}, falling[] = {2, 1};
    const int64_t wide[] = {1, 4, 6, 8};
    uint8_t found[6] = {9, 9, 9, 9, 9, 9};
    size_t counts[3], decided = 9;
    CHECK_OK(varmatch_contains_rows(pattern, text, 7, narrow, 4, 5, NULL, found, &decided));
    CHECK(memcmp(found, "\1\0\0\0\1\11", 6) == 0 && decided == 5);
    CHECK_OK(varmatch_count_rows(pattern, text, 7, wide, 8, 2, NULL, counts, NULL));
    CHECK(counts[0] == 2 && counts[1] == 1);
    CHECK_OK(varmatch_count_rows(pattern, text, 7, wide, 8, 0, NULL, NULL, NULL));
    CHECK_EQUAL(varmatch_count_rows(pattern, text, 7, wide, 8, 3, NULL, counts, &decided), VARMATCH_ERROR_ARGUMENT);
    CHECK_EQUAL(decided, 0);
    CHECK_EQUAL(varmatch_count_rows(pattern, text, 7, falling, 4, 1, NULL, counts, NULL), VARMATCH_ERROR_ARGUMENT);
    CHECK_EQUAL(varmatch_count_rows(pattern, text, 7, narrow, 2, 1, NULL, counts, NULL), VARMATCH_ERROR_ARGUMENT);
    CHECK_EQUAL(varmatch_count_rows(pattern, text, 7, NULL, 4, 1, NULL, counts, NULL), VARMATCH_ERROR_ARGUMENT);
    CHECK_EQUAL(varmatch_count_rows(pattern, text, 7, narrow, 4, 1, NULL, NULL, NULL), VARMATCH_ERROR_ARGUMENT);
    varmatch_pattern_free(pattern);
    pattern = regex("x(?R)|(?<=b)(?R)");
    CHECK_EQUAL(varmatch_contains_rows(pattern, text, 7, narrow, 4, 5, NULL, found, &decided), VARMATCH_ERROR_LIMIT);
    CHECK_EQUAL(decided, 1);
    varmatch_pattern_free(pattern);
}

void test_settings(void) {
    rows_are_texts_of_their_own();
    each_flag_rules_out_its_matches();
    find_gives_as_many_spans_as_fit();
    every_kind_of_search_takes_them();
    a_search_can_be_interrupted_or_limited();
    bad_settings_are_refused();
    replace_tells_the_length_that_it_needs();
    the_way_out_is_data();
}
