/* Warnings about sources, and sets of symbols that turn out empty. */
#include "check.h"

static const struct {
    const char *source;
    uint32_t syntax, unit, kind;
    size_t offset;
    const char *way_out;
} doubtful[] = {
    {"E8 {a} {b}", VARMATCH_SYNTAX_HEX, 0, VARMATCH_WARNING_DISTINCT_VARIABLES, 7, "function mode"},
    {"H\\x83", VARMATCH_SYNTAX_TEXT, VARMATCH_UNIT_UTF8, VARMATCH_WARNING_BYTE_ESCAPE, 1, "u8"},
    {"{x}[^{x}]", VARMATCH_SYNTAX_TEXT, 0, VARMATCH_WARNING_VARIABLE_IN_SET, 5, "{!x}"},
    {"{x}{x}", VARMATCH_SYNTAX_REGEX, 0, VARMATCH_WARNING_VARIABLE_IN_REGEX, 0, "text syntax"},
    {"[:digit:]", VARMATCH_SYNTAX_TEXT, 0, VARMATCH_WARNING_POSIX_CLASS, 0, "[[:digit:]]"},
    {"01001000", VARMATCH_SYNTAX_HEX, 0, VARMATCH_WARNING_BITS, 0, "48"},
    {"48 ?? 05", VARMATCH_SYNTAX_TEXT, 0, VARMATCH_WARNING_LOOKS_LIKE_HEX, 0, "hex syntax"},
    {"abba", VARMATCH_SYNTAX_SHAPE, 0, VARMATCH_WARNING_NO_VARIABLES, 0, "ABBA"},
    {"{x}{x^0x100}", VARMATCH_SYNTAX_TEXT, 0, VARMATCH_WARNING_IMAGE_NUMBER, 3, "wider unit"},
    {"GAATTC", VARMATCH_SYNTAX_SHAPE, 0, VARMATCH_WARNING_SEQUENCE_LETTERS, 0, "DNA"},
};

static void each_kind_has_its_place_and_way_out(void) {
    for (size_t i = 0; i < COUNT_OF(doubtful); i++) {
        varmatch_options options = VARMATCH_OPTIONS_INIT;
        options.syntax = doubtful[i].syntax;
        options.unit = doubtful[i].unit;
        varmatch_pattern *pattern = compile(doubtful[i].source, &options);
        varmatch_warning warning;
        CHECK_EQUAL(varmatch_pattern_warning_count(pattern), 1);
        CHECK_OK(varmatch_pattern_warning(pattern, 0, &warning));
        CHECK_EQUAL(warning.kind, doubtful[i].kind);
        CHECK_EQUAL(warning.offset, doubtful[i].offset);
        CHECK(strstr(warning.message, doubtful[i].way_out));
        CHECK_REFUSED(varmatch_pattern_warning(pattern, 1, &warning));
        CHECK(warning.kind == 0 && warning.message[0] == 0);
        CHECK_REFUSED(varmatch_pattern_warning(pattern, 0, NULL));
        varmatch_pattern_free(pattern);
    }
}

static void another_mode_ends_the_warning(void) {
    varmatch_options options = VARMATCH_OPTIONS_INIT;
    options.syntax = VARMATCH_SYNTAX_HEX;
    for (options.mode = VARMATCH_MODE_FUNCTION; options.mode <= VARMATCH_MODE_EXCLUSIVE; options.mode++) {
        varmatch_pattern *pattern = compile("E8 {a} {b}", &options);
        CHECK_EQUAL(varmatch_pattern_warning_count(pattern), 0);
        varmatch_pattern_free(pattern);
    }
}

static void the_patterns_of_a_set_have_their_own(void) {
    const char *sources[] = {"{x}{!x}", "[:digit:]{x}[^{x}]"};
    varmatch_set *set = compile_set(sources, 2, NULL);
    varmatch_warning warning;
    CHECK_EQUAL(varmatch_pattern_warning_count(varmatch_set_pattern(set, 0)), 0);
    CHECK_EQUAL(varmatch_pattern_warning_count(varmatch_set_pattern(set, 1)), 2);
    CHECK_OK(varmatch_pattern_warning(varmatch_set_pattern(set, 1), 1, &warning));
    CHECK_EQUAL(warning.kind, VARMATCH_WARNING_VARIABLE_IN_SET);
    CHECK_EQUAL(varmatch_pattern_warning_count(NULL), 0);
    CHECK_REFUSED(varmatch_pattern_warning(NULL, 0, &warning));
    varmatch_set_free(set);
}

/* No ranges would mean no restriction, as a domain, as parameters and on a variable. */
static void an_empty_set_gives_no_ranges(void) {
    const char *empty[] = {"[^\\x00-\\xff]", "[^\\s\\S]"};
    varmatch_options wide = VARMATCH_OPTIONS_INIT;
    varmatch_error error;
    size_t count;
    for (size_t i = 0; i < COUNT_OF(empty); i++) {
        CHECK_REFUSED(varmatch_parse_ranges(empty[i], strlen(empty[i]), NULL, NULL, 0, &count, &error));
        CHECK(strstr(error.message, "empty"));
    }
    wide.unit = VARMATCH_UNIT_U16;
    CHECK_OK(varmatch_parse_ranges(empty[0], strlen(empty[0]), &wide, NULL, 0, &count, &error));
    CHECK_EQUAL(count, 1);
}

void test_warnings(void) {
    each_kind_has_its_place_and_way_out();
    another_mode_ends_the_warning();
    the_patterns_of_a_set_have_their_own();
    an_empty_set_gives_no_ranges();
}
