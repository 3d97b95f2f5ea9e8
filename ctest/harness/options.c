/* Each option reaches the search, and the struct can grow. */
#include <stdlib.h>

#include "check.h"

#define WITH(...) (&(varmatch_options){.size = sizeof(varmatch_options), __VA_ARGS__})

static varmatch_status status_with(const varmatch_options *options, const char *source, const char *mentioned) {
    varmatch_pattern *pattern;
    varmatch_error error;
    varmatch_status status = varmatch_compile(source, strlen(source), options, &pattern, &error);
    CHECK(!pattern && strstr(error.message, mentioned));
    return status;
}

static void the_function_does_what_the_macro_does(void) {
    const varmatch_options by_macro = VARMATCH_OPTIONS_INIT;
    varmatch_options by_function;
    memset(&by_function, 0xff, sizeof by_function);
    CHECK_OK(varmatch_options_init(&by_function, sizeof by_function));
    CHECK(memcmp(&by_macro, &by_function, sizeof by_macro) == 0);
    CHECK_EQUAL(by_macro.size, sizeof by_macro);

    by_function.threads = 9;
    CHECK_OK(varmatch_options_init(&by_function, offsetof(varmatch_options, threads)));
    CHECK(by_function.size == offsetof(varmatch_options, threads) && by_function.threads == 9);
}

static void syntaxes_and_modes(void) {
    CHECK_TEXT(matches("AbA", WITH(.syntax = VARMATCH_SYNTAX_SHAPE), "xbx"), "0:0-3=120");
    CHECK_TEXT(matches("{r} 6? {r}", WITH(.syntax = VARMATCH_SYNTAX_HEX), "xbx"), "0:0-3=120");
    CHECK_TEXT(matches("eye", WITH(.syntax = VARMATCH_SYNTAX_LIKE), "xbx"), "0:0-3=120,98");
    for (uint32_t engine = VARMATCH_ENGINE_AUTO; engine <= VARMATCH_ENGINE_FFT; engine++) {
        const char *source = "{x}{y}{x}b", *text = "bbbbabcacb";
        CHECK_TEXT(matches(source, WITH(.engine = engine), text), "0:6-10=99,97");
        CHECK_TEXT(matches(source, WITH(.engine = engine, .mode = VARMATCH_MODE_FUNCTION), text),
                   "0:0-4=98,98 0:6-10=99,97");
        CHECK_TEXT(matches(source, WITH(.engine = engine), "abab"), "0:0-4=97,98");
        CHECK_TEXT(matches(source, WITH(.engine = engine, .mode = VARMATCH_MODE_EXCLUSIVE), "abab"), "");
    }
}

static void flags_and_domain(void) {
    CHECK_TEXT(matches("{x}{x}", NULL, "aaa\n\n"), "0:0-2=97 0:1-3=97 0:3-5=10");
    CHECK_TEXT(matches("{x}{x}", WITH(.flags = VARMATCH_FLAG_LINES), "aaa\n\n"), "0:0-2=97 0:1-3=97");
    CHECK_TEXT(matches("{x}{x}", WITH(.flags = VARMATCH_FLAG_NON_OVERLAPPING), "aaa"), "0:0-2=97");
    CHECK_TEXT(matches("{x}{x}", WITH(.flags = VARMATCH_FLAG_IGNORE_CASE), "Aa"), "0:0-2=65");
    CHECK_TEXT(matches("{x}{x}", WITH(.flags = VARMATCH_FLAG_WHOLE_WORD), "aab cc"), "0:4-6=99");
    CHECK_TEXT(matches("{x}{x}", WITH(.flags = VARMATCH_FLAG_WHOLE_LINE), "aa b\ncc"), "0:5-7=99");
    const varmatch_range domain[] = {{'x', 'z'}, {'a', 'a'}};
    CHECK_TEXT(matches("{x}{x}", WITH(.domain = domain, .domain_count = 2), "aabbzz"), "0:0-2=97 0:4-6=122");
}

static void units_at_an_odd_address(void) {
    const struct {
        uint32_t unit;
        size_t size;
        const char *big, *little;
    } units[] = {
        {VARMATCH_UNIT_U16, 2, "0:1-3=1", "0:1-3=256"},
        {VARMATCH_UNIT_U32, 4, "0:1-3=1", "0:1-3=16777216"},
        {VARMATCH_UNIT_U64, 8, "0:1-3=1", "0:1-3=72057594037927936"},
    };
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        char *block = calloc(1 + 3 * units[i].size, 1);
        block[2 * units[i].size] = block[3 * units[i].size] = 1;
        varmatch_pattern *big = compile("{x}{x}", WITH(.unit = units[i].unit, .flags = VARMATCH_FLAG_BIG_ENDIAN));
        varmatch_pattern *little = compile("{x}{x}", WITH(.unit = units[i].unit, .flags = VARMATCH_FLAG_LITTLE_ENDIAN));
        CHECK_TEXT(matches_in(big, block + 1, 3), units[i].big);
        CHECK_TEXT(matches_in(little, block + 1, 3), units[i].little);
        varmatch_pattern_free(big);
        varmatch_pattern_free(little);
        free(block);
    }
    CHECK_TEXT(matches("{x}{x}", WITH(.unit = VARMATCH_UNIT_UTF8), "aéé\xff\xff"), "0:1-5=233 0:5-7=56575");
}

static void caps_and_limits(void) {
    varmatch_pattern *pattern = compile("{x}{x}", WITH(.instruction_set = VARMATCH_ISA_PORTABLE));
    CHECK_TEXT(varmatch_pattern_instruction_set(pattern), "portable");
    varmatch_pattern_free(pattern);
    for (uint32_t cap = VARMATCH_ISA_AUTO; cap <= VARMATCH_ISA_NEON; cap++)
        CHECK_TEXT(matches("{x}{x}", WITH(.instruction_set = cap), "abb"), "0:1-3=98");

    const char *source = "({x}{y}a){100}";
    CHECK_EQUAL(status_with(WITH(.engine = VARMATCH_ENGINE_KMP, .table_limit = 16), source, ""), VARMATCH_ERROR_LIMIT);
    CHECK_TEXT(matches(source, WITH(.engine = VARMATCH_ENGINE_KMP), "abc"), "");
    CHECK_TEXT(matches(source, WITH(.table_limit = 16), "abc"), "");
}

static void unknown_values_are_refused(void) {
    const varmatch_range backwards = {2, 1};
    CHECK_REFUSED(status_with(WITH(.syntax = VARMATCH_SYNTAX_REGEX + 1), "a", "syntax"));
    CHECK_REFUSED(status_with(WITH(.mode = VARMATCH_MODE_EXCLUSIVE + 1), "a", "mode"));
    CHECK_REFUSED(status_with(WITH(.unit = VARMATCH_UNIT_UTF8 + 1), "a", "unit"));
    CHECK_REFUSED(status_with(WITH(.engine = UINT32_MAX), "a", "engine"));
    CHECK_REFUSED(status_with(WITH(.instruction_set = VARMATCH_ISA_NEON + 1), "a", "instruction_set"));
    CHECK_REFUSED(status_with(WITH(.flags = VARMATCH_FLAG_BIG_ENDIAN | VARMATCH_FLAG_LITTLE_ENDIAN), "a", "order"));
    for (uint32_t bit = VARMATCH_FLAG_DNA << 1; bit; bit <<= 1)
        CHECK_REFUSED(status_with(WITH(.flags = bit), "a", "flags"));
    CHECK_REFUSED(status_with(WITH(.domain_count = 1), "a", "domain"));
    CHECK_REFUSED(status_with(WITH(.domain = &backwards, .domain_count = 1), "a", "range"));
}

static void a_shorter_struct_works(void) {
    const varmatch_range only_b = {'b', 'b'};
    varmatch_options full = *WITH(.mode = VARMATCH_MODE_FUNCTION, .domain = &only_b, .domain_count = 1);
    for (full.size = sizeof full.size; full.size <= sizeof full; full.size++) {
        const char *expected = full.size < offsetof(varmatch_options, unit)          ? "0:0-2=97,98"
                               : full.size < offsetof(varmatch_options, table_limit) ? "0:0-2=97,98 0:1-3=98,98"
                                                                                     : "0:1-3=98,98";
        void *shorter = exact_copy(&full, full.size);
        CHECK_TEXT(matches("{x}{y}", shorter, "abb"), expected);
        free(shorter);
    }
    full.size = 0;
    CHECK_TEXT(matches("{x}{y}", &full, "abb"), "0:1-3=98,98");
    full.size = 3;
    CHECK_REFUSED(status_with(&full, "a", "VARMATCH_OPTIONS_INIT"));
    full.size = UINT32_MAX;
    CHECK_REFUSED(status_with(&full, "a", "VARMATCH_OPTIONS_INIT"));
}

static void a_longer_struct_works_while_the_rest_is_zero(void) {
    struct {
        varmatch_options options;
        char later[24];
    } longer;
    CHECK_OK(varmatch_options_init(&longer.options, sizeof longer));
    longer.options.mode = VARMATCH_MODE_FUNCTION;
    CHECK_TEXT(matches("{x}{y}", &longer.options, "aa"), "0:0-2=97,97");
    for (size_t i = 0; i < sizeof longer.later; i++) {
        longer.later[i] = 1;
        CHECK_REFUSED(status_with(&longer.options, "a", "newer"));
        longer.later[i] = 0;
    }
}

void test_options(void) {
    the_function_does_what_the_macro_does();
    syntaxes_and_modes();
    flags_and_domain();
    units_at_an_odd_address();
    caps_and_limits();
    unknown_values_are_refused();
    a_shorter_struct_works();
    a_longer_struct_works_while_the_rest_is_zero();
}
