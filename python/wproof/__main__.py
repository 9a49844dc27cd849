"""The wproof command, as pip installs it."""

import os
import signal
import subprocess
import sys

from ._process import PROGRAM


def main() -> None:
    command = [PROGRAM, *sys.argv[1:]]
    if sys.platform == "win32":  # where a process cannot replace itself
        signal.signal(signal.SIGINT, lambda *_: None)  # the console tells the program too
        sys.exit(subprocess.call(command))
    else:
        os.execv(PROGRAM, command)


if __name__ == "__main__":
    main()
