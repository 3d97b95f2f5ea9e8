/* Variables in the text: how they are asked for, the values that they give, and what is refused. */
#include <stdlib.h>

#include "check.h"

#define WITH(...) (&(varmatch_options){.size = sizeof(varmatch_options), __VA_ARGS__})
#define CAPITALS(...) WITH(.syntax = VARMATCH_SYNTAX_LIKE, .parameters = &capitals, .parameter_count = 1, __VA_ARGS__)
#define ONE .unify = VARMATCH_UNIFY_ONE
#define TWO .unify = VARMATCH_UNIFY_TWO
#define FUNCTION .mode = VARMATCH_MODE_FUNCTION

static const varmatch_range capitals = {'A', 'Z'};

static void one_substitution_or_two(void) {
    CHECK_TEXT(matches("f(X,b)", CAPITALS(.unify = VARMATCH_UNIFY_NONE), "f(a,Y) f(a,X) f(Y,b)"), "0:14-20=89");
    CHECK_TEXT(matches("f(X,b)", CAPITALS(ONE), "f(a,Y) f(a,X) f(a,c)"), "0:0-6=97");
    CHECK_TEXT(matches("f(X,b)", CAPITALS(TWO), "f(a,Y) f(a,X) f(a,c)"), "0:0-6=97 0:7-13=97");
    CHECK_TEXT(matches("f(X,Y)", CAPITALS(TWO), "f(Z,Z)"), "");
    CHECK_TEXT(matches("f(X,Y)", CAPITALS(TWO, FUNCTION), "f(Z,Z)"), "0:0-6=90,90");
}

static void a_value_need_not_be_in_the_text(void) {
    varmatch_pattern *pattern = compile("f(X,\xc3\xa9)", CAPITALS(TWO, .unit = VARMATCH_UNIT_UTF8));
    varmatch_span whole, span;
    uint64_t value;
    CHECK_OK(varmatch_spans_at(pattern, "f(Y,Y)", 6, 0, &whole, &value, &span, 1));
    CHECK(whole.end == 6 && value == 0xe9 && span.start == 2 && span.end == 3);
    CHECK_TEXT(varmatch_pattern_variable_name(pattern, 0), "X");
    varmatch_pattern_free(pattern);
}

static void an_example_in_integers(void) {
    const varmatch_range names = {1000, UINT32_MAX};
    const uint32_t example[] = {1000, '+', 7}, tokens[] = {90000, '+', 90000, '+', 8, '+', 4000000000};
    varmatch_pattern *pattern;
    CHECK_OK(varmatch_compile_example(
        example, 3, WITH(.unit = VARMATCH_UNIT_U32, .parameters = &names, .parameter_count = 1, TWO), &pattern, NULL));
    CHECK_TEXT(matches_in(pattern, tokens, COUNT_OF(tokens)), "0:0-3=7 0:4-7=8");
    varmatch_pattern_free(pattern);
}

static const char *streamed(varmatch_stream *stream, const char *text) {
    static transcript log;
    log = (transcript){0};
    for (; *text; text++) CHECK_OK(varmatch_stream_write(stream, text, 1, record, &log));
    CHECK_OK(varmatch_stream_finish(stream, record, &log));
    varmatch_stream_free(stream);
    return log.text;
}

static void sets_and_streams_give_the_values(void) {
    const char *sources[] = {"f(X,b)", "(X,X)"}, *text = "f(Y,Y) f(a,Z)";
    const char *expected = "0:0-6=98 1:1-6=89 0:7-13=97 1:8-13=97";
    varmatch_set *set = compile_set(sources, 2, CAPITALS(TWO));
    varmatch_stream *stream;
    transcript scanned = {0};
    CHECK_OK(varmatch_set_scan(set, text, strlen(text), record, &scanned));
    CHECK_TEXT(scanned.text, expected);
    CHECK_OK(varmatch_stream_open_set(set, &stream));
    CHECK_TEXT(streamed(stream, text), expected);
    CHECK_OK(varmatch_stream_open(varmatch_set_pattern(set, 0), &stream));
    CHECK_TEXT(streamed(stream, text), "0:0-6=98 0:7-13=97");
    varmatch_set_free(set);
}

static void check_refusal(const varmatch_options *options, const char *mentioned) {
    const char *source = "AbA";
    varmatch_pattern *pattern;
    varmatch_set *set;
    varmatch_error error;
    CHECK_REFUSED(varmatch_compile(source, 3, options, &pattern, &error));
    CHECK(!pattern && strstr(error.message, mentioned));
    CHECK_REFUSED(varmatch_set_compile(&source, NULL, 1, options, &set, &error));
    CHECK(!set && strstr(error.message, mentioned));
}

static void bad_options_are_refused(void) {
    check_refusal(CAPITALS(.unify = VARMATCH_UNIFY_TWO + 1), "options.unify is 3");
    check_refusal(CAPITALS(.reserved = 1), "newer");
    check_refusal(WITH(.syntax = VARMATCH_SYNTAX_LIKE, ONE), "needs parameters");
    check_refusal(CAPITALS(ONE, .mode = VARMATCH_MODE_EXCLUSIVE), "exclusive");
    check_refusal(CAPITALS(ONE, .flags = VARMATCH_FLAG_DNA), "DNA");
    check_refusal(CAPITALS(TWO, .key = VARMATCH_KEY_XOR), "key");
    check_refusal(CAPITALS(TWO, .engine = VARMATCH_ENGINE_KMP), "engine");
    check_refusal(CAPITALS(TWO, .engine = VARMATCH_ENGINE_FFT), "engine");
}

static void a_struct_that_ends_before_the_field_does_not_unify(void) {
    varmatch_options full = *CAPITALS(TWO);
    for (full.size = offsetof(varmatch_options, unify); full.size <= sizeof full; full.size++) {
        const int has_field = full.size >= offsetof(varmatch_options, unify) + sizeof full.unify;
        void *shorter = exact_copy(&full, full.size);
        CHECK_TEXT(matches("f(X,b)", shorter, "f(a,Y)"), has_field ? "0:0-6=97" : "");
        free(shorter);
    }
}

void test_unifying(void) {
    one_substitution_or_two();
    a_value_need_not_be_in_the_text();
    an_example_in_integers();
    sets_and_streams_give_the_values();
    bad_options_are_refused();
    a_struct_that_ends_before_the_field_does_not_unify();
}
