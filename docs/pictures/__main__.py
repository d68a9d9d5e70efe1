"""The command that makes the manual's pictures."""

import argparse
from pathlib import Path

from atlas_server import Atlas
from docs.pictures import IMAGES, makers


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m docs.pictures", description="Make the manual's pictures again."
    )
    parser.add_argument("names", nargs="*", help="pictures, with or without their endings; by default all")
    parser.add_argument("--list", action="store_true", help="only print their names")
    parser.add_argument("--out", type=Path, default=IMAGES, help="the folder to write to")
    options, known = parser.parse_args(), makers()
    if unknown := set(options.names) - {*known, *(Path(name).stem for name in known)}:
        parser.error(f"there is no picture {min(unknown)!r}. --list names them all.")
    wanted = [name for name in sorted(known) if {name, Path(name).stem} & set(options.names or known)]
    if options.list:
        print(*wanted, sep="\n")
        return
    options.out.mkdir(parents=True, exist_ok=True)
    with Atlas() as atlas:
        for name in wanted:
            content = known[name](atlas)
            (options.out / name).write_bytes(content.encode() if isinstance(content, str) else content)
            print(name, flush=True)


if __name__ == "__main__":
    main()
