"""The `granary` command of a wheel, which hands over to the program that lies beside the package."""

import os
import sys
from pathlib import Path


def main() -> None:
    os.execv(Path(__file__).parent / "bin" / "granary", ["granary", *sys.argv[1:]])


if __name__ == "__main__":
    main()
