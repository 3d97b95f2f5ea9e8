"""Names, directories and the globs that choose among them."""

import json

from support import InFolder


class Paths(InFolder):
    def test_every_form_of_a_path_is_opened_and_printed_as_given(self):
        long = "\\".join(["a directory with a long name"] * 10 + ["file"])
        self.write("d/file", long.replace("\\", "/"))
        absolute = self.drive_path + r"\d\file"
        paths = [r"d\file", "d/file", r".\D\FILE", absolute, "\\\\?\\" + absolute, long]
        self.assertEqual(self.found("-l", "noon", *paths), paths)

    def test_names_and_patterns_are_unicode(self):
        self.write("セーブ/ёж 🦔.txt", content="тоот 🦔\n".encode())
        name = r"セーブ\ёж 🦔.txt"
        self.assertEqual(self.found("-r", "т{x}{x}т 🦔"), [f"{name}:тоот 🦔"])
        (line,) = self.found("--json", "🦔", name)
        self.assertEqual(json.loads(line)["path"], name)
        self.assertIn("varmatch: нет.txt: ", self.refused("noon", "нет.txt"))

    def test_a_directory_without_r_is_named_as_the_cause(self):
        self.write("d/file")
        self.assertIn("d: Is a directory; add -r", self.refused("noon", "d"))

    def test_globs_ignore_case_and_take_backslashes_for_separators(self):
        self.write("GAME.EXE", "Build/x.exe", "src/y.exe", "src/z.c")
        for options, names in [
            (["--include=*.exe"], [r"Build\x.exe", "GAME.EXE", r"src\y.exe"]),
            (["--include=[a-h]*"], ["GAME.EXE"]),
            (["--exclude=*.Exe"], [r"src\z.c"]),
            (["--exclude-dir=build\\", "--exclude-dir=SRC"], ["GAME.EXE"]),
            ([r"--exclude=src\*.c", r".\src\y.exe", r".\src\z.c"], [r".\src\y.exe"]),
        ]:
            with self.subTest(options):
                self.assertEqual(self.found("-rl", "noon", *options), names)
        messages = self.varmatch("-r", r"--include=src\*.c", "noon")[2]
        self.assertIn("matches nothing", messages)

    def test_ignore_files_apply_below_any_root(self):
        self.write("t/a/built/x", "t/a/kept", "t/a/x.log", "t/.hidden")
        self.write("t/.gitignore", content=b"/a/built/\r\n*.log\r\n")
        for root in ["t", r".\t", r"t\a", self.drive_path + r"\t"]:
            with self.subTest(root):
                kept = root.removesuffix(r"\a") + r"\a\kept"
                self.assertEqual(
                    self.found("-rl", "--skip-ignored", "noon", root), [kept]
                )
