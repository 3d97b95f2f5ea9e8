"""The manual's examples, which cover the command's main jobs."""

import re
import shutil

from support import CHECKOUT, InFolder


def examples(page, language, prompt):
    """Each command in the page's blocks, with what it prints."""
    text = (CHECKOUT / "docs" / page).read_text()
    for block in re.findall(f"```{language}(\n.*?)\n```", text, re.DOTALL):
        for example in block.split(f"\n{prompt} ")[1:]:
            command, _, printed = example.partition("\n")
            yield command, printed


class Manual(InFolder):
    def setUp(self):
        super().setUp()
        shutil.copytree(CHECKOUT / "examples", self.folder / "examples")

    def test_the_examples_for_cmd(self):
        listed = list(examples("windows.md", "doscon", ">"))
        self.assertGreater(len(listed), 4)
        for command, printed in listed:
            with self.subTest(command):
                _, output, messages = self.cmd(command)
                self.assertEqual((messages + output.decode()).rstrip(), printed)

    def test_the_examples_for_a_unix_shell(self):
        start = 'exec 2>&1; varmatch() { wine varmatch.exe "$@"; }; '
        for page in ["command-line.md", "cookbook.md", "../tests/cli/transcripts.txt"]:
            listed = list(examples(page, "console", "$"))
            self.assertGreater(len(listed), 20)
            for command, printed in listed:
                with self.subTest(command):
                    output = self.execute("sh", "-c", start + command)[1].decode()
                    shown = output.rstrip().replace("\\", "/")
                    self.assertEqual(shown, printed.replace("\\", "/"))
