#!/bin/sh
# Runs a few searches, and draws them with their coloured output as an SVG picture of a terminal.
# From the root of the repository, with varmatch on PATH:  sh docs/colours.sh > docs/colours.svg
set -eu

show() {
    printf '$ %s\n' "$1"
    eval "$1"
}

# The output goes to a pipe here, so the colours that a terminal would get must be asked for.
varmatch() {
    command varmatch --color=always "$@"
}

session=$(
    show "varmatch -nw '{x}{y}{y}{x}' examples/words.txt"
    show "varmatch -ow --values --shape ABCCBD examples/words.txt"
    show "varmatch --hex -C2 '8b {r} ?? 89 {r}' examples/samples/firmware.bin"
)

printf '%s\n' "$session" | LC_ALL=C awk '
BEGIN {
    # The size of a character and the margin, in pixels, and the colours that the escapes 31 to 36 choose.
    WIDTH = 8.4; HEIGHT = 20; MARGIN = 16
    split("#ff7b72 #56d364 #e3b341 #79c0ff #d2a8ff #56d4dd", PALETTE)
}

# Adds text at the present column. Each piece has its own position, so the columns line up in any font.
function put(text, style,    start) {
    start = column
    column += length(text)
    if (text !~ /[^ ]/) return
    gsub(/&/, "\\&amp;", text)
    gsub(/</, "\\&lt;", text)
    row = row sprintf("<tspan x=\"%.1f\"%s>%s</tspan>", MARGIN + start * WIDTH, style, text)
}

# The attributes for the parameters of an escape sequence.
function style_of(parameters) {
    if (parameters == "") return ""
    if (parameters !~ /^(01;)?3[1-6]$/) {
        print "colours.sh: no colour is known for the escape " parameters | "cat >&2"
        failed = 1
        exit 1
    }
    return " fill=\"" PALETTE[substr(parameters, length(parameters))] "\"" \
        (parameters ~ /^01;/ ? " font-weight=\"bold\"" : "")
}

{
    rest = $0
    gsub(/\033\[K/, "", rest)
    is_command = rest ~ /^\$ /
    bottom += HEIGHT + (is_command && NR > 1 ? HEIGHT / 2 : 0)
    row = ""; column = 0; style = is_command ? " fill=\"#ffffff\"" : ""
    while (match(rest, /\033\[[0-9;]*m|\t/)) {
        control = substr(rest, RSTART, RLENGTH)
        put(substr(rest, 1, RSTART - 1), style)
        rest = substr(rest, RSTART + RLENGTH)
        if (control == "\t") column += 8 - column % 8
        else style = style_of(substr(control, 3, length(control) - 3))
    }
    put(rest, style)
    if (column > columns) columns = column
    rows = rows sprintf("<text y=\"%d\" xml:space=\"preserve\">%s</text>\n", MARGIN + bottom - HEIGHT / 4, row)
}

END {
    if (failed) exit 1
    width = int(2 * MARGIN + columns * WIDTH); height = 2 * MARGIN + bottom
    printf "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 0 %d %d\">\n", \
        width, height, width, height
    print "<title>Three searches in a terminal, with each variable in its own colour</title>"
    print "<rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#161b22\"/>"
    print "<g font-family=\"DejaVu Sans Mono, Menlo, Liberation Mono, monospace\" font-size=\"14\" fill=\"#b1bac4\">"
    printf "%s</g>\n</svg>\n", rows
}'
