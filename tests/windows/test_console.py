"""The command in a console, which ctest/windows/console.c provides."""

from support import InFolder


class Console(InFolder):
    def in_console(self, line, keys=""):
        """Returns whether the console obeys escapes, the status, and the screen."""
        status, output, messages = self.execute("wine", "console.exe", keys, line)
        self.assertEqual((status, messages), (0, ""))
        mode, status, *rows = output.decode().splitlines()
        return mode == "obeys", int(status), [row.rstrip() for row in rows]

    def test_a_console_gets_colours(self):
        self.write("text")
        obeys, status, rows = self.in_console("varmatch --no-progress oo text")
        self.assertEqual((obeys, status), (True, 0))
        # Wine's console takes the mode, but shows the sequences instead of obeying them.
        self.assertRegex(rows[0], r"^n.\[01;31m.\[Koo")

    def test_a_pipe_gets_colours_only_on_request(self):
        self.assertEqual(self.found("oo", piped=b"noon"), ["noon"])
        (line,) = self.found("--color=always", "oo", piped=b"noon")
        self.assertEqual(line, "n\x1b[01;31m\x1b[Koo\x1b[m\x1b[Kn")

    def test_it_shows_unicode_and_escapes_other_bytes(self):
        self.write("ёж", content="λ é ".encode() + b"\xff\n")
        shown = self.in_console("varmatch --color=never -sH λ ёж")
        self.assertEqual(shown[1:], (0, [r"ёж:λ é \xff"]))

    def test_typed_text_is_unicode_and_ends_at_ctrl_z(self):
        _, status, rows = self.in_console("varmatch -c ёж", keys="ёж\rно\rёжик\r\x1a\r")
        self.assertEqual((status, rows[-1][-1]), (0, "2"))
