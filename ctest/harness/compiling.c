/* The three ways to compile, their errors, and what a pattern tells about itself. */
#include <stdlib.h>

#include "check.h"

static varmatch_error failure_of(const char *source) {
    varmatch_error error;
    varmatch_pattern *pattern = (varmatch_pattern *)&error;
    memset(&error, 'x', sizeof error);
    varmatch_status status = varmatch_compile(source, strlen(source), NULL, &pattern, &error);
    CHECK(status < 0 && error.status == status && !pattern);
    CHECK(error.message[0] && memchr(error.message, 0, sizeof error.message));
    CHECK_EQUAL(error.pattern_index, SIZE_MAX);
    CHECK_EQUAL(varmatch_compile(source, strlen(source), NULL, &pattern, NULL), status);
    return error;
}

static void errors_give_the_place_and_the_way_out(void) {
    varmatch_error error = failure_of("{x}{x})");
    CHECK_EQUAL(error.status, VARMATCH_ERROR_SYNTAX);
    CHECK_EQUAL(error.offset, 6);
    CHECK(strstr(error.message, "`)`") && strstr(error.message, "; "));
    CHECK_EQUAL(failure_of("").status, VARMATCH_ERROR_SYNTAX);
    CHECK_EQUAL(failure_of("(({x}{4000}){4000}){4000}").status, VARMATCH_ERROR_LIMIT);

    char groups[VARMATCH_MAX_GROUP_DEPTH + 2] = {0};
    memset(groups, '(', VARMATCH_MAX_GROUP_DEPTH + 1);
    CHECK_EQUAL(failure_of(groups).status, VARMATCH_ERROR_LIMIT);
}

static void a_source_may_hold_a_nul(void) {
    varmatch_pattern *pattern;
    CHECK_OK(varmatch_compile("a\0b+", 3, NULL, &pattern, NULL));
    CHECK_TEXT(matches_in(pattern, "aba\0b", 5), "0:2-5");
    varmatch_pattern_free(pattern);
}

static void a_pattern_describes_itself(void) {
    varmatch_pattern *pattern = compile("{second}-{first}{second}{2}$", NULL);
    CHECK_EQUAL(varmatch_pattern_length(pattern), 5);
    CHECK_EQUAL(varmatch_pattern_unit(pattern), VARMATCH_UNIT_U8);
    CHECK_EQUAL(varmatch_pattern_variable_count(pattern), 2);
    CHECK_TEXT(varmatch_pattern_variable_name(pattern, 0), "second");
    CHECK_TEXT(varmatch_pattern_variable_name(pattern, 1), "first");
    CHECK(!varmatch_pattern_variable_name(pattern, 2));
    CHECK_EQUAL(varmatch_pattern_variable_index(pattern, "first"), 1);
    CHECK_EQUAL(varmatch_pattern_variable_index(pattern, "third"), SIZE_MAX);
    CHECK_EQUAL(varmatch_pattern_variable_index(pattern, "\xff"), SIZE_MAX);
    const size_t variable_at[] = {0, SIZE_MAX, 1, 0, 0, SIZE_MAX};
    for (size_t i = 0; i < COUNT_OF(variable_at); i++)
        CHECK_EQUAL(varmatch_pattern_variable_at(pattern, i), variable_at[i]);
    varmatch_pattern_free(pattern);
}

static void explaining_works_as_snprintf_does(void) {
    varmatch_pattern *pattern = compile("{x}{y}{y}{x}", NULL);
    size_t length = varmatch_pattern_explain(pattern, NULL, 0);
    char *whole = malloc(length + 1), *cut = malloc(5);
    CHECK_EQUAL(varmatch_pattern_explain(pattern, whole, length + 1), length);
    CHECK_EQUAL(strlen(whole), length);
    CHECK(strstr(whole, varmatch_pattern_instruction_set(pattern)));
    CHECK_EQUAL(varmatch_pattern_explain(pattern, cut, 5), length);
    CHECK(strlen(cut) == 4 && memcmp(cut, whole, 4) == 0);
    free(whole);
    free(cut);
    varmatch_pattern_free(pattern);
}

static void elements_of_every_kind(void) {
    const varmatch_range digits = {'0', '9'};
    const varmatch_element symbols[] = {
        {VARMATCH_ELEMENT_VARIABLE, UINT64_MAX, NULL, 0}, {VARMATCH_ELEMENT_CONSTANT, '=', NULL, 0},
        {VARMATCH_ELEMENT_VARIABLE, 7, &digits, 1},       {VARMATCH_ELEMENT_ANY, 0, NULL, 0},
        {VARMATCH_ELEMENT_SET, 0, &digits, 1},            {VARMATCH_ELEMENT_VARIABLE, UINT64_MAX, NULL, 0},
    };
    CHECK_TEXT(element_matches(symbols, COUNT_OF(symbols), "a=1+2a b=x+2b c=1+xc d=1+2e"), "0:0-6=97,49");

    const struct {
        uint32_t kind;
        const char *expected;
    } assertions[] = {
        {VARMATCH_ELEMENT_LINE_START, "0:0-1"},
        {VARMATCH_ELEMENT_LINE_END, "0:4-5"},
        {VARMATCH_ELEMENT_WORD_BOUNDARY, "0:0-1 0:2-3 0:3-4 0:4-5"},
        {VARMATCH_ELEMENT_NOT_WORD_BOUNDARY, "0:1-2"},
    };
    for (size_t i = 0; i < COUNT_OF(assertions); i++) {
        const varmatch_element pair[] = {{assertions[i].kind, 0, NULL, 0}, {VARMATCH_ELEMENT_ANY, 0, NULL, 0}};
        CHECK_TEXT(element_matches(pair, 2, "ab c\n"), assertions[i].expected);
    }
}

static void a_bad_element_is_named_by_its_index(void) {
    const varmatch_range backwards = {9, 1};
    const varmatch_element bad[] = {
        {99, 0, NULL, 0},
        {VARMATCH_ELEMENT_CONSTANT, 256, NULL, 0},
        {VARMATCH_ELEMENT_SET, 0, NULL, 1},
        {VARMATCH_ELEMENT_VARIABLE, 0, &backwards, 1},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        const varmatch_element pair[] = {{VARMATCH_ELEMENT_ANY, 0, NULL, 0}, bad[i]};
        varmatch_pattern *pattern;
        varmatch_error error;
        CHECK_REFUSED(varmatch_compile_elements(pair, 2, NULL, &pattern, &error));
        CHECK_EQUAL(error.offset, 1);
    }
}

static void an_example_finds_its_renamed_copies(void) {
    const uint32_t example[] = {70000, 5, 70000}, tokens[] = {1, 1, 1, 90000, 1, 2};
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    varmatch_pattern *pattern;
    options.unit = VARMATCH_UNIT_U32;
    CHECK_OK(varmatch_compile_example(example, COUNT_OF(example), &options, &pattern, NULL));
    CHECK_EQUAL(varmatch_pattern_unit(pattern), VARMATCH_UNIT_U32);
    CHECK(varmatch_pattern_variable_name(pattern, 1));
    CHECK_TEXT(matches_in(pattern, tokens, COUNT_OF(tokens)), "0:2-5=1,90000");
    varmatch_pattern_free(pattern);
}

static void a_written_set_becomes_ranges(void) {
    varmatch_range *first = malloc(sizeof *first);
    varmatch_error error;
    size_t count;
    CHECK_OK(varmatch_parse_ranges("[x-z0-9]", 8, NULL, NULL, 0, &count, NULL));
    CHECK_EQUAL(count, 2);
    CHECK_OK(varmatch_parse_ranges("[x-z0-9]", 8, NULL, first, 1, &count, &error));
    CHECK(count == 2 && first->first == '0' && first->last == '9');
    CHECK_EQUAL(varmatch_parse_ranges("[x-", 3, NULL, first, 1, &count, &error), VARMATCH_ERROR_SYNTAX);
    CHECK(count == 0 && error.message[0]);
    free(first);
}

void test_compiling(void) {
    errors_give_the_place_and_the_way_out();
    a_source_may_hold_a_nul();
    a_pattern_describes_itself();
    explaining_works_as_snprintf_does();
    elements_of_every_kind();
    a_bad_element_is_named_by_its_index();
    an_example_finds_its_renamed_copies();
    a_written_set_becomes_ranges();
}
