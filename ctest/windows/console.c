/* Runs a command in a console of its own, and prints whether that console then obeys escape sequences, the exit
   status, and the screen in UTF-8. Usage: console KEYS_TO_TYPE COMMAND_LINE */
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#define CHECK(condition) check(!!(condition), #condition)

enum { WIDEST = 1024, PATIENCE_MS = 60000 };

static void check(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "%s failed with error %lu\n", what, GetLastError());
        exit(1);
    }
}

static HANDLE open_console(const wchar_t *name) {
    SECURITY_ATTRIBUTES inherited = {sizeof inherited, NULL, TRUE};
    HANDLE handle = CreateFileW(name, GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited,
                                OPEN_EXISTING, 0, NULL);
    CHECK(handle != INVALID_HANDLE_VALUE);
    return handle;
}

static void type(HANDLE keyboard, const wchar_t *keys) {
    for (DWORD written; *keys; keys++) {
        INPUT_RECORD press = {KEY_EVENT, {.KeyEvent = {TRUE, 1, *keys == L'\r' ? VK_RETURN : 0, 0, {*keys}, 0}}};
        CHECK(WriteConsoleInputW(keyboard, &press, 1, &written));
    }
}

static void print_screen(HANDLE screen) {
    CONSOLE_SCREEN_BUFFER_INFO about;
    CHECK(GetConsoleScreenBufferInfo(screen, &about) && about.dwSize.X <= WIDEST);
    for (COORD row = {0, 0}; row.Y < about.dwCursorPosition.Y; row.Y++) {
        wchar_t cells[WIDEST];
        char text[3 * WIDEST];
        DWORD count;
        CHECK(ReadConsoleOutputCharacterW(screen, cells, (DWORD)about.dwSize.X, row, &count));
        printf("%.*s\n", WideCharToMultiByte(CP_UTF8, 0, cells, (int)count, text, sizeof text, NULL, NULL), text);
    }
}

static DWORD run(wchar_t *command_line, DWORD flags, HANDLE input, HANDLE output, HANDLE errors) {
    STARTUPINFOW start = {
        .cb = sizeof start, .dwFlags = STARTF_USESTDHANDLES, .hStdInput = input, .hStdOutput = output, .hStdError = errors};
    PROCESS_INFORMATION child;
    DWORD status;
    CHECK(CreateProcessW(NULL, command_line, NULL, NULL, TRUE, flags, NULL, NULL, &start, &child));
    if (WaitForSingleObject(child.hProcess, PATIENCE_MS) != WAIT_OBJECT_0) TerminateProcess(child.hProcess, WAIT_TIMEOUT);
    CHECK(GetExitCodeProcess(child.hProcess, &status));
    return status;
}

int wmain(int argc, wchar_t **argv) {
    CHECK(argc == 3);
    /* Only a new process can get a console that needs no display. */
    if (!GetEnvironmentVariableW(L"HAS_OWN_CONSOLE", NULL, 0)) {
        CHECK(SetEnvironmentVariableW(L"HAS_OWN_CONSOLE", L"1"));
        return (int)run(GetCommandLineW(), CREATE_NO_WINDOW, NULL, GetStdHandle(STD_OUTPUT_HANDLE),
                        GetStdHandle(STD_ERROR_HANDLE));
    }
    HANDLE keyboard = open_console(L"CONIN$"), screen = open_console(L"CONOUT$");
    CHECK(SetConsoleMode(screen, ENABLE_PROCESSED_OUTPUT | ENABLE_WRAP_AT_EOL_OUTPUT));
    type(keyboard, argv[1]);
    DWORD mode, status = run(argv[2], 0, keyboard, screen, screen);
    CHECK(GetConsoleMode(screen, &mode));
    printf("%s\n%lu\n", mode & ENABLE_VIRTUAL_TERMINAL_PROCESSING ? "obeys" : "ignores", status);
    print_screen(screen);
    return 0;
}
