-- Prints each match of a shape, such as ABBA, in standard input.
local ffi = require("ffi")

-- LuaJIT has no preprocessor, so the header's C++ blocks and other directives are dropped.
local folder = io.popen("pkg-config --variable=includedir varmatch"):read("*l")
local header = assert(io.open(folder .. "/varmatch.h")):read("*a")
ffi.cdef((header:gsub("#ifdef __cplusplus.-#endif", ""):gsub("\n#[^\n]*", "")))
local lib = ffi.load("libvarmatch.so.0")

local function check(status)
    if status ~= lib.VARMATCH_OK then error(ffi.string(lib.varmatch_status_text(status)), 2) end
end

local function compile(shape)
    local options = ffi.new("varmatch_options")
    check(lib.varmatch_options_init(options, ffi.sizeof(options)))
    options.syntax = lib.VARMATCH_SYNTAX_SHAPE
    local pattern, failure = ffi.new("varmatch_pattern *[1]"), ffi.new("varmatch_error")
    if lib.varmatch_compile(shape, #shape, options, pattern, failure) ~= lib.VARMATCH_OK then
        error(("at byte %d: %s"):format(tonumber(failure.offset), ffi.string(failure.message)), 2)
    end
    return ffi.gc(pattern[0], lib.varmatch_pattern_free)
end

local pattern = compile(assert(arg[1], "usage: luajit shapes.lua SHAPE < FILE"))
local print_match = ffi.cast("varmatch_callback", function(match)
    io.write(tonumber(match.start), ":")
    for i = 0, tonumber(match.value_count) - 1 do
        local name = ffi.string(lib.varmatch_pattern_variable_name(pattern, i))
        io.write(" ", name, "=", string.char(tonumber(match.values[i])))
    end
    io.write("\n")
    return 0
end)
local text = io.read("*a")
check(lib.varmatch_scan(pattern, text, #text, print_match, nil))
print_match:free()
