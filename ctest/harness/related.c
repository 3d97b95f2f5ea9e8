/* Images, keys, parameters and DNA: how they are asked for, and what is refused. */
#include <stdlib.h>

#include "check.h"

#define WITH(...) (&(varmatch_options){.size = sizeof(varmatch_options), __VA_ARGS__})
#define VARIABLE(id) {VARMATCH_ELEMENT_VARIABLE, id, NULL, 0}
#define IMAGE(kind, number) {VARMATCH_ELEMENT_##kind, number, NULL, 0}

static const varmatch_range lower_case = {'a', 'z'};

/* "abcdef" under the key 01, and then under the key 01 02. */
static const char hidden[] = "`cbedg``bfdd";

static void an_image_changes_the_variable_before_it(void) {
    const varmatch_element steps[] = {VARIABLE(1), IMAGE(ADD, 1), VARIABLE(1), IMAGE(SUBTRACT, 2), VARIABLE(1)};
    CHECK_TEXT(element_matches(steps, COUNT_OF(steps), "abc dac"), "0:4-7=99");
    const varmatch_element cases[] = {{VARMATCH_ELEMENT_VARIABLE, 1, &lower_case, 1}, VARIABLE(1), IMAGE(XOR, 0x20)};
    CHECK_TEXT(element_matches(cases, COUNT_OF(cases), "Aa bB"), "0:3-5=98");
    const varmatch_element pair[] = {VARIABLE(1), IMAGE(COMPLEMENT, 99), VARIABLE(1)};
    CHECK_TEXT(element_matches(pair, COUNT_OF(pair), "AAT gc"), "0:1-3=84 0:4-6=99");
}

static void check_fault(const varmatch_element *elements, size_t count, size_t index, const char *mentioned) {
    varmatch_pattern *pattern;
    varmatch_error error;
    CHECK(varmatch_compile_elements(elements, count, WITH(.flags = VARMATCH_FLAG_DNA), &pattern, &error) < 0);
    CHECK(!pattern && strstr(error.message, mentioned));
    CHECK_EQUAL(error.offset, index);
}

static void a_fault_near_an_image_is_named_by_its_index(void) {
    const varmatch_element any = {VARMATCH_ELEMENT_ANY, 0, NULL, 0}, plus = IMAGE(ADD, 1), x = VARIABLE(1);
    check_fault(&plus, 1, 0, "follows no variable");
    check_fault((varmatch_element[]){x, any, plus}, 3, 2, "follows no variable");
    check_fault((varmatch_element[]){x, plus, plus}, 3, 2, "another image");
    check_fault((varmatch_element[]){{VARMATCH_ELEMENT_VARIABLE, 1, &lower_case, 1}, plus}, 2, 1, "has ranges");
    check_fault((varmatch_element[]){x, plus, x, plus, {VARMATCH_ELEMENT_CONSTANT, 256, NULL, 0}}, 5, 4, "not fit");
    check_fault((varmatch_element[]){x, plus, {VARMATCH_ELEMENT_CONSTANT, 'X', NULL, 0}}, 3, 2, "; the codes are");
    check_fault((varmatch_element[]){x, IMAGE(COMPLEMENT + 1, 0)}, 2, 1, "unknown");
}

/* Records a match with its key in place of all its values. */
static int record_key(const varmatch_match *match, void *context) {
    varmatch_match shorter = *match;
    for (size_t i = 0; i < match->value_count; i++)
        CHECK(!match->key_length || (match->spans[i].start != VARMATCH_UNBOUND) == (i < match->key_length));
    shorter.value_count = match->key_length;
    return record(&shorter, context);
}

static const char *keys(const char *source, const varmatch_options *options, const char *text) {
    static transcript log;
    varmatch_pattern *pattern = compile(source, options);
    log = (transcript){0};
    CHECK_OK(varmatch_scan(pattern, text, strlen(text), record_key, &log));
    varmatch_pattern_free(pattern);
    return log.text;
}

static void the_lengths_of_a_key_have_defaults(void) {
    CHECK_TEXT(keys("abcdef", WITH(.key = VARMATCH_KEY_XOR), hidden), "0:0-6=1");
    CHECK_TEXT(keys("abcdef", WITH(.key = VARMATCH_KEY_XOR, .key_min_length = 2), hidden), "0:0-6=1,1 0:6-12=1,2");
    CHECK_TEXT(keys("abcdef", WITH(.key = VARMATCH_KEY_XOR, .key_max_length = 2), hidden), "0:0-6=1 0:6-12=1,2");
    CHECK_TEXT(keys("abc", WITH(.key = VARMATCH_KEY_ADD), "xyz"), "0:0-3=23");
    CHECK_TEXT(keys("{x}{x}", NULL, "aa"), "0:0-2");
}

static void every_search_gives_the_key(void) {
    const varmatch_options *options = WITH(.key = VARMATCH_KEY_XOR, .key_max_length = 2);
    const char *sources[] = {"zzzzzz", "abcdef"}, *expected = "1:0-6=1 1:6-12=1,2";
    varmatch_set *set = compile_set(sources, 2, options);
    varmatch_stream *stream;
    transcript scanned = {0}, streamed = {0};
    CHECK_OK(varmatch_set_scan(set, hidden, 12, record_key, &scanned));
    CHECK_TEXT(scanned.text, expected);
    CHECK_OK(varmatch_stream_open_set(set, &stream));
    for (size_t i = 0; i < 12; i++) CHECK_OK(varmatch_stream_write(stream, hidden + i, 1, record_key, &streamed));
    CHECK_OK(varmatch_stream_finish(stream, record_key, &streamed));
    CHECK_TEXT(streamed.text, expected);

    const varmatch_pattern *pattern = varmatch_set_pattern(set, 1);
    varmatch_span whole, spans[2];
    uint64_t values[2];
    CHECK_EQUAL(varmatch_pattern_variable_count(pattern), 2);
    CHECK_TEXT(varmatch_pattern_variable_name(pattern, 1), "k1");
    CHECK_OK(varmatch_spans_at(pattern, hidden, 12, 0, &whole, values, spans, 2));
    CHECK(whole.end == 6 && values[0] == 1 && spans[0].end == 1 && spans[1].start == VARMATCH_UNBOUND);
    varmatch_stream_free(stream);
    varmatch_set_free(set);
}

static void an_unknown_symbol_of_a_key_has_an_empty_span(void) {
    varmatch_pattern *pattern = compile("a.c.", WITH(.key = VARMATCH_KEY_XOR, .key_min_length = 2));
    varmatch_span whole, spans[2];
    uint64_t values[2];
    CHECK_OK(varmatch_spans_at(pattern, "AxCy", 4, 0, &whole, values, spans, 2));
    CHECK(whole.end == 4 && values[0] == 0x20 && values[1] == 0);
    CHECK(spans[1].start == spans[1].end && spans[1].start != VARMATCH_UNBOUND);
    varmatch_pattern_free(pattern);
}

static void an_example_in_integers_takes_parameters_or_a_key(void) {
    const varmatch_range names = {1000, UINT32_MAX};
    const uint32_t example[] = {1000, '=', 1000}, tokens[] = {7, '=', 7, 90000, '+', 90000, '=', 90000};
    const uint32_t shifted[] = {5, 999, '=' - 1, 999};
    varmatch_pattern *renamed, *keyed;
    CHECK_OK(varmatch_compile_example(
        example, 3, WITH(.unit = VARMATCH_UNIT_U32, .parameters = &names, .parameter_count = 1), &renamed, NULL));
    CHECK_TEXT(matches_in(renamed, tokens, COUNT_OF(tokens)), "0:5-8=90000");
    CHECK_OK(varmatch_compile_example(example, 3, WITH(.unit = VARMATCH_UNIT_U32, .key = VARMATCH_KEY_ADD), &keyed, NULL));
    CHECK_TEXT(matches_in(keyed, shifted, COUNT_OF(shifted)), "0:1-4=4294967295");
    varmatch_pattern_free(renamed);
    varmatch_pattern_free(keyed);
}

static void check_refusal(const char *source, const varmatch_options *options, const char *mentioned) {
    varmatch_pattern *pattern;
    varmatch_set *set;
    varmatch_error error;
    CHECK_REFUSED(varmatch_compile(source, strlen(source), options, &pattern, &error));
    CHECK(!pattern && strstr(error.message, mentioned));
    CHECK_REFUSED(varmatch_set_compile(&source, NULL, 1, options, &set, &error));
    CHECK(!set && strstr(error.message, mentioned));
}

static void bad_options_are_refused(void) {
    const varmatch_range backwards = {2, 1}, too_wide = {0, 256};
    check_refusal("abc", WITH(.key = VARMATCH_KEY_ADD + 1), "options.key is 3");
    check_refusal("abc", WITH(.key_min_length = 1), "no key");
    check_refusal("abc", WITH(.key_max_length = 8), "no key");
    check_refusal("abc", WITH(.key = VARMATCH_KEY_XOR, .key_min_length = 2, .key_max_length = 1), "backwards");
    check_refusal("abc", WITH(.key = VARMATCH_KEY_XOR, .key_max_length = UINT16_MAX), "256");
    check_refusal("abc", WITH(.key = VARMATCH_KEY_XOR, .key_max_length = 3), "nothing to test");
    check_refusal("ACG", WITH(.key = VARMATCH_KEY_XOR, .flags = VARMATCH_FLAG_DNA), "DNA");
    check_refusal("abc", WITH(.parameters = &lower_case, .parameter_count = 1), "example");
    check_refusal("abc", WITH(.syntax = VARMATCH_SYNTAX_LIKE, .parameter_count = 1), "options.parameters");
    check_refusal("abc", WITH(.syntax = VARMATCH_SYNTAX_LIKE, .parameters = &backwards, .parameter_count = 1), "range");
    check_refusal("abc", WITH(.syntax = VARMATCH_SYNTAX_LIKE, .parameters = &too_wide, .parameter_count = 1), "not fit");
}

static void a_field_that_the_size_leaves_out_is_not_read(void) {
    varmatch_options full = *WITH(.key = VARMATCH_KEY_XOR, .key_min_length = 1, .key_max_length = 2);
    for (full.size = offsetof(varmatch_options, parameters); full.size <= sizeof full; full.size++) {
        const char *expected = full.size < offsetof(varmatch_options, key_min_length) ? ""
                               : full.size < offsetof(varmatch_options, unify)        ? "0:0-6=1"
                                                                                      : "0:0-6=1 0:6-12=1,2";
        void *shorter = exact_copy(&full, full.size);
        CHECK_TEXT(keys("abcdef", shorter, hidden), expected);
        free(shorter);
    }
}

void test_related(void) {
    an_image_changes_the_variable_before_it();
    a_fault_near_an_image_is_named_by_its_index();
    the_lengths_of_a_key_have_defaults();
    every_search_gives_the_key();
    an_unknown_symbol_of_a_key_has_an_empty_span();
    an_example_in_integers_takes_parameters_or_a_key();
    bad_options_are_refused();
    a_field_that_the_size_leaves_out_is_not_read();
}
