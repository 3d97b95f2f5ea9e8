/* Patterns of varying length: spans, empty matches and the two limits. */
#include <stdlib.h>

#include "check.h"

#define REGEX(...) (&(varmatch_options){.size = sizeof(varmatch_options), .syntax = VARMATCH_SYNTAX_REGEX, __VA_ARGS__})
#define CHECK_SPAN(span, first, last) CHECK((span).start == (first) && (span).end == (last))

/* Matching it means trying every way to cut a run in four. */
static const char hard[] = "(a*)(a*)(a*)(a*)b\\4\\3\\2\\1c|x";
static const char hard_text[] = "x aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaabaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaac";

static int keep_two_spans(const varmatch_match *match, void *context) {
    CHECK_EQUAL(match->value_count, 2);
    memcpy(context, match->spans, 2 * sizeof *match->spans);
    return 1;
}

static void a_pattern_tells_its_lengths(void) {
    varmatch_pattern *fixed = compile("{x}{x}", NULL), *bounded = compile("(?<=abc){x}{w:.{1,4}}", NULL),
                     *unbounded = compile("{x}{x}+", NULL);
    size_t before, after;
    CHECK(varmatch_pattern_length(fixed) == 2 && varmatch_pattern_max_length(fixed) == 2);
    CHECK(varmatch_pattern_length(bounded) == 2 && varmatch_pattern_max_length(bounded) == 5);
    CHECK(varmatch_pattern_max_length(unbounded) == SIZE_MAX && varmatch_pattern_max_length(NULL) == 0);
    CHECK_OK(varmatch_pattern_context(bounded, &before, &after));
    CHECK(before >= 3 && after >= 5 && after < SIZE_MAX);
    CHECK_OK(varmatch_pattern_context(unbounded, &before, &after));
    CHECK(after == SIZE_MAX);
    CHECK_REFUSED(varmatch_pattern_context(NULL, &before, &after));
    CHECK(before == 0 && after == 0);
    CHECK_REFUSED(varmatch_pattern_context(fixed, NULL, &after));
    for (size_t index = 0; index < 3; index++) CHECK_EQUAL(varmatch_pattern_variable_is_string(bounded, index), index == 1);
    CHECK_EQUAL(varmatch_pattern_variable_is_string(NULL, 0), 0);
    varmatch_options regex = VARMATCH_OPTIONS_INIT;
    regex.syntax = VARMATCH_SYNTAX_REGEX;
    varmatch_pattern *chained = compile("a\\Kb", &regex);
    CHECK(varmatch_pattern_is_chained(chained) && !varmatch_pattern_is_chained(bounded) && !varmatch_pattern_is_chained(NULL));
    varmatch_pattern_free(chained);
    varmatch_pattern_free(fixed);
    varmatch_pattern_free(bounded);
    varmatch_pattern_free(unbounded);
}

static void variables_have_spans(void) {
    varmatch_pattern *fixed = compile("{x}{y}{x}", NULL), *regex = compile("(x)?(\\w+) \\2", REGEX(.flags = 0));
    varmatch_span whole, spans[2];
    uint64_t values[2];
    CHECK_EQUAL(varmatch_scan(fixed, "xaba", 4, keep_two_spans, spans), VARMATCH_STOPPED);
    CHECK_SPAN(spans[1], 2, 3);
    CHECK_EQUAL(varmatch_scan(regex, "a the the", 9, keep_two_spans, spans), VARMATCH_STOPPED);
    CHECK_SPAN(spans[0], VARMATCH_UNBOUND, VARMATCH_UNBOUND);
    CHECK_SPAN(spans[1], 2, 5);

    CHECK_OK(varmatch_spans_at(regex, "xab ab", 6, 0, &whole, values, spans, 2));
    CHECK_SPAN(whole, 0, 6);
    CHECK_SPAN(spans[1], 1, 3);
    CHECK(values[0] == 'x' && values[1] == 'a');
    CHECK_OK(varmatch_spans_at(regex, "xab ab", 6, 1, &whole, NULL, spans, 2));
    CHECK_SPAN(spans[0], VARMATCH_UNBOUND, VARMATCH_UNBOUND);
    CHECK_OK(varmatch_spans_at(regex, "xab ab", 6, 2, &whole, values, NULL, 2));
    CHECK_SPAN(whole, VARMATCH_UNBOUND, VARMATCH_UNBOUND);
    CHECK_REFUSED(varmatch_spans_at(regex, "xab ab", 6, 0, &whole, values, spans, 1));
    CHECK_REFUSED(varmatch_spans_at(regex, "xab ab", 6, 7, &whole, values, spans, 2));
    CHECK_REFUSED(varmatch_spans_at(regex, "xab ab", 6, 0, NULL, values, spans, 2));
    varmatch_pattern_free(fixed);
    varmatch_pattern_free(regex);
}

static void a_regex_may_match_nothing(void) {
    varmatch_pattern *pattern = compile("a*", REGEX(.flags = VARMATCH_FLAG_NON_OVERLAPPING));
    varmatch_span spans[4];
    size_t written;
    CHECK_TEXT(matches_in(pattern, "baa", 3), "0:0-0 0:1-3 0:3-3");
    CHECK_OK(varmatch_find_spans(pattern, "baa", 3, 1, spans, 4, &written));
    CHECK_EQUAL(written, 2);
    CHECK_SPAN(spans[0], 1, 3);
    CHECK_SPAN(spans[1], 3, 3);
    CHECK_REFUSED(varmatch_find_spans(pattern, "baa", 3, 4, spans, 4, &written));
    CHECK_REFUSED(varmatch_find_spans(pattern, "baa", 3, 0, NULL, 4, &written));
    CHECK_OK(varmatch_spans_at(pattern, NULL, 0, 0, spans, NULL, NULL, 0));
    CHECK_SPAN(spans[0], 0, 0);
    varmatch_pattern_free(pattern);
}

static void lines_are_texts_of_their_own(void) {
    CHECK_TEXT(matches("\\Aa+", REGEX(.flags = 0), "a\na"), "0:0-1");
    CHECK_TEXT(matches("\\Aa+", REGEX(.flags = VARMATCH_FLAG_LINE_BY_LINE), "a\na"), "0:0-1 0:2-3");
}

static void a_search_says_where_it_met_the_work_limit(void) {
    varmatch_pattern *pattern = compile(hard, REGEX(.work_limit = 1000));
    transcript log = {0};
    size_t count;
    CHECK(varmatch_limit_offset() == VARMATCH_UNBOUND);
    CHECK_EQUAL(varmatch_scan(pattern, hard_text, strlen(hard_text), record, &log), VARMATCH_ERROR_LIMIT);
    CHECK_TEXT(log.text, "0:0-1=0,0,0,0");
    CHECK_EQUAL(varmatch_limit_offset(), 2);
    CHECK_EQUAL(varmatch_count(pattern, hard_text + 1, strlen(hard_text + 1), &count), VARMATCH_ERROR_LIMIT);
    CHECK(count == 0 && varmatch_limit_offset() == 1);
    varmatch_pattern_free(pattern);
}

/* The struct of version 0.1 ends before the limits, and the bytes after it are not the library's. */
static void the_first_struct_has_no_limits(void) {
    const uint32_t sizes[] = {0, offsetof(varmatch_options, stream_limit), offsetof(varmatch_options, parameters) - 1};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        varmatch_options options = *REGEX(.work_limit = 1);
        options.size = sizes[i];
        CHECK_TEXT(matches(hard, &options, "aaaaaaaaaabaaaaaaaaaaac"), "");
    }
}

static void a_stream_holds_undecided_text_up_to_its_limit(void) {
    varmatch_pattern *pattern = compile("<[^>]*>", REGEX(.stream_limit = 100));
    varmatch_stream *stream;
    transcript log = {0};
    uint64_t decided;
    char *letters = random_letters(200);
    CHECK_OK(varmatch_stream_open(pattern, &stream));
    CHECK_OK(varmatch_stream_write(stream, "<a> <bcdefgh", 12, record, &log));
    CHECK_OK(varmatch_stream_decided(stream, &decided));
    CHECK_EQUAL(decided, 4);
    CHECK_EQUAL(varmatch_stream_write(stream, letters, 200, record, &log), VARMATCH_ERROR_LIMIT);
    CHECK_EQUAL(varmatch_limit_offset(), 4);
    CHECK_TEXT(log.text, "0:0-3");
    CHECK_REFUSED(varmatch_stream_decided(NULL, &decided));
    CHECK_REFUSED(varmatch_stream_decided(stream, NULL));
    free(letters);
    varmatch_stream_free(stream);
    varmatch_pattern_free(pattern);
}

void test_varying(void) {
    a_pattern_tells_its_lengths();
    variables_have_spans();
    a_regex_may_match_nothing();
    lines_are_texts_of_their_own();
    a_search_says_where_it_met_the_work_limit();
    the_first_struct_has_no_limits();
    a_stream_holds_undecided_text_up_to_its_limit();
}
