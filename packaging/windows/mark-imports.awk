# Makes the Windows package's varmatch.h, in which each function is marked as an import from the DLL.
# The committed header has no such mark, because LuaJIT programs read its declarations with no preprocessor.

/^[a-z].*[ *]varmatch_[a-z0-9_]*\(/ { print "VARMATCH_API" }

{ sub(/-lpthread -ldl -lm/, libraries); print }

/^#include <stdint\.h>$/ {
    print ""
    print "/**"
    print " * The functions are imported from varmatch.dll. Define VARMATCH_STATIC to link the static library instead."
    print " */"
    print "#ifdef VARMATCH_STATIC"
    print "#define VARMATCH_API"
    print "#else"
    print "#define VARMATCH_API __declspec(dllimport)"
    print "#endif"
}
