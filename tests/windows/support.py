"""A scratch folder to run varmatch.exe in. .ci/steps/26-windows sets up Wine for it."""

import subprocess
import tempfile
import unittest
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
ABBA = "{x}{y}{y}{x}"


class InFolder(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.drive_path = "Z:" + str(self.folder).replace("/", "\\")

    def write(self, *names, content=b"noon\n"):
        for name in names:
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def execute(self, *command, piped=b""):
        """Returns the status, the output as bytes, and the messages as text."""
        done = subprocess.run(
            command,
            cwd=self.folder,
            input=piped,
            capture_output=True,
            timeout=120,
            check=False,
        )
        return done.returncode, done.stdout, done.stderr.decode()

    def varmatch(self, *arguments, piped=b""):
        return self.execute("wine", "varmatch.exe", *arguments, piped=piped)

    def cmd(self, line):
        """Runs a line in cmd.exe. In a file, it reaches that shell as it is written."""
        self.write("line.cmd", content=f"@echo off\r\n{line}\r\n".encode())
        return self.execute("wine", "cmd", "/c", "line.cmd")

    def found(self, *arguments, piped=b""):
        """The lines from a search that matched and had nothing to complain of."""
        status, output, messages = self.varmatch(*arguments, piped=piped)
        self.assertEqual((status, messages), (0, ""))
        return output.decode().split("\n")[:-1]

    def refused(self, *arguments):
        """The message of a command that failed and printed nothing."""
        status, output, messages = self.varmatch(*arguments)
        self.assertEqual((status, output), (2, b""), messages)
        return messages
