//! The languages, as data, and the choice of one for a file.
//!
//! A word that is a keyword only in some places, such as Python's `match`, is a name here.

use std::mem::ManuallyDrop;
use std::sync::OnceLock;

use memchr::memmem;

use super::language::{
    BlockComments, Embedding, Escape, Extra, Fence, Language, Quote, Statements, items,
};

pub static LANGUAGES: [&Language; 12] =
    [&C, &CPP, &CSHARP, &JAVA, &JAVASCRIPT, &TYPESCRIPT, &TSX, &GO, &RUST, &PYTHON, &PHP, &PLAIN];

pub fn by_name(name: &str) -> Option<&'static Language> {
    let is_named =
        |it: &&Language| items(it.names).any(|own| own.eq_ignore_ascii_case(name.as_bytes()));
    LANGUAGES.into_iter().find(is_named)
}

/// The languages that a file's name allows.
pub fn by_extension(path: &[u8]) -> impl Iterator<Item = &'static Language> {
    let extension = path.iter().rposition(|&byte| byte == b'.').map(|dot| &path[dot + 1..]);
    let fits = move |own: &[u8]| extension.is_some_and(|it| it.eq_ignore_ascii_case(own));
    LANGUAGES.into_iter().filter(move |it| items(it.extensions).any(fits))
}

/// The language of a file. Only a header needs its text to be looked at.
pub fn by_content(path: &[u8], text: &[u8]) -> &'static Language {
    let is_cpp = || {
        let starts_line = |at: usize| matches!(text[..at].trim_ascii_end().len(), end if end == 0 || text[end..at].contains(&b'\n'));
        ["class ", "namespace ", "template <", "template<"]
            .iter()
            .any(|word| memmem::find_iter(text, word).any(starts_line))
    };
    match by_extension(path).collect::<Vec<_>>()[..] {
        [] => &PLAIN,
        [_, cpp] if is_cpp() => cpp,
        [first, ..] => first,
    }
}

const DOUBLE: Quote = Quote {
    prefixes: "-",
    mark: "\"",
    fence: Fence::Mark,
    escape: Escape::Backslash,
    spans_lines: false,
    embedding: Embedding::None,
};
const SINGLE: Quote = Quote { mark: "'", ..DOUBLE };
const LONG: Quote = Quote { spans_lines: true, ..DOUBLE };
const RAW: Quote = Quote { escape: Escape::None, ..LONG };

/// What most languages have in common.
const fn usual() -> Language {
    Language {
        names: "",
        extensions: "",
        keywords: "",
        values: "",
        operators: "++ -- && ||",
        selectors: ".",
        sigil: None,
        line_comments: &["//"],
        block_comments: BlockComments::Flat,
        quotes: &[DOUBLE, SINGLE],
        statements: Statements::Nothing,
        extras: &[],
        tables: ManuallyDrop::new(OnceLock::new()),
    }
}

const fn c_family() -> Language {
    Language {
        names: "c",
        extensions: "c h",
        keywords: "auto bool break case char const continue default do double else enum extern float for goto if \
            inline int long register restrict return short signed static struct switch typedef union unsigned void \
            volatile while _Atomic _Bool _Noreturn _Thread_local",
        values: "true false nullptr sizeof alignof _Alignof _Generic",
        operators: "++ -- && || -> :: ##",
        selectors: ". ->",
        quotes: &[
            Quote { prefixes: "- L u U u8", ..DOUBLE },
            Quote { prefixes: "- L u U u8", ..SINGLE },
            Quote { prefixes: "R LR uR UR u8R", fence: Fence::Parentheses, ..RAW },
        ],
        extras: &[Extra::Directives, Extra::BareFractions],
        ..usual()
    }
}

static C: Language = c_family();

static CPP: Language = Language {
    names: "cpp c++",
    extensions: "cc cpp cxx c++ h hh hpp hxx h++ inl ipp tcc cu cuh",
    keywords: "and auto bool break case catch char class co_await co_return co_yield concept const consteval \
        constexpr constinit continue default delete do double else enum explicit extern float for friend goto if inline \
        int long mutable namespace new noexcept not operator or private protected public register requires return \
        short signed static struct switch template throw try typedef typename union unsigned using virtual void \
        volatile wchar_t while",
    values: "true false nullptr sizeof alignof this decltype typeid const_cast dynamic_cast reinterpret_cast static_cast",
    operators: "++ -- && || -> :: ## .* ->* <=>",
    ..c_family()
};

static CSHARP: Language = Language {
    names: "csharp c# cs",
    extensions: "cs csx",
    keywords: "abstract as await break case catch class const continue delegate do else enum event explicit extern \
        finally fixed for foreach goto if implicit in interface internal is lock namespace new operator out override \
        params private protected public readonly ref return sealed stackalloc static struct switch throw try unsafe \
        using var virtual void volatile while",
    values: "true false null this base default typeof sizeof checked unchecked bool byte char decimal double float int \
        long object sbyte short string uint ulong ushort",
    operators: "++ -- && || -> :: => ?. ?? ??= ..",
    selectors: ". -> ?.",
    sigil: Some(b'@'),
    quotes: &[
        Quote { prefixes: "- $$ $$$", mark: "\"\"\"", fence: Fence::Quotes, ..RAW },
        Quote {
            prefixes: "$",
            mark: "\"\"\"",
            fence: Fence::Quotes,
            embedding: Embedding::Braces,
            ..RAW
        },
        DOUBLE,
        SINGLE,
        Quote { prefixes: "@", escape: Escape::DoubledMark, ..LONG },
        Quote { prefixes: "$", embedding: Embedding::Braces, ..DOUBLE },
        Quote {
            prefixes: "$@ @$",
            escape: Escape::DoubledMark,
            embedding: Embedding::Braces,
            ..LONG
        },
    ],
    extras: &[Extra::Directives],
    ..usual()
};

static JAVA: Language = Language {
    names: "java",
    extensions: "java",
    keywords: "abstract assert boolean break byte case catch char class continue default do double else enum extends \
        final finally float for if implements import instanceof int interface long native new package private \
        protected public return short static strictfp switch synchronized throw throws transient try void volatile while",
    values: "true false null this super",
    operators: "++ -- && || -> ::",
    quotes: &[Quote { mark: "\"\"\"", ..LONG }, DOUBLE, SINGLE],
    extras: &[Extra::BareFractions, Extra::Dollars],
    ..usual()
};

const fn script_family() -> Language {
    Language {
        names: "javascript js jsx",
        extensions: "js jsx mjs cjs",
        keywords: "await break case catch class const continue debugger default delete do else enum export extends \
            finally for function if import in instanceof let new return static switch throw try typeof var void while \
            with yield",
        values: "true false null this super",
        operators: "++ -- && || === !== => ** **= ?. ?? ??= &&= ||=",
        selectors: ". ?.",
        sigil: Some(b'#'),
        quotes: &[DOUBLE, SINGLE, Quote { mark: "`", embedding: Embedding::DollarBraces, ..LONG }],
        statements: Statements::BetweenWords,
        extras: &[Extra::BareFractions, Extra::Dollars, Extra::Regexes, Extra::Jsx],
        ..usual()
    }
}

static JAVASCRIPT: Language = script_family();

static TYPESCRIPT: Language = Language {
    names: "typescript ts",
    extensions: "ts mts cts",
    extras: &[Extra::BareFractions, Extra::Dollars, Extra::Regexes],
    ..script_family()
};

static TSX: Language = Language { names: "tsx", extensions: "tsx", ..script_family() };

static GO: Language = Language {
    names: "go",
    extensions: "go",
    keywords: "break case chan const continue default defer else fallthrough for func go goto if import interface map \
        package range return select struct switch type var",
    values: "true false nil",
    operators: "++ -- && || := <- &^ &^=",
    quotes: &[DOUBLE, SINGLE, Quote { mark: "`", ..RAW }],
    statements: Statements::AfterOperands,
    extras: &[Extra::BareFractions],
    ..usual()
};

static RUST: Language = Language {
    names: "rust rs",
    extensions: "rs",
    keywords: "as async break const continue dyn else enum extern fn for if impl in let loop match mod move mut pub ref \
        return static struct trait type unsafe use where while",
    values: "true false self Self super crate",
    operators: "&& || -> => :: .. ..=",
    sigil: Some(b'\''),
    block_comments: BlockComments::Nested,
    quotes: &[
        Quote { prefixes: "- b c", ..LONG },
        Quote { prefixes: "- b", fence: Fence::Character, ..SINGLE },
        Quote { prefixes: "r br cr", mark: "", fence: Fence::Hashes, ..RAW },
    ],
    extras: &[Extra::Dollars, Extra::Macros],
    ..usual()
};

const PYTHON_PLAIN: Quote = Quote { prefixes: "- r R u U b B br bR Br BR rb rB Rb RB", ..DOUBLE };
const PYTHON_FORMAT: Quote = Quote {
    prefixes: "f F fr fR Fr FR rf rF Rf RF t T tr tR Tr TR rt rT Rt RT",
    embedding: Embedding::Braces,
    ..DOUBLE
};

static PYTHON: Language = Language {
    names: "python py",
    extensions: "py pyi pyw",
    keywords: "and as assert async await break class continue def del elif else except finally for from global if \
        import in is lambda nonlocal not or pass raise return try while with yield",
    values: "True False None",
    operators: "-> := ** **= // //= @=",
    line_comments: &["#"],
    block_comments: BlockComments::None,
    quotes: &[
        Quote { mark: "\"\"\"", spans_lines: true, ..PYTHON_PLAIN },
        Quote { mark: "'''", spans_lines: true, ..PYTHON_PLAIN },
        PYTHON_PLAIN,
        Quote { mark: "'", ..PYTHON_PLAIN },
        Quote { mark: "\"\"\"", spans_lines: true, ..PYTHON_FORMAT },
        Quote { mark: "'''", spans_lines: true, ..PYTHON_FORMAT },
        PYTHON_FORMAT,
        Quote { mark: "'", ..PYTHON_FORMAT },
    ],
    statements: Statements::Indented,
    extras: &[Extra::BareFractions],
    ..usual()
};

static PHP: Language = Language {
    names: "php",
    extensions: "php phtml",
    keywords: "abstract and as break case catch class clone const continue declare default do echo else elseif \
        endfor endforeach endif endswitch endwhile extends final finally fn for foreach function global goto if implements \
        include include_once instanceof interface match namespace new or print private protected public readonly \
        require require_once return switch throw trait try use var while xor yield",
    values: "true false null TRUE FALSE NULL $this self static parent array list isset unset empty",
    operators: "++ -- && || === !== -> ?-> => :: ** **= .= ?? ??= <=> <>",
    selectors: "-> ?->",
    line_comments: &["//", "#"],
    quotes: &[
        Quote { mark: "'", ..LONG },
        Quote { embedding: Embedding::Variables, ..LONG },
        Quote { mark: "`", embedding: Embedding::Variables, ..LONG },
        Quote { mark: "<<<'", fence: Fence::Heredoc, ..RAW },
        Quote { mark: "<<<", fence: Fence::Heredoc, embedding: Embedding::Variables, ..LONG },
    ],
    extras: &[Extra::Dollars, Extra::PhpTags],
    ..usual()
};

/// It knows no keywords and no comments.
pub static PLAIN: Language = Language {
    names: "plain",
    operators: "++ -- && || -> => :: :=",
    selectors: ". ->",
    line_comments: &[],
    block_comments: BlockComments::None,
    quotes: &[DOUBLE],
    extras: &[Extra::Dollars],
    ..usual()
};
