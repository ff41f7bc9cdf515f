"""Packs the package and a built program into a wheel. It needs only Python 3.11, so `make dist` needs no index.

Usage: make_wheel.py OS-ARCH PROGRAM FOLDER
"""

import base64
import hashlib
import sys
import tomllib
import zipfile
from pathlib import Path

# The program is linked statically, so it runs with any C library.
PLATFORMS = {
    "linux-amd64": ["manylinux2014_x86_64", "musllinux_1_1_x86_64"],
    "linux-arm64": ["manylinux2014_aarch64", "musllinux_1_1_aarch64"],
    "darwin-amd64": ["macosx_12_0_x86_64"],
    "darwin-arm64": ["macosx_12_0_arm64"],
    "windows-amd64": ["win_amd64"],
    "windows-arm64": ["win_arm64"],
}


def lines(*texts: str) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode()


def record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}"


def make_wheel(platforms: list[str], program: Path, folder: Path) -> None:
    root = Path(__file__).parent
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    stem = f"{project['name']}-{project['version']}"
    sources = [*sorted(root.glob("sinrsim/*.py")), root / "sinrsim/py.typed"]
    files = {f"sinrsim/{path.name}": path.read_bytes() for path in sources}
    files[f"sinrsim/bin/{program.name}"] = program.read_bytes()
    extras = project["optional-dependencies"]
    files[f"{stem}.dist-info/METADATA"] = lines(
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {project['version']}",
        f"Summary: {project['description']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {need}" for need in project["dependencies"]),
        *(f"Provides-Extra: {extra}" for extra in extras),
        *(f'Requires-Dist: {need}; extra == "{extra}"' for extra in extras for need in extras[extra]),
    )
    files[f"{stem}.dist-info/WHEEL"] = lines(
        "Wheel-Version: 1.0",
        "Generator: sinrsim",
        "Root-Is-Purelib: false",
        *(f"Tag: py3-none-{platform}" for platform in platforms),
    )
    # Not in pyproject.toml: without the program beside it, this command would find itself on the PATH.
    files[f"{stem}.dist-info/entry_points.txt"] = lines("[console_scripts]", "sinrsim = sinrsim.__main__:main")
    listing = f"{stem}.dist-info/RECORD"
    files[listing] = lines(*(record(name, content) for name, content in files.items()), f"{listing},,")

    with zipfile.ZipFile(folder / f"{stem}-py3-none-{'.'.join(platforms)}.whl", "w") as wheel:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if "/bin/" in name else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in PLATFORMS:
        sys.exit(f"{__doc__}OS-ARCH is one of {', '.join(PLATFORMS)}.")
    make_wheel(PLATFORMS[sys.argv[1]], Path(sys.argv[2]), Path(sys.argv[3]))
