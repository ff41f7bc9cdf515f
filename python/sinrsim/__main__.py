"""The command line, for those who have the program only in this package."""

import os
import subprocess
import sys

from ._program import Error, find


def main() -> None:
    try:
        arguments = [find(None), *sys.argv[1:]]
    except Error as error:
        sys.exit(str(error))
    if os.name == "posix":
        os.execv(arguments[0], arguments)
    sys.exit(subprocess.call(arguments))


if __name__ == "__main__":
    main()
