// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A C++17 layer over varmatch.h, which is the reference for what each call means. Handles free themselves,
// failures throw varmatch::error, and an exception from a callback is carried round the library, never through it.

#ifndef VARMATCH_HPP
#define VARMATCH_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "varmatch.h"

namespace varmatch {

/// Any failure, with the fields of varmatch_error.
class error : public std::runtime_error {
public:
    error(varmatch_status code, const char *message, std::size_t at = 0, std::size_t index = SIZE_MAX,
          std::uint64_t in_text = VARMATCH_UNBOUND)
        : std::runtime_error(message), status_(code), offset_(at), pattern_index_(index), text_offset_(in_text) {}

    varmatch_status status() const noexcept { return status_; }
    std::size_t offset() const noexcept { return offset_; }
    std::size_t pattern_index() const noexcept { return pattern_index_; }

    /// Where a search met a limit, as varmatch_limit_offset says. It is VARMATCH_UNBOUND for any other failure.
    std::uint64_t text_offset() const noexcept { return text_offset_; }

private:
    varmatch_status status_;
    std::size_t offset_, pattern_index_;
    std::uint64_t text_offset_;
};

/// A varmatch_options that starts at the defaults.
struct options : varmatch_options {
    options() noexcept : varmatch_options VARMATCH_OPTIONS_INIT {}
};

/// A varmatch_search that starts at the defaults. Its `interrupt` must not throw.
struct search_options : varmatch_search {
    explicit search_options(std::size_t first = 0, std::uint32_t conditions = 0) noexcept
        : varmatch_search VARMATCH_SEARCH_INIT {
        from = first;
        flags = conditions;
    }
};

/// A place where a valid source probably does not mean what its writer thinks, with the fields of varmatch_warning.
struct warning {
    /// A varmatch_warning_kind, or a kind of a later version.
    std::uint32_t kind = 0;
    std::size_t offset = 0;
    /// Which source of a set it is about. It is 0 from pattern::warnings.
    std::size_t pattern_index = 0;
    std::string message;
};

namespace detail {

template <class T, class... Any>
constexpr bool is_one_of = (std::is_same_v<std::remove_cv_t<T>, Any> || ...);

template <class T>
constexpr bool is_symbol = (std::is_integral_v<T> && !is_one_of<T, bool>) || is_one_of<T, std::byte>;

template <class T>
constexpr bool is_character = is_one_of<T, char, wchar_t, char16_t, char32_t, std::decay_t<decltype(*u8"")>>;

template <class Range>
using item_of = std::remove_pointer_t<decltype(std::data(std::declval<const Range &>()))>;

/// Whether a temporary T leaves its symbols alive, as pointers and views do and containers do not.
template <class T, class = void>
constexpr bool is_view = std::is_trivially_copyable_v<T> && !std::is_array_v<T>;
template <class T>
constexpr bool is_view<T, std::void_t<decltype(std::tuple_size<T>::value)>> = false;

/// Throws for an error, and returns false if a callback stopped the search or if there is no match.
inline bool check(varmatch_status status) {
    if (status < 0) {
        varmatch_error why;
        varmatch_last_error(&why);
        const std::uint64_t at = status == VARMATCH_ERROR_LIMIT ? varmatch_limit_offset() : VARMATCH_UNBOUND;
        const std::string message =
            at == VARMATCH_UNBOUND ? why.message : varmatch_status_text(status) + (" at offset " + std::to_string(at));
        throw error(status, message.c_str(), why.offset, why.pattern_index, at);
    }
    return status == VARMATCH_OK;
}

/// Calls a compile function, given all its arguments but the last two.
template <class Handle, class Compile, class... Arguments>
std::shared_ptr<const Handle> compile(void (*release)(Handle *), Compile function, Arguments... arguments) {
    Handle *handle;
    varmatch_error why;
    if (function(arguments..., &handle, &why) != VARMATCH_OK)
        throw error(why.status, why.message, why.offset, why.pattern_index);
    return std::shared_ptr<Handle>(handle, release);
}

template <class Handle>
std::string explain(std::size_t (*function)(const Handle *, char *, std::size_t), const Handle *handle) {
    std::string lines(function(handle, nullptr, 0), '\0');
    function(handle, lines.data(), lines.size() + 1);
    return lines;
}

inline void add_warnings(std::vector<warning> &all, const varmatch_pattern *handle, std::size_t pattern_index) {
    for (std::size_t index = 0; index < varmatch_pattern_warning_count(handle); index++) {
        varmatch_warning one;
        check(varmatch_pattern_warning(handle, index, &one));
        all.push_back({one.kind, one.offset, pattern_index, one.message});
    }
}

/// A struct whose `size` ends before the field asks for no key.
inline bool asks_for_key(const varmatch_options &how) noexcept {
    return how.size >= offsetof(varmatch_options, key_min_length) && how.key != VARMATCH_KEY_NONE;
}

struct origin;

}  // namespace detail

/// The ranges of one set in the text syntax, such as `[a-z_]`, for a domain, parameters or an element.
/// Throws if the set holds no symbol.
inline std::vector<varmatch_range> parse_ranges(std::string_view source, const varmatch_options &how = options()) {
    std::vector<varmatch_range> ranges;
    for (std::size_t count;; ranges.resize(count)) {
        varmatch_error why;
        if (varmatch_parse_ranges(source.data(), source.size(), &how, ranges.data(), ranges.size(), &count, &why) < 0)
            throw error(why.status, why.message, why.offset);
        if (count == ranges.size()) return ranges;
    }
}

/// A borrowed run of symbols, which remembers the size of its elements so that it can be checked against a unit.
class text {
public:
    /// A string, view, vector, array or span of integers or bytes. A built-in array of characters, such as a
    /// string literal, ends at its first NUL.
    template <class Range, class Item = detail::item_of<Range>, std::enable_if_t<detail::is_symbol<Item>, int> = 0>
    text(const Range &range) noexcept : text(std::data(range), std::size(range)) {
        if constexpr (std::is_array_v<Range> && detail::is_character<Item>)
            length_ = static_cast<std::size_t>(std::find(range, range + length_, Item{}) - range);
    }

    /// A string that ends in a NUL.
    template <class Pointer, class Item = std::remove_cv_t<std::remove_pointer_t<Pointer>>,
              std::enable_if_t<std::is_pointer_v<Pointer> && detail::is_character<Item>, int> = 0>
    text(const Pointer &string) noexcept : text(string, std::char_traits<Item>::length(string)) {}

    template <class Item, std::enable_if_t<detail::is_symbol<Item>, int> = 0>
    text(const Item *first, std::size_t length) noexcept : data_(first), length_(length), item_size_(sizeof(Item)) {}

    /// Memory of no type or alignment, such as a mapped file. `length` counts in the unit that it is searched in.
    static text untyped(const void *first, std::size_t length) noexcept {
        text symbols(static_cast<const char *>(first), length);
        symbols.item_size_ = 0;
        return symbols;
    }

    const void *data() const noexcept { return data_; }

    /// The length for a search in `unit`. Throws if the elements are of another size.
    std::size_t length_in(std::uint32_t unit) const {
        if (item_size_ != 0 && item_size_ != size_of(unit))
            throw error(VARMATCH_ERROR_ARGUMENT, "the text's elements are not the size of the pattern's unit");
        return length_;
    }

private:
    friend class stream;

    static std::size_t size_of(std::uint32_t unit) noexcept {
        return unit == VARMATCH_UNIT_U16 ? 2 : unit == VARMATCH_UNIT_U32 ? 4 : unit == VARMATCH_UNIT_U64 ? 8 : 1;
    }

    /// The size as a stream's chunk. Bytes suit every unit there.
    std::size_t bytes_in(std::uint32_t unit) const {
        return item_size_ == 1 ? length_ : length_in(unit) * size_of(unit);
    }

    const void *data_;
    std::size_t length_, item_size_;
};

/// One match. It owns its values and spans, so a copy may be kept.
class match {
public:
    std::uint64_t start = 0, end = 0;
    std::size_t pattern_index = 0;
    std::vector<std::uint64_t> values;
    std::vector<varmatch_span> spans;
    /// How many symbols have been excused from their tests, and their offsets.
    std::size_t mismatches = 0;
    std::vector<std::uint64_t> excused;

    /// A variable's value, by number or by name. Throws std::out_of_range if there is no such variable.
    std::uint64_t operator[](std::size_t index) const { return values.at(index); }
    std::uint64_t operator[](const std::string &name) const { return values.at(index_of(name)); }

    /// What a variable covers, or nothing if the match never passed it. Throws as operator[] does.
    std::optional<varmatch_span> span(std::size_t index) const {
        if (spans.at(index).start == VARMATCH_UNBOUND) return std::nullopt;
        return spans[index];
    }
    std::optional<varmatch_span> span(const std::string &name) const { return span(index_of(name)); }

    /// The shortest key that fits, from the match's start on. It is empty unless the options ask for a key.
    /// A symbol that lies only under wildcards is unknown: it is 0 here, and its span is empty.
    std::vector<std::uint64_t> key() const {
        std::vector<std::uint64_t> symbols;
        for (std::size_t index = 0; has_key_ && index < values.size() && span(index); index++)
            symbols.push_back(values[index]);
        return symbols;
    }

private:
    friend class pattern;
    friend struct detail::origin;

    std::size_t index_of(const std::string &name) const {
        std::size_t index = varmatch_pattern_variable_index(pattern_.get(), name.c_str());
        if (index == SIZE_MAX) throw std::out_of_range("the pattern has no variable called " + name);
        return index;
    }

    std::shared_ptr<const varmatch_pattern> pattern_;
    bool has_key_ = false;
};

namespace detail {

/// The pattern or the set that a search is for.
struct origin {
    std::shared_ptr<const varmatch_pattern> one;
    std::shared_ptr<const varmatch_set> many;
    std::uint32_t unit = 0, flags = 0;
    bool has_key = false;

    std::shared_ptr<const varmatch_pattern> pattern_at(std::size_t index) const noexcept {
        return many ? std::shared_ptr<const varmatch_pattern>(many, varmatch_set_pattern(many.get(), index)) : one;
    }

    /// Calls `search(callback, context)`. An exception stops the search, and is thrown again once it has returned.
    template <class OnMatch, class Search>
    bool report(OnMatch &on_match, Search search) const {
        struct state {
            const origin &from;
            OnMatch &receive;
            match current;
            std::exception_ptr thrown;
        } call{*this, on_match, {}, {}};

        varmatch_callback callback = [](const varmatch_match *found, void *context) noexcept -> int {
            state &self = *static_cast<state *>(context);
            try {
                self.from.fill(self.current, *found);
                if constexpr (std::is_void_v<std::invoke_result_t<OnMatch &, const match &>>) {
                    self.receive(std::as_const(self.current));
                    return 0;
                } else {
                    return self.receive(std::as_const(self.current)) ? 0 : 1;
                }
            } catch (...) {
                self.thrown = std::current_exception();
                return 1;
            }
        };
        varmatch_status status = search(callback, &call);
        if (call.thrown) std::rethrow_exception(call.thrown);
        return check(status);
    }

    void fill(match &to, const varmatch_match &found) const {
        if (!to.pattern_ || to.pattern_index != found.pattern_index) to.pattern_ = pattern_at(found.pattern_index);
        to.has_key_ = has_key;
        to.start = found.start;
        to.end = found.end;
        to.pattern_index = found.pattern_index;
        to.values.assign(found.values, found.values + found.value_count);
        to.spans.assign(found.spans, found.spans + found.value_count);
        to.mismatches = found.mismatches;
        to.excused.assign(found.excused, found.excused + found.mismatches);
    }
};

}  // namespace detail

/// A compiled pattern. Copies share it, and threads may too.
class pattern {
public:
    class match_range;

    explicit pattern(std::string_view source, const varmatch_options &how = options())
        : pattern(how, varmatch_compile, source.data(), source.size()) {}

    static pattern from_elements(const std::vector<varmatch_element> &elements,
                                 const varmatch_options &how = options()) {
        return pattern(how, varmatch_compile_elements, elements.data(), elements.size());
    }

    static pattern from_example(text example, const varmatch_options &how = options()) {
        return pattern(how, varmatch_compile_example, example.data(), example.length_in(how.unit));
    }

    /// The handle, for the C functions. It lives as long as any copy of the pattern.
    const varmatch_pattern *get() const noexcept { return origin_.one.get(); }

    /// The symbols that a match covers, or the least if that varies.
    std::size_t length() const noexcept { return varmatch_pattern_length(get()); }

    /// The most symbols that a match covers, or nothing if there is no bound.
    std::optional<std::size_t> max_length() const noexcept { return bound(varmatch_pattern_max_length(get())); }

    /// How many symbols decide a match: before its start, and from it on if that has a bound.
    std::pair<std::size_t, std::optional<std::size_t>> context() const {
        std::size_t before, after;
        detail::check(varmatch_pattern_context(get(), &before, &after));
        return {before, bound(after)};
    }

    /// Whether it is a regex with \K, \G or (*SKIP), so that the parts of a text cannot be searched apart.
    bool is_chained() const noexcept { return varmatch_pattern_is_chained(get()) != 0; }

    /// Whether a variable is a string variable or a group.
    bool variable_is_string(std::size_t index) const noexcept {
        return varmatch_pattern_variable_is_string(get(), index) != 0;
    }

    std::string explain() const { return detail::explain(varmatch_pattern_explain, get()); }

    /// The warnings of the source, by rising offset.
    std::vector<warning> warnings() const {
        std::vector<warning> all;
        detail::add_warnings(all, get(), 0);
        return all;
    }

    /// In the order of a match's values.
    std::vector<std::string> variable_names() const {
        std::vector<std::string> names;
        while (const char *name = varmatch_pattern_variable_name(get(), names.size())) names.emplace_back(name);
        return names;
    }

    std::size_t count(text in) const {
        std::size_t total;
        detail::check(varmatch_count(get(), in.data(), in.length_in(origin_.unit), &total));
        return total;
    }

    std::size_t count_with(text in, const varmatch_search &how) const {
        std::size_t total;
        detail::check(varmatch_count_with(get(), in.data(), in.length_in(origin_.unit), &how, &total));
        return total;
    }

    /// The first match that starts at or after `from`.
    std::optional<match> find(text in, std::size_t from = 0) const { return find_with(in, search_options(from)); }

    /// The first match that the settings take.
    std::optional<match> find_with(text in, const varmatch_search &how) const {
        std::optional<match> first;
        auto keep = [&](const match &found) { first = found; };
        origin_.report(keep, [&](varmatch_callback callback, void *context) {
            return varmatch_find_match(get(), in.data(), in.length_in(origin_.unit), &how, callback, context);
        });
        return first;
    }

    /// The text with a template in place of its first `most` matches, as varmatch_replace makes it. `Result` is a
    /// string or a vector whose elements have the unit's size.
    template <class Result = std::string>
    Result replace(text in, text replacement, std::size_t most = SIZE_MAX,
                   const varmatch_search &how = search_options()) const {
        const std::size_t length = in.length_in(origin_.unit);
        // With some room to spare, one pass is usually enough.
        Result result(length + length / 4 + 64, {});
        for (;;) {
            std::size_t needed;
            const varmatch_status status = varmatch_replace(
                get(), in.data(), length, &how, replacement.data(), replacement.length_in(origin_.unit), most,
                result.data(), text(result).length_in(origin_.unit), &needed, nullptr);
            result.resize(needed);
            if (status != VARMATCH_ERROR_CAPACITY && detail::check(status)) return result;
        }
    }

    /// For each row, whether it has a match. Row n is the text from `offsets[n]` to `offsets[n + 1]`, which are
    /// integers of 32 or 64 bits.
    template <class Offsets>
    std::vector<bool> contains_rows(text in, const Offsets &offsets, const varmatch_search &how = search_options()) const {
        const auto answers = of_rows<std::uint8_t>(varmatch_contains_rows, in, offsets, how);
        return std::vector<bool>(answers.begin(), answers.end());
    }

    /// The same with the number of matches in each row.
    template <class Offsets>
    std::vector<std::size_t> count_rows(text in, const Offsets &offsets, const varmatch_search &how = search_options()) const {
        return of_rows<std::size_t>(varmatch_count_rows, in, offsets, how);
    }

    /// The starts of all matches at or after `from`.
    std::vector<std::size_t> find_all(text in, std::size_t from = 0) const {
        const bool overlap = !(origin_.flags & VARMATCH_FLAG_NON_OVERLAPPING);
        std::vector<std::size_t> starts;
        // A start does not tell where the attempt began that has found it.
        if (is_chained()) {
            scan_with(in, search_options(from), [&](const match &found) { starts.push_back(static_cast<std::size_t>(found.start)); });
            return starts;
        }
        // Each batch doubles the vector, so that the calls are few.
        do {
            const std::size_t known = starts.size(), room = std::max<std::size_t>(known, 256);
            starts.resize(known + room);
            starts.resize(known + find_all(in, from, starts.data() + known, room));
            if (starts.size() < known + room) break;
            from = starts.back() + 1;
            if (!overlap) from = std::max(from, static_cast<std::size_t>(match_at(in, starts.back()).value().end));
            // Nothing follows an empty match at the text's end.
        } while (from <= in.length_in(origin_.unit));
        return starts;
    }

    /// Stores the first `capacity` starts at or after `from`, and returns how many there were.
    std::size_t find_all(text in, std::size_t from, std::size_t *starts, std::size_t capacity) const {
        std::size_t written;
        detail::check(varmatch_find_all(get(), in.data(), in.length_in(origin_.unit), from, starts, capacity, &written));
        return written;
    }

    /// As find_all, with the end of each match too.
    std::size_t find_spans(text in, std::size_t from, varmatch_span *spans, std::size_t capacity) const {
        std::size_t written;
        detail::check(varmatch_find_spans(get(), in.data(), in.length_in(origin_.unit), from, spans, capacity, &written));
        return written;
    }

    std::optional<match> match_at(text in, std::size_t start) const {
        match found;
        if (!read_match(in, start, found)) return std::nullopt;
        return found;
    }

    /// All matches, for a range-for. They are found as the loop goes, so the text must outlive it.
    template <class Text>
    match_range matches(Text &&in) const;

    /// Calls `on_match(const match &)`, which returns nothing, or false to stop. Returns false if it stopped.
    template <class OnMatch>
    bool scan(text in, OnMatch &&on_match) const {
        return origin_.report(on_match, [&](varmatch_callback callback, void *context) {
            return varmatch_scan(get(), in.data(), in.length_in(origin_.unit), callback, context);
        });
    }

    template <class OnMatch>
    bool scan_with(text in, const varmatch_search &how, OnMatch &&on_match) const {
        return origin_.report(on_match, [&](varmatch_callback callback, void *context) {
            return varmatch_scan_with(get(), in.data(), in.length_in(origin_.unit), &how, callback, context);
        });
    }

private:
    friend class set;
    friend class stream;

    explicit pattern(detail::origin from) noexcept : origin_(std::move(from)) {}

    template <class Compile, class Source>
    pattern(const varmatch_options &how, Compile compile, const Source *source, std::size_t size)
        : origin_{detail::compile(varmatch_pattern_free, compile, source, size, &how), {}, how.unit, how.flags,
                  detail::asks_for_key(how)} {}

    static std::optional<std::size_t> bound(std::size_t most) noexcept {
        if (most == SIZE_MAX) return std::nullopt;
        return most;
    }

    template <class Answer, class Call, class Offsets>
    std::vector<Answer> of_rows(Call call, text in, const Offsets &offsets, const varmatch_search &how) const {
        static_assert(std::is_integral_v<detail::item_of<Offsets>>, "offsets are integers");
        if (std::size(offsets) < 2) return {};
        std::vector<Answer> answers(std::size(offsets) - 1);
        detail::check(call(get(), in.data(), in.length_in(origin_.unit), std::data(offsets), sizeof *std::data(offsets),
                           answers.size(), &how, answers.data(), nullptr));
        return answers;
    }

    bool read_match(text in, std::size_t start, match &found) const {
        // Only a varmatch_match tells the mismatches.
        if (varmatch_pattern_has_budget(get())) {
            std::optional<match> own = find_with(in, search_options(start, VARMATCH_SEARCH_ANCHORED));
            if (own) found = std::move(*own);
            return own.has_value();
        }
        varmatch_span whole;
        found.values.resize(varmatch_pattern_variable_count(get()));
        found.spans.resize(found.values.size());
        detail::check(varmatch_spans_at(get(), in.data(), in.length_in(origin_.unit), start, &whole,
                                        found.values.data(), found.spans.data(), found.values.size()));
        found.start = whole.start;
        found.end = whole.end;
        found.pattern_ = origin_.one;
        found.has_key_ = origin_.has_key;
        return whole.start != VARMATCH_UNBOUND;
    }

    detail::origin origin_;
};

/// The matches of a pattern in a text. It keeps the pattern alive, and so do its iterators.
class pattern::match_range {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = match;
        using difference_type = std::ptrdiff_t;
        using pointer = const match *;
        using reference = const match &;

        iterator() = default;
        reference operator*() const noexcept { return current_; }
        pointer operator->() const noexcept { return &current_; }
        bool operator!=(const iterator &other) const noexcept { return !(*this == other); }
        bool operator==(const iterator &other) const noexcept { return start_ == other.start_; }

        iterator &operator++() {
            if (next_ == starts_.size() && !last_batch_) {
                bool overlap = !(pattern_.origin_.flags & VARMATCH_FLAG_NON_OVERLAPPING);
                auto from = static_cast<std::size_t>(std::max(current_.start + 1, overlap ? 0 : current_.end));
                // Nothing follows an empty match at the text's end.
                if (from <= text_.length_in(pattern_.origin_.unit)) fetch(from);
            }
            take_next();
            return *this;
        }

        iterator operator++(int) {
            iterator before = *this;
            ++*this;
            return before;
        }

    private:
        friend class match_range;

        iterator(pattern searched, text in) : pattern_(std::move(searched)), text_(in) {
            fetch(0);
            take_next();
        }

        // Batches double, so that a loop that ends early searches little, and a long one calls seldom.
        void fetch(std::size_t from) {
            if (pattern_.is_chained()) return fetch_one(from);
            std::size_t capacity = std::clamp<std::size_t>(2 * starts_.size(), 1, 1 << 14);
            starts_.resize(capacity);
            starts_.resize(pattern_.find_all(text_, from, starts_.data(), capacity));
            last_batch_ = starts_.size() < capacity;
            next_ = 0;
        }

        // The match of a chained pattern cannot be found again from its start.
        void fetch_one(std::size_t from) {
            std::optional<match> found = pattern_.find(text_, from);
            if (found) current_ = std::move(*found);
            starts_.assign(found ? 1 : 0, static_cast<std::size_t>(current_.start));
            last_batch_ = !found;
            next_ = 0;
        }

        void take_next() {
            start_ = next_ == starts_.size() ? SIZE_MAX : starts_[next_++];
            if (start_ != SIZE_MAX && !pattern_.is_chained()) pattern_.read_match(text_, start_, current_);
        }

        pattern pattern_{detail::origin{}};
        text text_ = text::untyped(nullptr, 0);
        std::vector<std::size_t> starts_;
        std::size_t next_ = 0;
        // The start of the current match, or SIZE_MAX at the end of the range.
        std::size_t start_ = SIZE_MAX;
        bool last_batch_ = false;
        match current_;
    };

    iterator begin() const { return iterator(pattern_, text_); }
    iterator end() const { return iterator(); }

private:
    friend class pattern;
    match_range(pattern searched, text in) : pattern_(std::move(searched)), text_(in) {}

    pattern pattern_;
    text text_;
};

template <class Text>
pattern::match_range pattern::matches(Text &&in) const {
    static_assert(std::is_lvalue_reference_v<Text> || detail::is_view<Text>,
                  "a temporary container would be gone before the loop starts: give it a name");
    return match_range(*this, in);
}

/// Patterns that are searched for in one pass. Copies share them, and threads may too.
class set {
public:
    /// From any range of strings or string views.
    template <class Sources = std::initializer_list<std::string_view>>
    explicit set(const Sources &sources, const varmatch_options &how = options()) {
        // Copied, since a range may make each string as it goes.
        const std::vector<std::string> strings(std::begin(sources), std::end(sources));
        origin_ = compiled<char>(varmatch_set_compile, {strings.begin(), strings.end()}, VARMATCH_UNIT_U8, how);
    }

    /// From examples, as pattern::from_example takes them.
    static set from_examples(const std::vector<text> &examples, const varmatch_options &how = options()) {
        return set(nullptr, nullptr, compiled<void>(varmatch_set_compile_examples, examples, how.unit, how));
    }

    set(std::initializer_list<std::string_view> sources) : set(sources, options()) {}

    /// The handle, for the C functions.
    const varmatch_set *get() const noexcept { return origin_.many.get(); }

    std::size_t size() const noexcept { return varmatch_set_pattern_count(get()); }
    std::string explain() const { return detail::explain(varmatch_set_explain, get()); }

    /// The warnings of all the sources, by rising pattern index.
    std::vector<warning> warnings() const {
        std::vector<warning> all;
        for (std::size_t index = 0; index < size(); index++)
            detail::add_warnings(all, varmatch_set_pattern(get(), index), index);
        return all;
    }

    /// Throws std::out_of_range if there is no such pattern.
    pattern operator[](std::size_t index) const {
        if (index >= size()) throw std::out_of_range("the set has no pattern " + std::to_string(index));
        return pattern(detail::origin{origin_.pattern_at(index), {}, origin_.unit, origin_.flags, origin_.has_key});
    }

    std::size_t count(text in) const {
        std::size_t total;
        detail::check(varmatch_set_count(get(), in.data(), in.length_in(origin_.unit), &total));
        return total;
    }

    /// As pattern::scan. Matches come by start, and at one start by pattern index.
    template <class OnMatch>
    bool scan(text in, OnMatch &&on_match) const {
        return origin_.report(on_match, [&](varmatch_callback callback, void *context) {
            return varmatch_set_scan(get(), in.data(), in.length_in(origin_.unit), callback, context);
        });
    }

    template <class OnMatch>
    bool scan_with(text in, const varmatch_search &how, OnMatch &&on_match) const {
        return origin_.report(on_match, [&](varmatch_callback callback, void *context) {
            return varmatch_set_scan_with(get(), in.data(), in.length_in(origin_.unit), &how, callback, context);
        });
    }

    std::size_t count_with(text in, const varmatch_search &how) const {
        std::size_t total;
        detail::check(varmatch_set_count_with(get(), in.data(), in.length_in(origin_.unit), &how, &total));
        return total;
    }

    /// By index, whether each pattern has a match.
    std::vector<bool> which(text in, const varmatch_search &how = search_options()) const {
        std::vector<std::uint8_t> matched(size());
        detail::check(varmatch_set_which(get(), in.data(), in.length_in(origin_.unit), &how, matched.data()));
        return std::vector<bool>(matched.begin(), matched.end());
    }

private:
    friend class stream;

    // No list of sources in braces fits this constructor.
    set(std::nullptr_t, std::nullptr_t, detail::origin from) noexcept : origin_(std::move(from)) {}

    template <class Item, class Compile>
    static detail::origin compiled(Compile compile, const std::vector<text> &sources, std::uint32_t unit,
                                   const varmatch_options &how) {
        std::vector<const Item *> firsts;
        std::vector<std::size_t> lengths;
        for (const text &source : sources) {
            firsts.push_back(static_cast<const Item *>(source.data()));
            lengths.push_back(source.length_in(unit));
        }
        return {{}, detail::compile(varmatch_set_free, compile, firsts.data(), lengths.data(), sources.size(), &how),
                how.unit, how.flags, detail::asks_for_key(how)};
    }

    detail::origin origin_;
};

/// A search of a text that arrives in chunks. It can be moved but not copied, and is for one thread at a time.
class stream {
public:
    explicit stream(const pattern &searched) : stream(searched.origin_) {}
    explicit stream(const set &searched) : stream(searched.origin_) {}

    /// The handle, for the C functions.
    varmatch_stream *get() const noexcept { return handle_.get(); }

    /// Appends bytes, or integers of the unit's size. The callback and the result are as in pattern::scan.
    /// After a stop or an exception, the stream reports nothing until it is reset.
    template <class OnMatch>
    bool write(text chunk, OnMatch &&on_match) {
        return origin_.report(on_match, [&](varmatch_callback callback, void *context) {
            return varmatch_stream_write(get(), chunk.data(), chunk.bytes_in(origin_.unit), callback, context);
        });
    }

    template <class OnMatch>
    bool finish(OnMatch &&on_match) {
        return origin_.report(on_match, [&](varmatch_callback callback, void *context) {
            return varmatch_stream_finish(get(), callback, context);
        });
    }

    /// Every match that starts before this offset has been reported.
    std::uint64_t decided() const {
        std::uint64_t offset;
        detail::check(varmatch_stream_decided(get(), &offset));
        return offset;
    }

    void reset() { detail::check(varmatch_stream_reset(get())); }

    /// Resets it, with the settings of this text and of all later ones.
    void reset_with(const varmatch_search &how) { detail::check(varmatch_stream_reset_with(get(), &how)); }

private:
    explicit stream(const detail::origin &from) : origin_(from), handle_(nullptr, varmatch_stream_free) {
        varmatch_stream *opened;
        detail::check(from.many ? varmatch_stream_open_set(from.many.get(), &opened)
                                : varmatch_stream_open(from.one.get(), &opened));
        handle_.reset(opened);
    }

    detail::origin origin_;
    std::unique_ptr<varmatch_stream, void (*)(varmatch_stream *)> handle_;
};

/// Stretches of a text that are alike, with the fields of varmatch_repeat.
struct repeat {
    std::uint64_t length = 0;
    std::vector<std::uint64_t> starts, ends;
};

/// All that a text holds twice or more, in stretches of at least `min_length` symbols. `breaks` are the rising offsets
/// at which a new document begins.
inline std::vector<repeat> find_repeats(text in, std::size_t min_length, const varmatch_options &how = options(),
                                        const std::vector<std::size_t> &breaks = {},
                                        const varmatch_search &search = search_options()) {
    struct state {
        std::vector<repeat> all;
        std::exception_ptr thrown;
    } call;
    auto keep = [](const varmatch_repeat *found, void *context) noexcept -> int {
        state &self = *static_cast<state *>(context);
        try {
            auto copy = [&](const std::uint64_t *first) { return std::vector<std::uint64_t>(first, first + found->count); };
            self.all.push_back({found->length, copy(found->starts), copy(found->ends)});
            return 0;
        } catch (...) {
            self.thrown = std::current_exception();
            return 1;
        }
    };
    const varmatch_status status = varmatch_find_repeats(in.data(), in.length_in(how.unit), breaks.data(), breaks.size(),
                                                         min_length, &how, &search, keep, &call);
    if (call.thrown) std::rethrow_exception(call.thrown);
    detail::check(status);
    return std::move(call.all);
}

}  // namespace varmatch

#endif  // VARMATCH_HPP
