/* Budgets of mismatches: the option, the distance in a match, and what is refused. */
#include "check.h"

#define WITH(...) (&(varmatch_options){.size = sizeof(varmatch_options), __VA_ARGS__})

/* Adds up the matches' distances, and notes the last symbol that was excused. */
static int note(const varmatch_match *match, void *context) {
    uint64_t *seen = context;
    seen[0] += match->mismatches;
    if (match->mismatches) seen[1] = match->excused[match->mismatches - 1];
    return 0;
}

static void a_match_tells_its_mismatches(void) {
    varmatch_pattern *whole = compile("{x}{4}", WITH(.mismatches = 1)), *part = compile("({x}{4}){s<=1}", NULL);
    varmatch_pattern *exact = compile("{x}{4}", NULL);
    uint64_t seen[2] = {0, 0};
    CHECK_TEXT(matches_in(whole, "baaa-cccc", 9), "0:0-4=97 0:1-5=97 0:4-8=99 0:5-9=99");
    CHECK_OK(varmatch_scan(part, "baaa-cccc", 9, note, seen));
    CHECK(seen[0] == 3 && seen[1] == 4);
    CHECK_OK(varmatch_scan(exact, "baaa-cccc", 9, note, seen));
    CHECK_EQUAL(seen[0], 3);
    CHECK(varmatch_pattern_has_budget(whole) && varmatch_pattern_has_budget(part));
    CHECK(!varmatch_pattern_has_budget(exact) && !varmatch_pattern_has_budget(NULL));
    varmatch_pattern_free(whole);
    varmatch_pattern_free(part);
    varmatch_pattern_free(exact);
}

static void an_older_struct_has_no_budget(void) {
    varmatch_options options = {.size = offsetof(varmatch_options, mismatches), .mismatches = 1};
    CHECK_TEXT(matches("abc", &options, "abd abc"), "0:4-7");
}

static void refusals_and_warnings(void) {
    varmatch_pattern *pattern;
    varmatch_warning warning;
    varmatch_error error;
    CHECK_EQUAL(varmatch_compile("abc", 3, WITH(.mismatches = 1, .engine = VARMATCH_ENGINE_KMP), &pattern, &error),
                VARMATCH_ERROR_ARGUMENT);
    CHECK(strstr(error.message, "mismatches"));
    pattern = compile("abc", WITH(.mismatches = UINT64_MAX));
    CHECK_OK(varmatch_pattern_warning(pattern, 0, &warning));
    CHECK_EQUAL(warning.kind, VARMATCH_WARNING_LARGE_BUDGET);
    varmatch_pattern_free(pattern);
}

void test_mismatches(void) {
    a_match_tells_its_mismatches();
    an_older_struct_has_no_budget();
    refusals_and_warnings();
}
