// Tests of varmatch.hpp. With -DTEMPORARY=<a container>, it must not compile.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <varmatch.hpp>

#define CHECK(...) check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __LINE__)

namespace {

using numbers = std::vector<std::uint64_t>;

void check(bool holds, const char *what, int line) {
    if (!holds) {
        std::fprintf(stderr, "%s:%d: %s is false\n", __FILE__, line, what);
        std::exit(1);
    }
}

template <class Exception = varmatch::error, class Action>
std::optional<Exception> thrown_by(Action action) {
    try {
        action();
    } catch (const Exception &exception) {
        return exception;
    }
    return std::nullopt;
}

varmatch::options with(varmatch_unit unit, std::uint32_t flags = 0) {
    varmatch::options options;
    options.unit = unit;
    options.flags = flags;
    return options;
}

static_assert(!std::is_convertible_v<std::vector<float>, varmatch::text>);
static_assert(!std::is_convertible_v<std::array<bool, 2>, varmatch::text>);
static_assert(!std::is_convertible_v<const std::uint8_t *, varmatch::text>, "bytes have no terminator");
static_assert(!std::is_copy_constructible_v<varmatch::stream> && std::is_move_assignable_v<varmatch::stream>);

void errors_carry_their_place() {
    auto error = thrown_by([] { varmatch::pattern("{x})"); });
    CHECK(error && error->status() == VARMATCH_ERROR_SYNTAX && error->offset() == 3);
    CHECK(std::string_view(error->what()).find("`)`") != std::string_view::npos);
    CHECK(thrown_by([] { varmatch::set{"a", "b)"}; }).value().pattern_index() == 1);
    CHECK(thrown_by([] { varmatch::pattern("a").find("a", 2); }).value().status() == VARMATCH_ERROR_ARGUMENT);
}

void texts_of_every_type() {
    const varmatch::pattern any("."), wide(".", with(VARMATCH_UNIT_U16));
    const char unterminated[] = {'a', 'b'}, *pointer = "abc";
    const std::uint8_t zeros[3] = {};
    CHECK(any.count("abc") == 3 && any.count(pointer) == 3 && any.count(unterminated) == 2 && any.count(zeros) == 3);
    CHECK(any.count(std::string("a\0b", 3)) == 3 && any.count(std::string_view()) == 0 && any.count({pointer, 2}) == 2);
    CHECK(any.count(std::array<std::byte, 4>{}) == 4 && any.count(u8"é") == 2);
    CHECK(wide.count(u"ab") == 2 && wide.count(std::vector<std::int16_t>(5)) == 5);
    CHECK(wide.count(varmatch::text::untyped(pointer + 1, 1)) == 1);
    CHECK(thrown_by([&] { wide.count("ab"); }));
    CHECK(thrown_by([&] { wide.scan(U"ab", [](auto &) {}); }));
    CHECK(thrown_by([&] { any.find(std::vector<std::uint64_t>(2)); }));
#ifdef TEMPORARY
    any.matches(TEMPORARY);
#endif
}

void matches_know_their_variables() {
    auto found = varmatch::pattern("{x}{y}{x}").find("aaba cdc", 2);
    CHECK(found && found->start == 5 && found->end == 8 && found->values == numbers{'c', 'd'});
    CHECK((*found)["y"] == 'd' && (*found)[0] == 'c');
    CHECK(thrown_by<std::out_of_range>([&] { (*found)["z"]; }));

    const auto example = varmatch::pattern::from_example(std::vector<std::uint32_t>{9, 9, 4}, with(VARMATCH_UNIT_U32));
    CHECK(example.length() == 3 && example.match_at(U"abbc", 1) && !example.match_at(U"abbc", 0));
    CHECK(varmatch::pattern::from_elements({{VARMATCH_ELEMENT_CONSTANT, 'b', nullptr, 0}}).count("abb") == 2);
    CHECK(varmatch::pattern("{b}{a}").variable_names() == std::vector<std::string>{"b", "a"});
    CHECK(example.explain().find(varmatch_pattern_instruction_set(example.get())) != std::string::npos);
}

void a_range_gives_what_a_scan_gives() {
    std::string text;
    for (std::uint32_t flags : {0u, std::uint32_t{VARMATCH_FLAG_NON_OVERLAPPING}})
        for (int length = 0; length < 70; length++, text += length % 9 ? "é" : "a") {
            numbers scanned, ranged;
            const auto options = with(VARMATCH_UNIT_UTF8, flags);
            varmatch::pattern("{x}.", options).scan(text, [&](const varmatch::match &match) {
                scanned.insert(scanned.end(), {match.start, match.end, match["x"]});
            });
            for (const auto &match : varmatch::pattern("{x}.", options).matches(text))
                ranged.insert(ranged.end(), {match.start, match.end, match["x"]});
            CHECK(ranged == scanned && (length < 2 || !ranged.empty()));
        }
    const auto range = varmatch::pattern("{x}{x}").matches(std::string_view("aaabb"));
    const std::vector<varmatch::match> kept(range.begin(), range.end());
    CHECK(kept.size() == 3 && kept[2]["x"] == 'b');
}

void callbacks_stop_and_throw() {
    const varmatch::pattern pattern("{x}{x}");
    int calls = 0;
    CHECK(!pattern.scan("aaaa", [&](auto &) { return ++calls < 2; }) && calls == 2);
    CHECK(pattern.scan("aaaa", [](auto &) { return true; }));
    CHECK(thrown_by<int>([&] { pattern.scan("aaaa", [&](auto &) { throw ++calls; }); }) == 3 && calls == 3);

    varmatch::stream stream(pattern);
    CHECK(thrown_by<int>([&] { stream.write("aaaa", [](auto &) { throw 7; }); }) == 7);
    stream.reset();
    CHECK(stream.write("bb", [&](auto &) { calls++; }) && calls == 4);
}

void sets_and_streams() {
    const auto options = with(VARMATCH_UNIT_U16);
    const varmatch::set set({"{x}{x}", "a{y}"}, options);
    CHECK(set.size() == 2 && set.count(u"aab") == 3 && set[1].count(u"aab") == 2 && !set.explain().empty());
    CHECK(thrown_by<std::out_of_range>([&] { set[2]; }));

    numbers scanned, streamed;
    auto into = [](numbers &log) {
        return [&log](const varmatch::match &match) {
            log.insert(log.end(), {match.start, match[match.pattern_index == 0 ? "x" : "y"]});
        };
    };
    CHECK(set.scan(u"aab", into(scanned)) && scanned == numbers{0, 'a', 0, 'a', 1, 'b'});

    varmatch::stream stream(varmatch::set(std::vector<std::string>{"{x}{x}", "a{y}"}, options));
    const char *bytes = reinterpret_cast<const char *>(u"ab");
    CHECK(stream.write(u"a", into(streamed)) && stream.write({bytes, 1}, into(streamed)));
    CHECK(thrown_by([&] { stream.write(U"a", into(streamed)); }));
    CHECK(stream.write({bytes + 1, 3}, into(streamed)) && stream.finish(into(streamed)) && streamed == scanned);
}

varmatch::options regex(std::uint32_t flags = 0) {
    varmatch::options options = with(VARMATCH_UNIT_UTF8, flags);
    options.syntax = VARMATCH_SYNTAX_REGEX;
    return options;
}

void groups_have_spans() {
    const varmatch::pattern doubled(R"((-)?(?<word>\w+) \k<word>)", regex());
    const auto found = doubled.find("a the the").value();
    CHECK(found.start == 2 && found.end == 9 && !found.span(0) && found.spans[0].end == VARMATCH_UNBOUND);
    CHECK(found.span("word").value().start == 2 && found.span(1).value().end == 5);
    CHECK(thrown_by<std::out_of_range>([&] { found.span("z"); }) && thrown_by<std::out_of_range>([&] { found.span(2); }));
    CHECK(doubled.variable_is_string(1) && !doubled.max_length() && !doubled.context().second);

    const varmatch::pattern bounded("(?<=ab){x}{2,3}");
    CHECK(bounded.length() == 2 && bounded.max_length() == 3u && !bounded.variable_is_string(0));
    CHECK(bounded.context().first >= 2 && bounded.context().second >= 3u);
    varmatch_span spans[2];
    CHECK(bounded.find_spans("abcccc", 0, spans, 2) == 1 && spans[0].start == 2 && spans[0].end == 5);
}

void a_range_gives_empty_matches() {
    std::string text;
    for (int length = 0; length < 40; length++, text += length % 3 ? "é" : "a")
        for (std::uint32_t flags : {0u, std::uint32_t{VARMATCH_FLAG_NON_OVERLAPPING}}) {
            const varmatch::pattern pattern("a?(é*?)(?!é)|", regex(flags));
            numbers scanned, ranged;
            pattern.scan(text, [&](auto &match) { scanned.insert(scanned.end(), {match.start, match.end, match.spans[0].start}); });
            for (const auto &match : pattern.matches(text))
                ranged.insert(ranged.end(), {match.start, match.end, match.spans[0].start});
            CHECK(ranged == scanned && !ranged.empty());
        }
    const varmatch::pattern run("a*", regex());
    CHECK(run.match_at("b", 0).value().end == 0 && run.find("").value().end == 0);
    // These two matches end at the same place.
    const auto range = run.matches("aa");
    CHECK(range.begin() != std::next(range.begin()));
}

void a_limit_has_its_offset() {
    varmatch::options options = regex();
    options.stream_limit = 100;
    varmatch::stream stream(varmatch::pattern("<[^>]*>", options));
    CHECK(stream.write("<a> <bcdefgh", [](auto &) {}) && stream.decided() == 4);
    const auto error = thrown_by([&] { stream.write(std::string(200, 'b'), [](auto &) {}); }).value();
    CHECK(error.status() == VARMATCH_ERROR_LIMIT && error.text_offset() == 4);
    CHECK(std::string_view(error.what()) == "limit exceeded at offset 4");
    CHECK(thrown_by([] { varmatch::pattern(std::string(99, '(')); }).value().text_offset() == VARMATCH_UNBOUND);
}

void every_search_gives_the_key() {
    varmatch::options options;
    options.key = VARMATCH_KEY_XOR;
    options.key_max_length = 2;
    // "abcdef" under the key 01, and then under the key 01 02.
    const std::string text = "`cbedg``bfdd";
    const varmatch::set set(std::vector<std::string>{"zzzzzz", "abcdef"}, options);
    const varmatch::pattern pattern("abcdef", options);
    std::vector<numbers> keys;
    const auto keep = [&](const varmatch::match &match) { keys.push_back(match.key()); };
    const auto are_right = [&] { return std::exchange(keys, {}) == std::vector<numbers>{{1}, {1, 2}}; };
    CHECK(pattern.scan(text, keep) && are_right());
    CHECK(set.scan(text, keep) && are_right());
    for (const auto &match : set[1].matches(text)) keep(match);
    CHECK(are_right());
    varmatch::stream stream(set);
    CHECK(stream.write(text.substr(0, 8), keep) && stream.write(text.substr(8), keep) && stream.finish(keep) && are_right());
    CHECK(pattern.find(text, 1).value().key() == numbers{1, 2} && !pattern.find(text).value().span("k1"));
    CHECK(varmatch::pattern("{x}{x}").find("aa").value().key().empty());

    options.key_min_length = 2;
    const auto partly_known = varmatch::pattern(".b.d", options).find("xByD").value();
    CHECK(partly_known.key() == numbers{0, 0x20} && partly_known.spans[0].start == partly_known.spans[0].end);
    CHECK(thrown_by([&] { varmatch::pattern("ab", options); }).value().status() == VARMATCH_ERROR_ARGUMENT);
    options.size = 0;
    CHECK(varmatch::pattern("{x}{x}", options).find("aa").value().key().empty());
}

void images_parameters_and_dna() {
    const auto steps = varmatch::pattern::from_elements({{VARMATCH_ELEMENT_VARIABLE, 7, nullptr, 0},
                                                         {VARMATCH_ELEMENT_ADD, 1, nullptr, 0},
                                                         {VARMATCH_ELEMENT_VARIABLE, 7, nullptr, 0}});
    CHECK(steps.find("abdc").value()["7"] == 'c' && steps.count("abdc") == 1);
    CHECK(varmatch::pattern("R{x}{~x}", with(VARMATCH_UNIT_U8, VARMATCH_FLAG_DNA)).count("gAU cAT aNN") == 1);

    const std::vector<varmatch_range> names = varmatch::parse_ranges("[x-za-c]");
    CHECK(names.size() == 2 && names[1].first == 'x' && names[1].last == 'z');
    CHECK(varmatch::parse_ranges(".", with(VARMATCH_UNIT_U16)).at(0).last == 0xffff);
    CHECK(thrown_by([] { varmatch::parse_ranges("[a]b"); }).value().offset() == 3);
    varmatch::options options;
    options.parameters = names.data();
    options.parameter_count = names.size();
    CHECK(varmatch::pattern::from_example("a=a+b", options).find("x=x-y q=q+x z=z+a").value().start == 12);
}

void every_search_gives_the_values_of_a_unifier() {
    varmatch::options options;
    options.syntax = VARMATCH_SYNTAX_LIKE;
    options.unify = VARMATCH_UNIFY_TWO;
    const std::vector<varmatch_range> capitals = varmatch::parse_ranges("[A-Z]", options);
    options.parameters = capitals.data();
    options.parameter_count = capitals.size();
    // In the first match, X stands for a constant that only the example has.
    const std::string text = "f(Y,Y) f(a,c) f(a,X)";
    const varmatch::pattern pattern("f(X,b)", options);
    const varmatch::set set({"g(X,b,c)", "f(X,b)"}, options);
    numbers log;
    const auto keep = [&](const varmatch::match &match) {
        log.insert(log.end(), {match.start, match["X"], match.span("X").value().start});
    };
    const auto is_right = [&] { return std::exchange(log, {}) == numbers{0, 'b', 2, 14, 'a', 16}; };
    CHECK(pattern.scan(text, keep) && is_right());
    for (const auto &match : pattern.matches(text)) keep(match);
    CHECK(is_right());
    CHECK(set.scan(text, keep) && is_right());
    varmatch::stream stream(set);
    CHECK(stream.write(text.substr(0, 3), keep) && stream.write(text.substr(3), keep) && stream.finish(keep) && is_right());

    options.unify = VARMATCH_UNIFY_ONE;
    CHECK(varmatch::pattern::from_example("f(X,b)", options).find_all(text) == std::vector<std::size_t>{});
    options.mode = VARMATCH_MODE_FUNCTION;
    CHECK(varmatch::pattern::from_example("f(X,b)", options).find_all(text) == std::vector<std::size_t>{0});
    options.unify = VARMATCH_UNIFY_TWO + 1;
    CHECK(thrown_by([&] { varmatch::pattern("X", options); }).value().status() == VARMATCH_ERROR_ARGUMENT);
}

void a_vector_has_the_starts_of_a_scan() {
    for (std::uint32_t flags : {0u, std::uint32_t{VARMATCH_FLAG_NON_OVERLAPPING}}) {
        varmatch::options options = with(VARMATCH_UNIT_UTF8, flags);
        options.syntax = VARMATCH_SYNTAX_REGEX;
        for (const char *source : {"ééé", "é{0,2}", "b?", "b", R"(é\Ké)", R"(\Géé)", "éé(*SKIP)b|é$"}) {
            const varmatch::pattern searched(source, options);
            // Some of these lengths end the matches just where a batch is full.
            for (int length : {0, 255, 256, 258, 511, 768, 2000}) {
                std::string text;
                for (int i = 0; i < length; i++) text += "é";
                std::vector<std::size_t> starts;
                searched.scan(text, [&](const varmatch::match &match) { starts.push_back(match.start); });
                CHECK(searched.find_all(text) == starts);
            }
        }
    }
    varmatch::options as_regex;
    as_regex.syntax = VARMATCH_SYNTAX_REGEX;
    const varmatch::pattern value(R"((\w)=\K\w)", as_regex);
    numbers places;
    for (const varmatch::match &found : value.matches("a=b c=d")) places.insert(places.end(), {found.start, found.values[0]});
    CHECK(value.is_chained() && places == numbers{2, 'a', 6, 'c'});
    const varmatch::pattern twice("{x}{x}");
    CHECK(!twice.is_chained());
    CHECK(twice.find_all("aabbb", 1) == std::vector<std::size_t>{2, 3});
    CHECK(thrown_by([&] { twice.find_all("aa", 3); }).value().status() == VARMATCH_ERROR_ARGUMENT);
}

void doubtful_sources_have_warnings() {
    const varmatch::warning only = varmatch::pattern("{x}[^{x}]").warnings().at(0);
    CHECK(only.kind == VARMATCH_WARNING_VARIABLE_IN_SET && only.offset == 5);
    CHECK(only.message.find("{!x}") != std::string::npos && varmatch::pattern("{x}{!x}").warnings().empty());
    const auto all = varmatch::set{"a", "[:digit:]{x}[^{x}]", "48 ?? 05"}.warnings();
    CHECK(all.size() == 3 && all[1].pattern_index == 1 && all[2].pattern_index == 2);
    CHECK(all[0].kind == VARMATCH_WARNING_POSIX_CLASS && all[2].kind == VARMATCH_WARNING_LOOKS_LIKE_HEX);
    CHECK(thrown_by([] { varmatch::parse_ranges(R"([^\s\S])"); }).value().status() == VARMATCH_ERROR_ARGUMENT);
}

void one_search_has_its_settings() {
    const varmatch::pattern runs("{x}{x}+");
    const varmatch::search_options at_end(1, VARMATCH_SEARCH_END_ANCHORED);
    CHECK(runs.contains_rows("aabbb", std::vector<int>{0, 1, 3, 5}) == std::vector<bool>{false, false, true});
    CHECK(runs.count_rows("aabbb", numbers{0, 2, 5}, at_end) == std::vector<std::size_t>{0, 1});
    const auto last = runs.find_with("aabbb", at_end);
    CHECK(last && last->start == 2 && (*last)["x"] == 'b' && runs.count_with("aabbb", at_end) == 2);
    CHECK(!runs.find_with("aabbb", varmatch::search_options(1, VARMATCH_SEARCH_ANCHORED)));
    const varmatch::set both = varmatch::set::from_examples({"oo", std::string("noon")});
    CHECK(both.which("abba") == std::vector<bool>{true, true} && both.count_with("abbaa", at_end) == 1);
    CHECK(both.which("abba", varmatch::search_options(1)) == std::vector<bool>{true, false});
    numbers starts;
    auto note = [&](const varmatch::match &found) { starts.push_back(found.start); };
    varmatch::stream chunks(runs);
    chunks.reset_with(at_end);
    CHECK(runs.scan_with("aabb", at_end, note) && both.scan_with("aabbb", at_end, note));
    CHECK(chunks.write("aab", note) && chunks.write("cdd", note) && chunks.finish(note));
    CHECK(starts == numbers{2, 3, 4});
    varmatch::search_options impatient;
    impatient.interrupt = [](void *) { return 1; };
    const auto error = thrown_by([&] { runs.count_with(std::string(1 << 20, 'a'), impatient); });
    CHECK(error && error->status() == VARMATCH_ERROR_INTERRUPTED);
}

void a_template_replaces_matches() {
    const varmatch::pattern twice("{x}{x}");
    CHECK(twice.replace("aabcc", "<$1>") == "<a>b<c>" && twice.replace("aabcc", "", 1) == "bcc");
    CHECK(twice.replace("aa", std::string(500, '-')) == std::string(500, '-'));
    const varmatch::pattern wide("{x}{x}", with(VARMATCH_UNIT_U16));
    CHECK(wide.replace<std::u16string>(u"\u044f\u044f!", u"${x}") == u"\u044f!");
    CHECK(thrown_by([&] { wide.replace(u"aa", u""); }).value().status() == VARMATCH_ERROR_ARGUMENT);
    const auto error = thrown_by([&] { twice.replace("aa", "-$2"); });
    CHECK(error && error->status() == VARMATCH_ERROR_SYNTAX && error->offset() == 1);
}

void repeats_need_no_pattern() {
    const auto all = varmatch::find_repeats("abc1abc2abc", 2);
    CHECK(all.size() == 1 && all[0].length == 3 && all[0].starts == numbers{0, 4, 8} && all[0].ends == numbers{3, 7, 11});
    const std::vector<std::uint32_t> tokens{7, 8, 9, 7, 8, 9};
    CHECK(varmatch::find_repeats(tokens, 2, with(VARMATCH_UNIT_U32), {5}).at(0).length == 2);
    CHECK(thrown_by([&] { varmatch::find_repeats(tokens, 2); }).value().status() == VARMATCH_ERROR_ARGUMENT);
}

void every_search_gives_the_mismatches() {
    varmatch::options options;
    options.mismatches = 1;
    const varmatch::pattern pattern("GATTACA", options);
    const std::string text = "GATTACA GATCACA";
    numbers log;
    const auto keep = [&](const varmatch::match &match) {
        log.insert(log.end(), {match.start, match.mismatches});
        log.insert(log.end(), match.excused.begin(), match.excused.end());
    };
    const auto is_right = [&] { return std::exchange(log, {}) == numbers{0, 0, 8, 1, 11}; };
    CHECK(pattern.scan(text, keep) && is_right());
    for (const auto &match : pattern.matches(text)) keep(match);
    CHECK(is_right());
    CHECK(pattern.match_at(text, 8).value().mismatches == 1 && !pattern.match_at(text, 7));
    CHECK(varmatch::set({"GATTACA"}, options).scan(text, keep) && is_right());
}

}  // namespace

int main() {
    every_search_gives_the_mismatches();
    repeats_need_no_pattern();
    one_search_has_its_settings();
    a_template_replaces_matches();
    errors_carry_their_place();
    texts_of_every_type();
    matches_know_their_variables();
    a_range_gives_what_a_scan_gives();
    callbacks_stop_and_throw();
    sets_and_streams();
    groups_have_spans();
    a_range_gives_empty_matches();
    a_limit_has_its_offset();
    every_search_gives_the_key();
    images_parameters_and_dna();
    every_search_gives_the_values_of_a_unifier();
    a_vector_has_the_starts_of_a_scan();
    doubtful_sources_have_warnings();
}
