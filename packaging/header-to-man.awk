# Makes varmatch(3) from varmatch.h, so that the reference is written once.
# The header's first comment is the description. Each later one becomes an entry, after the declaration it is about.

function escaped(line) {
    gsub(/\\/, "&e", line)
    gsub(/-/, "\\-", line)
    return "\\&" line
}

# A line of a comment, with `code` in bold.
function prose(line) {
    sub(/^ *\* ?/, "", line)
    if (line == "")
        return ".PP\n"
    line = escaped(line)
    while (sub(/`/, "\\fB", line))
        sub(/`/, "\\fP", line)
    return line "\n"
}

# The name that a declaration's first line declares.
function declared(line) {
    if (!match(line, /varmatch_[a-z_]+\)?\(/))
        match(line, /(varmatch|VARMATCH)_[A-Za-z_]+/)
    line = substr(line, RSTART, RLENGTH)
    gsub(/[()]/, "", line)
    return line
}

function end_entry() {
    if (name == "")
        return
    kind = code ~ /#define/ ? "MACROS" : code ~ /typedef/ ? "TYPES" : "FUNCTIONS"
    if (kind != section)
        print ".SH " (section = kind)
    printf ".SS %s\n.EX\n%s.EE\n.PP\n%s%s", name, code, about, members
    name = code = about = members = ""
}

BEGIN {
    print ".TH VARMATCH 3 \"\" \"varmatch " version "\" \"Library Functions Manual\"\n.ad l\n.nr HY 0\n.nh"
    print ".SH NAME\nvarmatch \\- find patterns of constants and variables in byte and integer buffers"
    print ".SH SYNOPSIS\n.EX\n#include <varmatch.h>\n.EE\n.PP"
    print "Compile and link with\n.BR \"pkg\\-config \\-\\-cflags \\-\\-libs varmatch\" ."
    print ".SH DESCRIPTION"
}

/^ *\/\*\*$/ { in_comment = 1; comment = ""; next }
in_comment && /^ *\*\/$/ { in_comment = 0; next }
in_comment { comment = comment prose($0); next }

/^$/ {
    # Only the description is followed by a blank line.
    printf "%s", comment
    comment = ""
    end_entry()
    next
}

comment != "" && name == "" { name = declared($0); about = comment; comment = "" }

comment != "" {
    member = $0
    sub(/( = .*|\[.*|;)$/, "", member)
    sub(/.*[ *]/, "", member)
    members = members ".TP\n.B " member "\n" comment
    comment = ""
}

name != "" {
    # A parameter on a line of its own is aligned far to the right, which a narrow terminal has no room for.
    sub(/^     +/, "        ")
    code = code escaped($0) "\n"
}

END {
    end_entry()
    print ".SH SEE ALSO\n.BR varmatch (1)\ndescribes the pattern syntaxes."
}
