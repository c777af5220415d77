# SPDX-License-Identifier: GPL-2.0-only
"""A folder with all that a run needs, and the form in which its results come back."""

import base64
import hashlib
import io
import re
import shlex
import shutil
import tarfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from .program import SETTING_VARIABLES, setting_variables, simulator_libraries
from .settings import Setting, as_flags, input_files

MARK = b"orchard-result"
PROGRESS = re.compile(r"\d+ of \d+ s, \d+ frames")
STDOUT, STDERR = "stdout.txt", "stderr.txt"

# Results travel on standard output, so local and remote runs take one path, and a run that
# outlives a killed sweep has nowhere to write.
SCRIPT = """\
job=$1
cd "$(dirname "$0")" || exit
export LD_LIBRARY_PATH="./lib${{LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}}"
unset {variables}
{exports}
case ${{job%-*}} in
{cases}
esac
out=$(mktemp -d out.XXXXXXXX) || exit
"$@" "--RngRun=${{job#*-}}" "--outputDir=$out" >"$out/{stdout}" 2>"$out/{stderr}" </dev/null
printf '\\n%s %s %s ' {mark} "$job" "$?"
tar -C "$out" -czf - . | base64 | tr -d '\\n'
echo
rm -rf "$out"
"""


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Kit:
    """
    Copies of the program, its libraries and the input files, and a script that makes one run.

    Runs use only the copies. So a rebuild or an edit during a sweep cannot change them, and a
    remote host runs the same version on the same data.
    """

    def __init__(self, folder: Path, program: Path, settings: Sequence[Setting]) -> None:
        self.folder = folder
        self.script = folder / "run.sh"
        (folder / "lib").mkdir(parents=True)
        binaries = {f"lib/{name}": path for name, path in simulator_libraries(program).items()}
        binaries[program.name] = program
        self.version = _digest("".join(
            _digest(Path(shutil.copy(path, folder / name)).read_bytes())
            for name, path in sorted(binaries.items())).encode())

        self.inputs: dict[str, str] = {}
        self._copies: dict[str, str] = {}
        for path in {path for setting in settings for path in input_files(setting).values()}:
            content = Path(path).read_bytes()
            self.inputs[path] = _digest(content)
            # The name stays, because its ending may tell the format.
            self._copies[path] = f"inputs/{self.inputs[path][:16]}/{Path(path).name}"
            (folder / self._copies[path]).parent.mkdir(parents=True, exist_ok=True)
            (folder / self._copies[path]).write_bytes(content)

        cases = []
        for number, setting in enumerate(settings, 1):
            copies = {name: self._copies[path] for name, path in input_files(setting).items()}
            command = shlex.join([f"./{program.name}", *as_flags(setting | copies)])
            cases.append(f"{number}) set -- {command};;")
        exports = [shlex.join(["export", "=".join(item)]) for item in setting_variables().items()]
        self.script.write_text(
            SCRIPT.format(variables=" ".join(SETTING_VARIABLES), exports="\n".join(exports),
                          cases="\n".join(cases), stdout=STDOUT, stderr=STDERR, mark=MARK.decode()),
            errors="surrogateescape")

    def with_own_paths(self, message: str, setting: Setting) -> str:
        """Names the user's files in a message that names their copies."""
        for path in input_files(setting).values():
            message = message.replace(self._copies[path], path)
        return message


@dataclass(frozen=True)
class Result:
    job: str
    status: int
    files: dict[str, bytes]

    @staticmethod
    def parse(line: bytes) -> "Result | None":
        """Gives None for a host's own chatter, and for a result that was cut short."""
        try:
            mark, job, status, payload = line.split()
            if mark != MARK:
                return None
            archive = zlib.decompress(base64.b64decode(payload), wbits=16 + zlib.MAX_WBITS)
            with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
                files = {Path(member.name).name: file.read() for member in tar
                         if member.isfile() and (file := tar.extractfile(member))}
            return Result(job.decode(), int(status), files)
        except (ValueError, zlib.error, tarfile.TarError):
            return None

    @property
    def failure(self) -> str | None:
        if self.status == 0:
            return None if "summary.csv" in self.files else "it wrote no summary.csv"
        # ns-3 refuses a flag on standard output, and follows that with the whole help text.
        said = (self.files.get(STDERR, b"") + self.files.get(STDOUT, b"")).decode(errors="replace")
        lines = [line for line in re.split(r"\S* \[Program Options\]", said)[0].splitlines()
                 if line.strip() and not PROGRESS.search(line)]
        ending = (f"killed by signal {self.status - 128}" if self.status > 128
                  else f"exit status {self.status}")
        return f"{' '.join(lines[-5:])} ({ending})".strip()
