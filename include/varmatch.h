/* SPDX-License-Identifier: MIT OR Apache-2.0 */

/**
 * varmatch finds patterns of constants and variables in byte and integer buffers.
 *
 * Compile a pattern once with varmatch_compile, search with varmatch_find, varmatch_count or
 * varmatch_scan, and release it with varmatch_pattern_free. A varmatch_set searches for many patterns in one
 * pass, and a varmatch_stream searches a text that arrives in chunks. varmatch_find_repeats needs no pattern.
 * Link with -lvarmatch, and after the static library with -lpthread -ldl -lm.
 *
 * Matches. A search reports every match, overlapping ones too, by rising start. Offsets start at 0, and
 * ends are exclusive. Results are the same for every engine, instruction set, thread count and division into
 * chunks. A start has at most one match: where lengths vary, it is the one that Perl would find there. Only a
 * regex can match nothing, and it may do so at the text's end too.
 *
 * Lengths. Lengths and offsets count integers for the units U16, U32 and U64, and bytes for U8 and UTF8. The
 * one exception is the size of a stream's chunk, which is always in bytes. A text needs no alignment and no
 * terminator, and no search reads a byte outside it.
 *
 * Ownership. The caller owns what it passes in. The library reads it during the call, when it must not
 * change, and keeps no pointer to it. Each handle is released once, by its own free function, when no call is
 * using it. Strings that the library returns are UTF-8, end in a NUL, and are never freed by the caller.
 *
 * Threads. Patterns and sets are immutable: any number of threads may use one at the same time. A stream is
 * used by one thread at a time. The library starts no thread unless varmatch_options.threads asks for it, and
 * ends those before the call returns.
 *
 * Errors. A function that can fail returns a varmatch_status. On failure, the handle that it would have made
 * is NULL and the count that it would have given is 0. A pointer may be NULL where its description says so,
 * and an array may be NULL when its length is 0. Any other NULL, an unknown enum value and an unknown flag
 * give VARMATCH_ERROR_ARGUMENT. varmatch_last_error tells the cause of any failure. The library never prints
 * and never exits.
 *
 * Environment. VARMATCH_ISA (portable, sse2, avx2, avx512 or neon) caps the instruction set, and
 * VARMATCH_STAGES forces filters on or off, for tests and benchmarks. Both are read when a pattern is compiled.
 */

#ifndef VARMATCH_H
#define VARMATCH_H

/* Generated from src/ffi by cbindgen. To update: UPDATE_HEADER=1 cargo test --test c_api header */

#include <stddef.h>
#include <stdint.h>

/**
 * The version of this header. varmatch_version and varmatch_version_number give that of the library in use.
 * The number is major * 1000000 + minor * 1000 + patch.
 */
#define VARMATCH_VERSION "0.3.0"
#define VARMATCH_VERSION_MAJOR 0
#define VARMATCH_VERSION_MINOR 3
#define VARMATCH_VERSION_PATCH 0
#define VARMATCH_VERSION_NUMBER 3000

/**
 * The most elements in a pattern, with its repeats expanded.
 */
#define VARMATCH_MAX_ELEMENTS 4194304

/**
 * The deepest nesting of groups in a source.
 */
#define VARMATCH_MAX_GROUP_DEPTH 64

/**
 * The bytes that an engine's tables may take, unless varmatch_options.table_limit says otherwise.
 */
#define VARMATCH_DEFAULT_TABLE_LIMIT 268435456

/**
 * The steps that a search may take, unless varmatch_options.work_limit says otherwise.
 */
#define VARMATCH_DEFAULT_WORK_LIMIT 500000000

/**
 * The bytes of undecided text that a stream may hold, unless varmatch_options.stream_limit says otherwise.
 */
#define VARMATCH_DEFAULT_STREAM_LIMIT 67108864

/**
 * An offset that does not exist, such as the start and the end of a variable that a match never passed.
 */
#define VARMATCH_UNBOUND UINT64_MAX

/**
 * The initialiser of a varmatch_options: every option at its default, and the struct's size recorded.
 */
#define VARMATCH_OPTIONS_INIT { sizeof(varmatch_options), 0, 0, 0, 0, 0, 0, 0, NULL, 0, 0, 0, 0, NULL, 0, 0, 0, 0, 0, 0, 0 }

/**
 * The same for a varmatch_search.
 */
#define VARMATCH_SEARCH_INIT { sizeof(varmatch_search), 0, 0, 0, NULL, NULL }

/**
 * How a call ended. Errors are negative. A later version may add errors.
 */
typedef enum varmatch_status {
    /**
     * The call did all that was asked, whether or not anything matched.
     */
    VARMATCH_OK = 0,
    /**
     * A callback stopped the search. This is not an error.
     */
    VARMATCH_STOPPED = 1,
    /**
     * A search for one match has found none. This is not an error.
     */
    VARMATCH_NO_MATCH = 2,
    /**
     * The source is not a pattern in the chosen syntax, or a replacement is no template.
     */
    VARMATCH_ERROR_SYNTAX = -1,
    /**
     * A pointer, an option, an element or a position is not valid for the call.
     */
    VARMATCH_ERROR_ARGUMENT = -2,
    /**
     * The pattern, a forced engine's tables for it, or a search would pass a limit. For a search,
     * varmatch_limit_offset says where.
     */
    VARMATCH_ERROR_LIMIT = -3,
    /**
     * The system refused memory.
     */
    VARMATCH_ERROR_MEMORY = -4,
    /**
     * A bug in the library. Patterns and sets stay usable; a stream must be reset.
     */
    VARMATCH_ERROR_INTERNAL = -5,
    /**
     * varmatch_search.interrupt has ended the search.
     */
    VARMATCH_ERROR_INTERRUPTED = -6,
    /**
     * The result does not fit the caller's buffer.
     */
    VARMATCH_ERROR_CAPACITY = -7,
} varmatch_status;

/**
 * The notation of a source.
 */
typedef enum varmatch_syntax {
    /**
     * The usual regex syntax, with variables in place of groups: `{x}{y:\d}[a-f]+{x}{3}`.
     */
    VARMATCH_SYNTAX_TEXT = 0,
    /**
     * A to Z are variables, other characters are constants, and a backslash makes a constant: `ABAb`.
     */
    VARMATCH_SYNTAX_SHAPE = 1,
    /**
     * YARA's hex strings, with variables: `48 8b {r} ?? 4? ~00 [4] {r}`.
     */
    VARMATCH_SYNTAX_HEX = 2,
    /**
     * An example, in which each distinct character is a variable named after it: `mississippi`.
     */
    VARMATCH_SYNTAX_LIKE = 3,
    /**
     * A regex as PCRE2 reads it, whose groups are the variables: `(\w+) \1`.
     */
    VARMATCH_SYNTAX_REGEX = 4,
} varmatch_syntax;

/**
 * The rule between the values of different variables.
 */
typedef enum varmatch_mode {
    /**
     * Different variables have different values. A value may equal a constant of the pattern.
     */
    VARMATCH_MODE_INJECTIVE = 0,
    /**
     * No rule.
     */
    VARMATCH_MODE_FUNCTION = 1,
    /**
     * Injective, and no value equals a constant of the pattern.
     */
    VARMATCH_MODE_EXCLUSIVE = 2,
} varmatch_mode;

/**
 * What a symbol of the text is.
 */
typedef enum varmatch_unit {
    /**
     * A byte.
     */
    VARMATCH_UNIT_U8 = 0,
    /**
     * An unsigned integer of 16 bits.
     */
    VARMATCH_UNIT_U16 = 1,
    /**
     * An unsigned integer of 32 bits.
     */
    VARMATCH_UNIT_U32 = 2,
    /**
     * An unsigned integer of 64 bits.
     */
    VARMATCH_UNIT_U64 = 3,
    /**
     * A code point. A byte outside any valid sequence is a symbol of its own, with the value 0xDC00 + byte.
     */
    VARMATCH_UNIT_UTF8 = 4,
} varmatch_unit;

/**
 * The algorithm. All give the same matches.
 */
typedef enum varmatch_engine {
    /**
     * Changes between the others by the work it observes.
     */
    VARMATCH_ENGINE_AUTO = 0,
    /**
     * Tests many starts at once with vector instructions.
     */
    VARMATCH_ENGINE_SIMD = 1,
    /**
     * Knuth-Morris-Pratt, extended to variables.
     */
    VARMATCH_ENGINE_KMP = 2,
    /**
     * Convolution.
     */
    VARMATCH_ENGINE_FFT = 3,
} varmatch_engine;

/**
 * The bits of varmatch_options.flags.
 */
typedef enum varmatch_flag {
    /**
     * Sets and variables never cover a line feed or a carriage return.
     */
    VARMATCH_FLAG_LINES = 1,
    /**
     * Text and pattern are folded first: by Unicode's simple folding for UTF8, and as ASCII otherwise.
     */
    VARMATCH_FLAG_IGNORE_CASE = 2,
    /**
     * After a match the search goes on at its end, or one symbol later if it is empty. In a set, this applies
     * to each pattern apart.
     */
    VARMATCH_FLAG_NON_OVERLAPPING = 4,
    /**
     * Wide units have their most significant byte first. Without this flag or the next, the order is native.
     */
    VARMATCH_FLAG_BIG_ENDIAN = 8,
    /**
     * Wide units have their least significant byte first. It cannot be combined with the flag above.
     */
    VARMATCH_FLAG_LITTLE_ENDIAN = 16,
    /**
     * No word symbol stands just before or just after a match, as with grep -w.
     */
    VARMATCH_FLAG_WHOLE_WORD = 32,
    /**
     * A match starts at a line's start and ends at a line's end, as with grep -x.
     */
    VARMATCH_FLAG_WHOLE_LINE = 64,
    /**
     * Each line is searched as a text of its own, as grep does. It implies VARMATCH_FLAG_LINES. No constant covers
     * a line end either, and `\A`, `\z` and `\Z` hold at the ends of each line.
     */
    VARMATCH_FLAG_LINE_BY_LINE = 128,
    /**
     * Letters are bases. Case is ignored, U is T, and constants are IUPAC codes, such as R for A or G. A variable
     * covers only A, C, G and T, and only N and `.` cover any other letter of the text.
     */
    VARMATCH_FLAG_DNA = 256,
} varmatch_flag;

/**
 * A cap on the vector instructions in use. One that the processor lacks is never used.
 */
typedef enum varmatch_instruction_set {
    /**
     * No cap: the best that the processor has.
     */
    VARMATCH_ISA_AUTO = 0,
    /**
     * Plain code for any processor.
     */
    VARMATCH_ISA_PORTABLE = 1,
    /**
     * SSE2 on x86-64.
     */
    VARMATCH_ISA_SSE2 = 2,
    /**
     * AVX2 on x86-64.
     */
    VARMATCH_ISA_AVX2 = 3,
    /**
     * AVX-512 on x86-64.
     */
    VARMATCH_ISA_AVX512 = 4,
    /**
     * NEON on AArch64.
     */
    VARMATCH_ISA_NEON = 5,
} varmatch_instruction_set;

/**
 * What a varmatch_element is. The first four cover one symbol, and the four assertions cover none.
 *
 * The last four are images. Each follows a variable that has no ranges, and changes what that occurrence covers:
 * the variable x and then VARMATCH_ELEMENT_ADD with the value 1 are `{x+1}`. Numbers wrap at the unit's width,
 * which is 32 bits for UTF8.
 */
typedef enum varmatch_element_kind {
    /**
     * The symbol `value`.
     */
    VARMATCH_ELEMENT_CONSTANT = 0,
    /**
     * The variable that the caller numbers `value`, restricted to `ranges` if there are any.
     */
    VARMATCH_ELEMENT_VARIABLE = 1,
    /**
     * Any symbol.
     */
    VARMATCH_ELEMENT_ANY = 2,
    /**
     * Any symbol in `ranges`.
     */
    VARMATCH_ELEMENT_SET = 3,
    /**
     * `^`: after a line end, or at the text's start.
     */
    VARMATCH_ELEMENT_LINE_START = 4,
    /**
     * `$`: before a line end, or at the text's end.
     */
    VARMATCH_ELEMENT_LINE_END = 5,
    /**
     * `\b`: between a word symbol and anything else.
     */
    VARMATCH_ELEMENT_WORD_BOUNDARY = 6,
    /**
     * `\B`: anywhere else.
     */
    VARMATCH_ELEMENT_NOT_WORD_BOUNDARY = 7,
    /**
     * `{x+1}`: the variable before it, plus `value`.
     */
    VARMATCH_ELEMENT_ADD = 8,
    /**
     * `{x-3}`: the variable before it, minus `value`.
     */
    VARMATCH_ELEMENT_SUBTRACT = 9,
    /**
     * `{x^0x20}`: the variable before it, with the bits of `value` flipped.
     */
    VARMATCH_ELEMENT_XOR = 10,
    /**
     * `{~x}`: the base that pairs with the variable before it, in the same case.
     */
    VARMATCH_ELEMENT_COMPLEMENT = 11,
} varmatch_element_kind;

/**
 * How the symbols of an unknown repeating key are combined with the pattern's to give the text's.
 */
typedef enum varmatch_key {
    /**
     * There is no key.
     */
    VARMATCH_KEY_NONE = 0,
    /**
     * Exclusive or.
     */
    VARMATCH_KEY_XOR = 1,
    /**
     * Addition that wraps at the unit's width, which is 32 bits for UTF8.
     */
    VARMATCH_KEY_ADD = 2,
} varmatch_key;

/**
 * Whether the parameters of an example are variables in the text too. The example then matches wherever
 * substituting symbols for variables can make it equal to the text.
 */
typedef enum varmatch_unify {
    /**
     * The text has no variables.
     */
    VARMATCH_UNIFY_NONE = 0,
    /**
     * One substitution serves both, so a parameter is the same variable in the example and in the text.
     */
    VARMATCH_UNIFY_ONE = 1,
    /**
     * The example has one substitution and the text another, so their variables are unrelated.
     */
    VARMATCH_UNIFY_TWO = 2,
} varmatch_unify;

/**
 * What a warning is about. A later version may add kinds.
 */
typedef enum varmatch_warning_kind {
    /**
     * Several variables occur only once, as if to read values, and the mode makes them differ. The mode 0 cannot
     * be told from no choice, so a caller who means VARMATCH_MODE_INJECTIVE passes over this kind.
     */
    VARMATCH_WARNING_DISTINCT_VARIABLES = 1,
    /**
     * In UTF8, an escape such as `\xec` is a character, where a byte may be meant.
     */
    VARMATCH_WARNING_BYTE_ESCAPE = 2,
    /**
     * A set holds what would be a variable or a backreference outside it, as in `[^{x}]`.
     */
    VARMATCH_WARNING_VARIABLE_IN_SET = 3,
    /**
     * A regex has a variable of the text syntax, whose braces and name are constants there.
     */
    VARMATCH_WARNING_VARIABLE_IN_REGEX = 4,
    /**
     * A POSIX class stands outside a set, as in `[:digit:]`.
     */
    VARMATCH_WARNING_POSIX_CLASS = 5,
    /**
     * Hex digits or a jump could be meant as bits, as in `01001000`.
     */
    VARMATCH_WARNING_BITS = 6,
    /**
     * A source in another syntax looks like hex, as in `48 ?? 05`.
     */
    VARMATCH_WARNING_LOOKS_LIKE_HEX = 7,
    /**
     * A shape is a word in lower case, and so has no variables.
     */
    VARMATCH_WARNING_NO_VARIABLES = 8,
    /**
     * The number in an image is too large for the unit, or flips a case that is ignored.
     */
    VARMATCH_WARNING_IMAGE_NUMBER = 9,
    /**
     * Variables look like bases in a shape, or like PROSITE's `{P}`. This matters only if the text is DNA or a
     * protein.
     */
    VARMATCH_WARNING_SEQUENCE_LETTERS = 10,
    /**
     * A regex has a form that PCRE2 reads in another way since version 10.42, such as `a{1, 2}`.
     */
    VARMATCH_WARNING_REGEX_VERSION = 11,
    /**
     * A regex has what other libraries read as a budget of errors, such as `{s<=2}`. It is constants here.
     */
    VARMATCH_WARNING_ERROR_BUDGET_IN_REGEX = 12,
    /**
     * A hex source ends in what looks like a mask, but its length is not the signature's, so it is text.
     */
    VARMATCH_WARNING_MASK_LENGTH = 13,
    /**
     * Under VARMATCH_FLAG_LINE_BY_LINE, every match needs a line feed, so there is none.
     */
    VARMATCH_WARNING_NEEDS_LINE_FEED = 14,
    /**
     * The same for a pattern that could do with a carriage return.
     */
    VARMATCH_WARNING_NEEDS_LINE_END = 15,
    /**
     * A budget of mismatches is enough to excuse all that its part tests, so nearly any text matches.
     */
    VARMATCH_WARNING_LARGE_BUDGET = 16,
} varmatch_warning_kind;

/**
 * The bits of varmatch_search.flags. They mean what PCRE2's options do, for every kind of pattern. Where one rules
 * a match out, the search tries the other ways in which the pattern can match at that start.
 */
typedef enum varmatch_search_flag {
    /**
     * A match must start at `from`.
     */
    VARMATCH_SEARCH_ANCHORED = 1,
    /**
     * A match must end where the text does.
     */
    VARMATCH_SEARCH_END_ANCHORED = 2,
    /**
     * A match must cover at least one symbol.
     */
    VARMATCH_SEARCH_NOT_EMPTY = 4,
    /**
     * A match that starts at `from` must cover at least one symbol.
     */
    VARMATCH_SEARCH_NOT_EMPTY_AT_START = 8,
    /**
     * No line begins at the text's start, so `^` does not hold there. `\A` still does.
     */
    VARMATCH_SEARCH_NOT_BOL = 16,
    /**
     * No line ends at the text's end, so `$` does not hold there. `\z` and `\Z` still do.
     */
    VARMATCH_SEARCH_NOT_EOL = 32,
} varmatch_search_flag;

/**
 * A change of the options that is one way out of an error or a warning, for a program that offers it to its user or
 * words it in its own terms. Some come with a value. A later version may add remedies.
 */
typedef enum varmatch_remedy {
    /**
     * No change of the options is suggested.
     */
    VARMATCH_REMEDY_NONE = 0,
    /**
     * Read the source in the varmatch_syntax that is the value.
     */
    VARMATCH_REMEDY_SYNTAX = 1,
    /**
     * Choose the varmatch_mode that is the value.
     */
    VARMATCH_REMEDY_MODE = 2,
    /**
     * Choose the varmatch_unit that is the value.
     */
    VARMATCH_REMEDY_UNIT = 3,
    /**
     * Choose a unit that has larger symbols.
     */
    VARMATCH_REMEDY_WIDER_UNIT = 4,
    /**
     * Do not ignore case.
     */
    VARMATCH_REMEDY_HEED_CASE = 5,
    /**
     * Do not force an engine.
     */
    VARMATCH_REMEDY_AUTO_ENGINE = 6,
    /**
     * Raise the work limit.
     */
    VARMATCH_REMEDY_WORK_LIMIT = 7,
    /**
     * Raise the table limit.
     */
    VARMATCH_REMEDY_TABLE_LIMIT = 8,
    /**
     * Raise the stream limit.
     */
    VARMATCH_REMEDY_STREAM_LIMIT = 9,
} varmatch_remedy;

/**
 * A compiled pattern. It is immutable, and threads may share it freely.
 */
typedef struct varmatch_pattern varmatch_pattern;

/**
 * Patterns that are searched for together, in one pass. Their matches come by rising start, and at one start
 * by rising pattern index. A set is immutable, and threads may share it freely.
 */
typedef struct varmatch_set varmatch_set;

/**
 * A search of a text that arrives in chunks. Any division into chunks gives the matches and values of one
 * search of the whole text. Its memory depends on the patterns alone, and for those of varying length on
 * varmatch_options.stream_limit.
 *
 * One thread uses a stream at a time. Writing to, finishing or resetting a stream from its own callback is
 * VARMATCH_ERROR_ARGUMENT.
 */
typedef struct varmatch_stream varmatch_stream;

/**
 * The symbols from `first` to `last`, both included.
 */
typedef struct varmatch_range {
    /**
     * The lowest symbol.
     */
    uint64_t first;
    /**
     * The highest symbol, which is not below `first`.
     */
    uint64_t last;
} varmatch_range;

/**
 * How to compile. Start from VARMATCH_OPTIONS_INIT or varmatch_options_init; every default is zero. A NULL in
 * place of the options gives the defaults too.
 *
 * A later version may add fields at the end. The library gives the fields past the caller's `size` their
 * defaults, and accepts a struct longer than its own while the extra bytes are zero.
 */
typedef struct varmatch_options {
    /**
     * The size of the caller's struct in bytes. 0 stands for the struct of version 0.1, which ends with
     * `table_limit`.
     */
    uint32_t size;
    /**
     * A varmatch_syntax.
     */
    uint32_t syntax;
    /**
     * A varmatch_mode.
     */
    uint32_t mode;
    /**
     * A varmatch_unit.
     */
    uint32_t unit;
    /**
     * A varmatch_engine.
     */
    uint32_t engine;
    /**
     * Any varmatch_flag values, joined with `|`.
     */
    uint32_t flags;
    /**
     * How many threads may search one buffer. With 0 and 1, the calling thread searches alone.
     */
    uint32_t threads;
    /**
     * A varmatch_instruction_set.
     */
    uint32_t instruction_set;
    /**
     * The symbols that every variable is restricted to, as ranges in any order.
     */
    const varmatch_range *domain;
    /**
     * How many ranges `domain` has. With 0, variables are not restricted.
     */
    size_t domain_count;
    /**
     * The bytes that an engine's tables may take; 0 stands for VARMATCH_DEFAULT_TABLE_LIMIT. Past it, AUTO takes
     * another engine, and a forced engine gives VARMATCH_ERROR_LIMIT. It also bounds what a search remembers in
     * order to backtrack.
     */
    size_t table_limit;
    /**
     * The bytes that a stream may hold from its first undecided start on, for a pattern of varying length; 0 stands
     * for VARMATCH_DEFAULT_STREAM_LIMIT. Past it, a write gives VARMATCH_ERROR_LIMIT.
     */
    size_t stream_limit;
    /**
     * The steps that a search for a pattern of varying length may take; 0 stands for VARMATCH_DEFAULT_WORK_LIMIT. It
     * regains a 500,000th of them for each symbol that it passes. Past it, the search gives VARMATCH_ERROR_LIMIT.
     */
    uint64_t work_limit;
    /**
     * The symbols of an example that become variables, restricted to these ranges. Its other symbols stay
     * constants. Only VARMATCH_SYNTAX_LIKE and varmatch_compile_example take parameters.
     */
    const varmatch_range *parameters;
    /**
     * How many ranges `parameters` has. With 0, every symbol of an example becomes a variable.
     */
    size_t parameter_count;
    /**
     * A varmatch_key. A pattern without variables, or an example, is then found under any repeating key
     * whose symbols are in the domain. The pattern's variables are the key's symbols: k0, k1 and so on.
     */
    uint32_t key;
    /**
     * The fewest symbols in the key; 0 stands for 1.
     */
    uint16_t key_min_length;
    /**
     * The most symbols in the key, up to 256; 0 stands for as many as the fewest.
     */
    uint16_t key_max_length;
    /**
     * A varmatch_unify. Unifying needs `parameters`, and cannot be combined with exclusive mode, DNA, a key, or
     * the engines KMP and FFT. A variable's value is then the constant that it must stand for. If there is none,
     * it is the first of the text's variables that it must equal.
     */
    uint32_t unify;
    /**
     * It keeps the struct free of padding, and must stay 0. Do not name it, since a later version may use its place.
     */
    uint32_t reserved;
    /**
     * Up to so many symbols of a match are excused from their tests. Nothing is inserted or deleted. It cannot be
     * combined with unifying, or with the engines KMP and FFT.
     */
    uint64_t mismatches;
} varmatch_options;

/**
 * Why a call failed. The caller owns it, and need not initialise or release it. After a call that
 * succeeds, its status is VARMATCH_OK and its message is empty.
 */
typedef struct varmatch_error {
    /**
     * What the call returned.
     */
    varmatch_status status;
    /**
     * The byte offset of the fault in the source, or its index in an array of elements or a replacement. It is 0
     * for a fault that has no place, such as a bad option.
     */
    size_t offset;
    /**
     * Which source of a set is at fault, or SIZE_MAX if none is.
     */
    size_t pattern_index;
    /**
     * The cause and the way out, in English: UTF-8 with a NUL at its end.
     */
    char message[512];
} varmatch_error;

/**
 * One element of a pattern, for varmatch_compile_elements. Fields that its kind does not name are ignored.
 */
typedef struct varmatch_element {
    /**
     * A varmatch_element_kind.
     */
    uint32_t kind;
    /**
     * A constant's symbol, an image's number, or any number that stands for a variable at each of its
     * occurrences. However the variables are numbered, a match's values come in the order of first occurrence.
     */
    uint64_t value;
    /**
     * The symbols of a set or of a restricted variable, as ranges in any order.
     */
    const varmatch_range *ranges;
    /**
     * How many ranges there are.
     */
    size_t range_count;
} varmatch_element;

/**
 * A stretch of the text, in the offsets of a match. Both fields are VARMATCH_UNBOUND if there is none.
 */
typedef struct varmatch_span {
    /**
     * The offset of its first symbol.
     */
    uint64_t start;
    /**
     * The offset just past its last symbol, which is `start` if it is empty.
     */
    uint64_t end;
} varmatch_span;

/**
 * One match. The library owns it and its arrays, which live until the callback returns. A later
 * version may add fields at its end.
 */
typedef struct varmatch_match {
    /**
     * The offset of its first symbol. In a stream, offsets count from the start of the first chunk.
     */
    uint64_t start;
    /**
     * The offset just past its last symbol.
     */
    uint64_t end;
    /**
     * The symbol at each variable's first occurrence, as it stands in the text. Variables are numbered by
     * first occurrence. Where that is an image, such as `{x+1}`, this is the value that has the image. For a string
     * variable or a group it is the first symbol covered, or 0 if there is none. Under varmatch_options.unify
     * it is what the variable stands for, which need not be in the text.
     */
    const uint64_t *values;
    /**
     * How many variables the pattern has.
     */
    size_t value_count;
    /**
     * Which pattern of a set matched; 0 for a single pattern.
     */
    size_t pattern_index;
    /**
     * For each of the `value_count` variables, what the occurrence that bound it covers, or VARMATCH_UNBOUND if
     * the match never passed it. What a lookaround binds may lie outside the match.
     */
    const varmatch_span *spans;
    /**
     * Under varmatch_options.key, the first `key_length` values are the shortest key that fits, from the match's
     * start on, and the other variables are unbound. A symbol of the key that lies only under wildcards is
     * unknown: its value is 0 and its span is empty. Without that option, this is 0.
     */
    size_t key_length;
    /**
     * How many symbols have been excused from their tests. It is 0 unless the pattern has a budget.
     */
    size_t mismatches;
    /**
     * The offsets of those symbols, in rising order.
     */
    const uint64_t *excused;
} varmatch_match;

/**
 * Receives each match, in order, on the thread that called the library, with the `context` given there.
 * It returns 0 to go on. Anything else stops the search, which then returns VARMATCH_STOPPED.
 *
 * It may call the library again, with the same pattern or set too, but must not free the handle that is being
 * searched. It must return: neither longjmp nor an exception may leave it.
 */
typedef int (*varmatch_callback)(const varmatch_match *match, void *context);

/**
 * The settings of one search. Start from VARMATCH_SEARCH_INIT; every default is zero. A NULL in place of the
 * settings gives the defaults too.
 *
 * A later version may add fields at the end. The library accepts a struct longer than its own while the extra
 * bytes are zero.
 */
typedef struct varmatch_search {
    /**
     * The size of the caller's struct in bytes. 0 stands for the struct that ends with `interrupt_context`.
     */
    uint32_t size;
    /**
     * Any varmatch_search_flag values, joined with `|`.
     */
    uint32_t flags;
    /**
     * Only matches that start at this offset or later count. Assertions and lookbehind still see the text before
     * it. An offset past the end of a buffer is VARMATCH_ERROR_ARGUMENT.
     */
    size_t from;
    /**
     * It replaces varmatch_options.work_limit, unless it is 0.
     */
    uint64_t work_limit;
    /**
     * Unless it is NULL, a long search calls it about every millisecond or more often, on the thread that called
     * the library. If it returns anything but 0, the search ends with VARMATCH_ERROR_INTERRUPTED. It must return,
     * as a varmatch_callback must.
     */
    int (*interrupt)(void *context);
    /**
     * What `interrupt` is called with.
     */
    void *interrupt_context;
} varmatch_search;

/**
 * Stretches of a text that are alike. The library owns it and its arrays, which live until the callback returns. A
 * later version may add fields at its end.
 */
typedef struct varmatch_repeat {
    /**
     * The number of symbols in each stretch.
     */
    uint64_t length;
    /**
     * The offsets at which they start, in rising order.
     */
    const uint64_t *starts;
    /**
     * How many there are, which is at least 2.
     */
    size_t count;
    /**
     * The offsets at which they end. Only in UTF8 can these be other than a start plus `length`.
     */
    const uint64_t *ends;
} varmatch_repeat;

/**
 * A place where a valid source probably does not mean what its writer thinks. The caller owns it, and need not
 * initialise or release it.
 */
typedef struct varmatch_warning {
    /**
     * A varmatch_warning_kind, or 0 after a call that failed.
     */
    uint32_t kind;
    /**
     * The byte offset in the source.
     */
    size_t offset;
    /**
     * How the source is read, and the way to the other reading, in English: UTF-8 with a NUL at its end.
     */
    char message[512];
} varmatch_warning;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Compiles the `length` bytes of `source`, which need no terminator and may hold NULs. The caller owns the
 * new `*pattern`, and releases it with varmatch_pattern_free. `options` and `error` may be NULL.
 *
 * Fails with VARMATCH_ERROR_SYNTAX, _ARGUMENT, _LIMIT or _MEMORY; `*error` then says where and why.
 */
varmatch_status varmatch_compile(const char *source,
                                 size_t length,
                                 const varmatch_options *options,
                                 varmatch_pattern **pattern,
                                 varmatch_error *error);

/**
 * As varmatch_compile, from an array of `count` elements. The syntax option plays no part, and an error's
 * offset is the index of the element at fault.
 */
varmatch_status varmatch_compile_elements(const varmatch_element *elements,
                                          size_t count,
                                          const varmatch_options *options,
                                          varmatch_pattern **pattern,
                                          varmatch_error *error);

/**
 * As varmatch_compile, from an example in which each distinct symbol becomes a variable. With parameters only
 * those do, and under a key none does. `example` and `length` are read as a text is, in the unit and byte order
 * of `options`. The syntax option plays no part.
 */
varmatch_status varmatch_compile_example(const void *example,
                                         size_t length,
                                         const varmatch_options *options,
                                         varmatch_pattern **pattern,
                                         varmatch_error *error);

/**
 * Releases a pattern, or does nothing for NULL. Streams opened on it stay usable.
 */
void varmatch_pattern_free(varmatch_pattern *pattern);

/**
 * How many symbols a match covers, or the least if that varies; 0 for NULL. For UTF8 these are code points,
 * not bytes.
 */
size_t varmatch_pattern_length(const varmatch_pattern *pattern);

/**
 * The most symbols that a match covers. Returns SIZE_MAX if there is no bound, and 0 for NULL.
 */
size_t varmatch_pattern_max_length(const varmatch_pattern *pattern);

/**
 * Stores how many symbols suffice to decide the match at a start: `*before` it, and from it on in `*after`,
 * which is SIZE_MAX if there is no bound. A caller who divides a text lets the parts overlap by these.
 */
varmatch_status varmatch_pattern_context(const varmatch_pattern *pattern,
                                         size_t *before,
                                         size_t *after);

/**
 * The varmatch_unit that the pattern was compiled for, or 0 for NULL.
 */
uint32_t varmatch_pattern_unit(const varmatch_pattern *pattern);

/**
 * How many variables the pattern has, and so how many values each match has; 0 for NULL.
 */
size_t varmatch_pattern_variable_count(const varmatch_pattern *pattern);

/**
 * The name of variable number `index`, which lives as long as the pattern. Returns NULL if there is no such
 * variable, or for a NULL pattern.
 */
const char *varmatch_pattern_variable_name(const varmatch_pattern *pattern, size_t index);

/**
 * The number of the variable called `name`, a string that ends in a NUL: its index in a match's values.
 * Returns SIZE_MAX if there is no such variable, or if an argument is NULL.
 */
size_t varmatch_pattern_variable_index(const varmatch_pattern *pattern, const char *name);

/**
 * Returns 1 if variable number `index` is a string variable or a group, which may cover any number of symbols.
 * Returns 0 if it stands for one symbol, if there is no such variable, or for a NULL pattern.
 */
int varmatch_pattern_variable_is_string(const varmatch_pattern *pattern,
                                        size_t index);

/**
 * The number of the variable that covers symbol number `position` of every match. Returns SIZE_MAX if a
 * constant or a set covers it, if the pattern is shorter, if its matches differ in where their variables
 * lie, or for a NULL pattern.
 */
size_t varmatch_pattern_variable_at(const varmatch_pattern *pattern, size_t position);

/**
 * The number of the variable that a match bound last, as Python's `lastindex` tells it. `spans` are the `count`
 * spans of the match's variables. A group is bound where it ends, and so after the groups inside it. Returns
 * SIZE_MAX if the match bound none, or for an invalid argument.
 */
size_t varmatch_pattern_last_variable(const varmatch_pattern *pattern,
                                      const varmatch_span *spans,
                                      size_t count);

/**
 * Returns 1 if the pattern has a key or an image, such as `{x+1}` or `{~w}`, and so computes with the numbers of
 * symbols. Returns 0 otherwise, and for NULL.
 */
int varmatch_pattern_has_images(const varmatch_pattern *pattern);

/**
 * 1 if the pattern has a budget of mismatches, for the whole or for a part. It is 0 otherwise, and for NULL.
 */
int varmatch_pattern_has_budget(const varmatch_pattern *pattern);

/**
 * 1 if the pattern is a regex with \K, \G or (*SKIP). Each attempt of a search then depends on how the last has ended,
 * so the parts of a text cannot be searched apart, and a match may be reported to start after its attempt. It is 0
 * otherwise, and for NULL.
 */
int varmatch_pattern_is_chained(const varmatch_pattern *pattern);

/**
 * The instruction set that the pattern searches with, as a static string: "portable", "sse2", "avx2",
 * "avx512" or "neon". Returns NULL for NULL.
 */
const char *varmatch_pattern_instruction_set(const varmatch_pattern *pattern);

/**
 * Describes the pattern's constraints, engine and instruction set, in lines for people to read. The wording
 * may change between versions.
 *
 * As snprintf does, it stores at most `capacity` bytes, the last of them a NUL, and returns the length of the
 * whole description without its NUL: call with capacity 0 to learn it. Returns 0 for an invalid argument.
 */
size_t varmatch_pattern_explain(const varmatch_pattern *pattern, char *buffer, size_t capacity);

/**
 * Stores the number of matches in `*count`.
 *
 * Like every search, it fails with VARMATCH_ERROR_ARGUMENT for a bad argument, and with VARMATCH_ERROR_MEMORY
 * if it is refused the working memory of a long pattern. That memory does not grow with the text. For a
 * pattern of varying length it fails with VARMATCH_ERROR_LIMIT past varmatch_options.work_limit, or if it would
 * need more than `table_limit` to backtrack.
 */
varmatch_status varmatch_count(const varmatch_pattern *pattern,
                               const void *text,
                               size_t length,
                               size_t *count);

/**
 * Stores the first `capacity` starts at or after `from` in `starts`, and their number in `*written`. Fewer
 * than `capacity` means that there are no more. Capacity 1 is "find the next". Entries past `*written` may
 * be overwritten.
 *
 * To go on, call again with `from` one past the last start, or at the last match's end if matches are not to
 * overlap and it is not empty. The text before `from` still counts for assertions and lookbehind. A `from` above
 * `length` is VARMATCH_ERROR_ARGUMENT.
 */
varmatch_status varmatch_find_all(const varmatch_pattern *pattern,
                                  const void *text,
                                  size_t length,
                                  size_t from,
                                  size_t *starts,
                                  size_t capacity,
                                  size_t *written);

/**
 * As varmatch_find_all, but stores the start and the end of each match.
 */
varmatch_status varmatch_find_spans(const varmatch_pattern *pattern,
                                    const void *text,
                                    size_t length,
                                    size_t from,
                                    varmatch_span *spans,
                                    size_t capacity,
                                    size_t *written);

/**
 * Calls `on_match` with each match and its values. Returns VARMATCH_STOPPED if the callback stopped the scan.
 * `context` is only passed on, and may be NULL.
 */
varmatch_status varmatch_scan(const varmatch_pattern *pattern,
                              const void *text,
                              size_t length,
                              varmatch_callback on_match,
                              void *context);

/**
 * Tests for a match that starts at `start`. `*end` becomes its end, or 0 if there is no match. The status is
 * VARMATCH_OK in both cases. A regex's empty match at 0 also gives 0: varmatch_spans_at tells the two apart.
 *
 * A match's values are stored in `values`, which has room for `capacity` of them. With capacity 0 they are
 * left out. Any other capacity below the pattern's variable count, or a `start` above `length`, is
 * VARMATCH_ERROR_ARGUMENT.
 */
varmatch_status varmatch_match_at(const varmatch_pattern *pattern,
                                  const void *text,
                                  size_t length,
                                  size_t start,
                                  size_t *end,
                                  uint64_t *values,
                                  size_t capacity);

/**
 * As varmatch_match_at, with spans. `*match` becomes the match's start and end, or VARMATCH_UNBOUND in both if
 * there is no match.
 *
 * `values` and `spans` each have room for `capacity` entries, which are filled as in a varmatch_match. Either
 * may be NULL to leave it out. Under varmatch_options.key, the key has a symbol for each span that is not
 * VARMATCH_UNBOUND.
 */
varmatch_status varmatch_spans_at(const varmatch_pattern *pattern,
                                  const void *text,
                                  size_t length,
                                  size_t start,
                                  varmatch_span *match,
                                  uint64_t *values,
                                  varmatch_span *spans,
                                  size_t capacity);

/**
 * Finds the first match that `search` takes, which may be NULL. Returns VARMATCH_OK or VARMATCH_NO_MATCH.
 *
 * `spans` has room for `capacity` entries. The first becomes the match, and those after it become the spans of as
 * many of the variables as fit. So `spans[n]` is group n of a regex, as in PCRE2. Without a match they stay as they
 * are, and so do those past the last variable.
 *
 * The cost does not depend on the text after the match, and a loop of calls through a long text takes about as long
 * as varmatch_scan. To go on, set `from` to the match's end. After an empty match, add
 * VARMATCH_SEARCH_NOT_EMPTY_AT_START.
 */
varmatch_status varmatch_find(const varmatch_pattern *pattern,
                              const void *text,
                              size_t length,
                              const varmatch_search *search,
                              varmatch_span *spans,
                              size_t capacity);

/**
 * As varmatch_find, but calls `on_match` with the match, which has the variables' values and the key too. What the
 * callback returns plays no part.
 */
varmatch_status varmatch_find_match(const varmatch_pattern *pattern,
                                    const void *text,
                                    size_t length,
                                    const varmatch_search *search,
                                    varmatch_callback on_match,
                                    void *context);

/**
 * As varmatch_count, with the settings of one search.
 */
varmatch_status varmatch_count_with(const varmatch_pattern *pattern,
                                    const void *text,
                                    size_t length,
                                    const varmatch_search *search,
                                    size_t *count);

/**
 * As varmatch_scan, with the settings of one search.
 */
varmatch_status varmatch_scan_with(const varmatch_pattern *pattern,
                                   const void *text,
                                   size_t length,
                                   const varmatch_search *search,
                                   varmatch_callback on_match,
                                   void *context);

/**
 * Stores the text in `result`, with a template in place of its first `most` matches. SIZE_MAX replaces all. Each
 * search goes on where the last match has ended, and after an empty match it takes no other empty one there.
 *
 * The template is `replacement`, in the pattern's unit. In it `$0` stands for the match, `$1` for the first variable,
 * `${name}` or `${1}` for any variable, and `$$` for `$`. A variable that a match has not passed stands for nothing.
 * Any other `$`, or a variable that the pattern lacks, is VARMATCH_ERROR_SYNTAX.
 *
 * `*result_length` becomes the result's length, and no NUL is added. If that is more than `capacity`, the call returns
 * VARMATCH_ERROR_CAPACITY with the length all the same, so call with capacity 0 to learn it. `result` must not overlap
 * the text or the template. `*replaced` becomes the number of replaced matches. It and `search` may be NULL.
 */
varmatch_status varmatch_replace(const varmatch_pattern *pattern,
                                 const void *text,
                                 size_t length,
                                 const varmatch_search *search,
                                 const void *replacement,
                                 size_t replacement_length,
                                 size_t most,
                                 void *result,
                                 size_t capacity,
                                 size_t *result_length,
                                 size_t *replaced);

/**
 * Tells for each of `row_count` rows whether it has a match: it stores 1 or 0 in `answers`, which has room for them all.
 *
 * Row n is the part of the text from `offsets[n]` to `offsets[n + 1]`, so there are `row_count + 1` offsets. They never
 * fall, and need not begin at 0. `offset_size` is the size of one, 4 or 8, so the offsets of an Arrow array serve as
 * they are. Each row is a text of its own: no match crosses from one to the next, and anchors hold at each row's
 * ends. On short rows this is many times as fast as a call for each, and it shares the rows among threads.
 *
 * `search` and the limits apply to each row. `*decided` becomes the number of rows at the start whose answers are
 * right. After VARMATCH_ERROR_LIMIT, that is the index of the row at fault. It and `search` may be NULL.
 */
varmatch_status varmatch_contains_rows(const varmatch_pattern *pattern,
                                       const void *text,
                                       size_t length,
                                       const void *offsets,
                                       size_t offset_size,
                                       size_t row_count,
                                       const varmatch_search *search,
                                       uint8_t *answers,
                                       size_t *decided);

/**
 * As varmatch_contains_rows, but it stores the number of matches in each row.
 */
varmatch_status varmatch_count_rows(const varmatch_pattern *pattern,
                                    const void *text,
                                    size_t length,
                                    const void *offsets,
                                    size_t offset_size,
                                    size_t row_count,
                                    const varmatch_search *search,
                                    size_t *answers,
                                    size_t *decided);

/**
 * Compiles `count` sources with the same options. A set may be empty. `lengths` holds the length of each
 * source in bytes; if it is NULL, each source ends at a NUL. The caller owns the new `*set`, and releases it
 * with varmatch_set_free. `options` and `error` may be NULL.
 *
 * Fails as varmatch_compile does, and `error->pattern_index` says which source is at fault.
 */
varmatch_status varmatch_set_compile(const char *const *sources,
                                     const size_t *lengths,
                                     size_t count,
                                     const varmatch_options *options,
                                     varmatch_set **set,
                                     varmatch_error *error);

/**
 * As varmatch_set_compile, from `count` examples as varmatch_compile_example takes them. `lengths` holds the length of
 * each in the unit of `options`.
 */
varmatch_status varmatch_set_compile_examples(const void *const *examples,
                                              const size_t *lengths,
                                              size_t count,
                                              const varmatch_options *options,
                                              varmatch_set **set,
                                              varmatch_error *error);

/**
 * Releases a set and its patterns, or does nothing for NULL. Streams opened on it stay usable.
 */
void varmatch_set_free(varmatch_set *set);

/**
 * How many patterns the set has, or 0 for NULL.
 */
size_t varmatch_set_pattern_count(const varmatch_set *set);

/**
 * Pattern number `index`, for its variable names or to search with it alone. It belongs to the set and lives
 * as long as the set does: do not free it. Returns NULL if there is no such pattern, or for a NULL set.
 */
const varmatch_pattern *varmatch_set_pattern(const varmatch_set *set, size_t index);

/**
 * As varmatch_pattern_explain, for how the set is searched.
 */
size_t varmatch_set_explain(const varmatch_set *set, char *buffer, size_t capacity);

/**
 * As varmatch_count, for the matches of all the patterns together.
 */
varmatch_status varmatch_set_count(const varmatch_set *set,
                                   const void *text,
                                   size_t length,
                                   size_t *count);

/**
 * As varmatch_scan. Each match's `pattern_index` says which pattern it belongs to.
 */
varmatch_status varmatch_set_scan(const varmatch_set *set,
                                  const void *text,
                                  size_t length,
                                  varmatch_callback on_match,
                                  void *context);

/**
 * As varmatch_set_count, with the settings of one search.
 */
varmatch_status varmatch_set_count_with(const varmatch_set *set,
                                        const void *text,
                                        size_t length,
                                        const varmatch_search *search,
                                        size_t *count);

/**
 * As varmatch_set_scan, with the settings of one search.
 */
varmatch_status varmatch_set_scan_with(const varmatch_set *set,
                                       const void *text,
                                       size_t length,
                                       const varmatch_search *search,
                                       varmatch_callback on_match,
                                       void *context);

/**
 * Stores 1 in `matched` for each pattern that has a match, and 0 for each other. `matched` has room for
 * varmatch_set_pattern_count entries. The search stops looking for a pattern that has matched. It returns VARMATCH_OK
 * whether or not any has. `search` may be NULL.
 */
varmatch_status varmatch_set_which(const varmatch_set *set,
                                   const void *text,
                                   size_t length,
                                   const varmatch_search *search,
                                   uint8_t *matched);

/**
 * Opens a stream at offset 0. The caller owns the new `*stream`, and releases it with varmatch_stream_free.
 * The stream keeps what it needs of the pattern, which may be freed first.
 */
varmatch_status varmatch_stream_open(const varmatch_pattern *pattern,
                                     varmatch_stream **stream);

/**
 * As varmatch_stream_open, for all the patterns of a set.
 */
varmatch_status varmatch_stream_open_set(const varmatch_set *set,
                                         varmatch_stream **stream);

/**
 * Appends a chunk to the text, and calls `on_match` with the matches that it decides. `size` is in bytes for
 * every unit: a chunk may end inside an integer or a code point. Offsets in matches count as in any search.
 *
 * A match that ends in `$` or `\b` waits for the next symbol. In a set, matches wait until every pattern is
 * decided at their start, and with over 16 patterns of varying length for up to 125 symbols. With a pattern of
 * fixed length and over 256 elements they may wait for about its length of further text. A pattern of varying
 * length holds the text from its first undecided start on. If it has spent tens of milliseconds on that, it may
 * wait for as much again. varmatch_stream_finish reports all that still wait.
 *
 * Once a callback has stopped the stream, this call and varmatch_stream_finish report nothing and return
 * VARMATCH_STOPPED, until varmatch_stream_reset. After VARMATCH_ERROR_LIMIT, _MEMORY, _INTERRUPTED or _INTERNAL it
 * must be reset too.
 */
varmatch_status varmatch_stream_write(varmatch_stream *stream,
                                      const void *chunk,
                                      size_t size,
                                      varmatch_callback on_match,
                                      void *context);

/**
 * Ends the text, and calls `on_match` with the remaining matches. If the text ends inside an integer, it
 * reports them and then returns VARMATCH_ERROR_ARGUMENT. Writing or finishing after it is
 * VARMATCH_ERROR_ARGUMENT, until varmatch_stream_reset.
 */
varmatch_status varmatch_stream_finish(varmatch_stream *stream,
                                       varmatch_callback on_match,
                                       void *context);

/**
 * As varmatch_stream_write, but only stores in `*count` how many matches this call decides, which is
 * faster. A stopped stream counts none.
 */
varmatch_status varmatch_stream_write_count(varmatch_stream *stream,
                                            const void *chunk,
                                            size_t size,
                                            uint64_t *count);

/**
 * As varmatch_stream_finish, but only stores in `*count` how many matches remained. If the text ends inside
 * an integer, it returns VARMATCH_ERROR_ARGUMENT and leaves the stream open, so that no match is lost.
 */
varmatch_status varmatch_stream_finish_count(varmatch_stream *stream, uint64_t *count);

/**
 * Stores in `*offset` how far the stream has decided: every match that starts before it has been reported. A
 * caller who wants the text of later matches keeps it from there on, and as much before as
 * varmatch_pattern_context says. From the stream's own callback it is VARMATCH_ERROR_ARGUMENT.
 */
varmatch_status varmatch_stream_decided(const varmatch_stream *stream, uint64_t *offset);

/**
 * Forgets the text so far, with any matches that still wait, and starts a new text at offset 0.
 */
varmatch_status varmatch_stream_reset(varmatch_stream *stream);

/**
 * As varmatch_stream_reset, with the settings of this text and of all later ones. NULL brings back the defaults.
 * The stream copies the settings, so `interrupt_context` must stay valid for as long as they hold.
 */
varmatch_status varmatch_stream_reset_with(varmatch_stream *stream,
                                           const varmatch_search *search);

/**
 * Releases a stream without reporting the matches that still wait, or does nothing for NULL.
 */
void varmatch_stream_free(varmatch_stream *stream);

/**
 * Finds all that a text holds twice or more, in stretches of at least `min_length` symbols. It needs no pattern.
 *
 * Two stretches are alike if a one-to-one renaming of varmatch_options.parameters turns one into the other. Without
 * parameters they must be equal. A repeat is all the stretches that are alike to one. It is reported if they are no
 * longer all alike once each takes one more symbol on the left, and likewise on the right. It is left out if two of
 * them overlap by half their length or more. The order of the repeats is the same on every run.
 *
 * No stretch crosses one of the `breaks`, which are the rising offsets at which a new document begins. Of `options`,
 * the unit, the byte order and the threads apply, and so do the flags for case, DNA and lines. Of `search`, `from` and
 * the interrupt apply. Either may be NULL. `on_repeat` is called as a varmatch_callback is.
 *
 * It takes about 12 bytes for each symbol, or 16 with parameters. Before it spends any, it returns
 * VARMATCH_ERROR_MEMORY if the system has too little. It returns VARMATCH_ERROR_LIMIT if that is more than a
 * table_limit other than the default, or if there are more than two billion symbols.
 */
varmatch_status varmatch_find_repeats(const void *text,
                                      size_t length,
                                      const size_t *breaks,
                                      size_t break_count,
                                      size_t min_length,
                                      const varmatch_options *options,
                                      const varmatch_search *search,
                                      int (*on_repeat)(const varmatch_repeat *repeat,
                                                       void *context),
                                      void *context);

/**
 * Where the last search on this thread that returned VARMATCH_ERROR_LIMIT gave up: the offset of the start
 * that it could not decide. A callback has received every match that starts before it. Returns
 * VARMATCH_UNBOUND if no search on this thread has met a limit.
 *
 * As with errno, other results leave it as it is, so read it right after the search that failed.
 */
uint64_t varmatch_limit_offset(void);

/**
 * Returns the last error that a call on this thread returned, and stores its cause and its way out in `*error`,
 * unless that is NULL. Returns VARMATCH_OK if no call on this thread has failed.
 *
 * As with errno, a call that succeeds leaves it as it is.
 */
varmatch_status varmatch_last_error(varmatch_error *error);

/**
 * The varmatch_remedy of the error that varmatch_last_error gives. Its value is stored in `*value`, unless that is
 * NULL.
 */
uint32_t varmatch_last_remedy(uint32_t *value);

/**
 * Does what VARMATCH_OPTIONS_INIT does, for languages that cannot expand macros. `size` is the size of the
 * caller's struct: sizeof(varmatch_options).
 */
varmatch_status varmatch_options_init(varmatch_options *options, size_t size);

/**
 * Turns one set in the text syntax, such as `[a-z_]` or `\w`, into ranges for the domain, the parameters
 * or an element. The unit and the flags of `options` apply.
 *
 * `*count` becomes the number of ranges in the set, and the first `capacity` of them are stored: call with
 * capacity 0 to learn how many there are. `options` and `error` may be NULL.
 *
 * A set that holds no symbol gives VARMATCH_ERROR_ARGUMENT, since a count of 0 would lift the restriction.
 */
varmatch_status varmatch_parse_ranges(const char *source,
                                      size_t length,
                                      const varmatch_options *options,
                                      varmatch_range *ranges,
                                      size_t capacity,
                                      size_t *count,
                                      varmatch_error *error);

/**
 * A few words for a varmatch_status, or "unknown status" for any other number. The string is static.
 */
const char *varmatch_status_text(int status);

/**
 * The version of the library in use, such as "0.3.0". The string is static.
 */
const char *varmatch_version(void);

/**
 * The version of the library in use, as major * 1000000 + minor * 1000 + patch. A program that needs all that
 * its header declares can check that this is at least VARMATCH_VERSION_NUMBER.
 */
uint32_t varmatch_version_number(void);

/**
 * How many warnings the pattern's source has, or 0 for NULL. There is at most one of each kind. For a set, ask
 * each of its patterns, which varmatch_set_pattern gives.
 */
size_t varmatch_pattern_warning_count(const varmatch_pattern *pattern);

/**
 * Stores warning number `index` in `*warning`. They are ordered by rising offset.
 *
 * Fails with VARMATCH_ERROR_ARGUMENT if there is no such warning.
 */
varmatch_status varmatch_pattern_warning(const varmatch_pattern *pattern,
                                         size_t index,
                                         varmatch_warning *warning);

/**
 * The varmatch_remedy of warning number `index`. Its value is stored in `*value`, unless that is NULL. Returns
 * VARMATCH_REMEDY_NONE if there is no such warning too.
 */
uint32_t varmatch_pattern_warning_remedy(const varmatch_pattern *pattern,
                                         size_t index,
                                         uint32_t *value);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* VARMATCH_H */
