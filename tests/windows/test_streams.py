"""Pipes, redirections, devices and large files."""

import json
import subprocess

from support import ABBA, InFolder


class Streams(InFolder):
    def test_standard_input_is_binary(self):
        data = b"\r\n\x1a" + bytes(range(256)) + b"\n\r\r\n"
        self.write("data", content=data)
        search = "varmatch --json --hex {x}"
        outputs = [
            self.varmatch(*search.split()[1:], piped=data),
            self.cmd(f"{search} < data"),
            self.execute("sh", "-c", f"wine {search} < data"),
        ]
        for status, output, messages in outputs:
            values = [json.loads(line)["values"]["x"] for line in output.splitlines()]
            self.assertEqual((status, bytes(values), messages), (0, data, ""))

    def test_standard_output_is_binary(self):
        records = b">one\r\nAC\x1aGT\r\n>two\nACGT\n"
        self.write("records", content=records)
        self.assertEqual(self.varmatch("--records", "AC", "records"), (0, records, ""))
        self.assertEqual(self.cmd("varmatch --records AC records > copy"), (0, b"", ""))
        self.assertEqual((self.folder / "copy").read_bytes(), records)

    def test_a_pipe_is_no_file(self):
        self.assertEqual(self.found("-m1", "a", piped=b"a1\na2\n"), ["a1"])
        self.write("text", content=b"a1\na2\n")
        line = "varmatch a text | varmatch 2 | varmatch -m1 a"
        self.assertEqual(self.cmd(line), (0, b"a2\n", ""))

    def test_max_count_leaves_a_file_after_the_last_selected_line(self):
        self.write("text", content=b"a1\r\na2\r\n")
        self.write("twice.cmd", content=b"varmatch -m1 a\r\nvarmatch -n a\r\n")
        self.assertEqual(self.cmd("call twice.cmd < text"), (0, b"a1\n1:a2\n", ""))

    def test_the_null_device_is_empty(self):
        self.assertEqual(self.varmatch("-c", "a", "NUL"), (1, b"0\n", ""))
        self.assertEqual(self.cmd("varmatch -c a < NUL")[1:], (b"0\n", ""))

    def test_the_output_file_is_not_searched(self):
        self.write("text")
        # If it were, only -m would keep it from filling the disk.
        self.assertIn("also the output", self.cmd("varmatch -m9 noon text >> text")[2])

    def test_a_reader_that_leaves_ends_the_command_quietly(self):
        self.write("text", content=b"noon\n" * 1_000_000)
        with subprocess.Popen(
            ["wine", "varmatch.exe", "noon", "text"],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        ) as command:
            self.assertEqual(command.stdout.readline(), b"noon\n")
            command.stdout.close()
            self.assertEqual((command.stderr.read(), command.wait()), (b"", 0))

    def test_a_large_file_is_searched_whole_on_several_threads(self):
        """UTF-8 is divided into parts. UTF-16 is not, which shows only in its first bytes."""
        text = ("noon\n" + "some other words\n" * 9999) * 60
        lines = [f"{number}:noon" for number in range(1, 600_000, 10_000)]
        for encoding in ["utf-8", "utf-16"]:
            with self.subTest(encoding):
                self.write("large", content=text.encode(encoding))
                self.assertEqual(self.found("-j4", "-n", ABBA, "large"), lines)
        self.assertEqual(self.found("-j4", "-c", "--unit=u16le", ABBA, "large"), ["60"])
