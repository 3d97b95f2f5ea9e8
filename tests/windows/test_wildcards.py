"""Wildcards are expanded in the names of files, and nowhere else."""

from support import InFolder


class Wildcards(InFolder):
    def test_they_match_names_as_windows_does(self):
        game = "Game [!] (U).rom"
        self.write("b.txt", "A.TXT", "ab.txt", "bare", "Ёж.rom", game, ".dot")
        for wildcard, names in {
            "*.txt": ["A.TXT", "ab.txt", "b.txt"],
            "?.txt": ["A.TXT", "b.txt"],
            "b*.*": ["b.txt", "bare"],
            "*t": [".dot", "A.TXT", "ab.txt", "b.txt"],
            "ёЖ.*": ["Ёж.rom"],
            "game [!]*": [game],
        }.items():
            with self.subTest(wildcard):
                self.assertEqual(self.found("-l", "noon", wildcard), names)

    def test_they_work_in_every_part_of_every_kind_of_path(self):
        self.write("d1/x.bin", "d2/x.bin", "d3/y.bin", "d4")
        for start in [
            "",
            ".\\",
            "Z:",
            f"{self.drive_path}\\",
            f"\\\\?\\{self.drive_path}\\",
        ]:
            with self.subTest(start):
                names = [f"{start}d1\\x.bin", f"{start}d2\\x.bin"]
                self.assertEqual(self.found("-l", "noon", f"{start}d?\\x.bin"), names)
        self.assertEqual(self.found("-l", "noon", "*/y*"), [r"d3\y.bin"])
        self.assertEqual(len(self.found("-rl", "noon", "d*")), 4)
        self.assertEqual(len(self.found("-rl", "noon", "d*\\")), 3)

    def test_patterns_and_other_values_stay_as_they_are(self):
        self.write("{x}a", "48 00 8b", "ab")
        self.write("data", content=b"H\x01\x8b\n")
        self.assertEqual(self.found("{x}?a", piped=b"ba\n"), ["ba"])
        self.assertEqual(self.found("-c", "--hex", "48 ?? 8b", "dat?"), ["1"])
        self.assertEqual(self.found("-c", "--hex", "-e", "48 ?? 8b", "dat?"), ["1"])
        self.assertEqual(self.found("-HP", "--label", "*", "a*", piped=b"z\n"), ["*:z"])

    def test_files_of_patterns_are_expanded(self):
        self.write("1.sig", content=b"one\r\n")
        self.write("2.sig", content=b"two\r\n")
        self.write("3.names", content=b"third = three\r\n")
        text = b"one\ntwo\nthree\n"
        self.assertEqual(self.found("-f", "*.sig", piped=text), ["one", "two"])
        self.assertIn("third", self.found("--named-patterns", "3*", piped=text)[0])
        self.assertEqual(self.found("-sc", "--like-file", "1*", "2*"), ["1"])
        self.assertIn("*.sig: 2 files match", self.refused("--like-file", "*.sig"))
        self.assertIn("*.no: no file matches", self.refused("-f", "*.no"))

    def test_one_without_a_match_is_an_error_and_the_rest_is_searched(self):
        self.write("a.txt")
        self.assertEqual(
            self.varmatch("noon", "*.bin", "*.txt"),
            (2, b"a.txt:noon\n", "varmatch: *.bin: no file matches this wildcard\n"),
        )
        for wildcard in [r"absent\*", r"a.txt\*", r"*\absent"]:
            self.assertIn("no file matches", self.refused("noon", wildcard))
        self.assertIn("no file matches", self.refused("--include=*.c", "noon", "*.h"))

    def test_what_looks_recursive_and_is_not_says_so(self):
        self.write("a.txt", "below/b.txt")
        self.assertIn("--include", self.refused("noon", r"**\*.txt"))
        status, output, messages = self.varmatch("-rl", "noon", "*.txt")
        self.assertEqual((status, output), (0, b"a.txt\n"))
        self.assertIn("`*.txt` matches no directory", messages)

    def test_a_file_named_with_a_dash_is_not_standard_input(self):
        self.write("-")
        self.assertEqual(self.found("noon", "?"), ["noon"])
