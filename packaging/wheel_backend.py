"""Lets pip install the source tree, as PEP 517 describes. The wheel is the one that `make dist` writes."""

import shutil
import subprocess


class UnsupportedOperation(Exception):
    """Tells the installer to build a wheel directly."""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if shutil.which("go") is None:
        raise SystemExit("wproof is built with Go, which is not on the PATH: install Go, or a wheel of wproof")
    command = ["go", "run", "-trimpath", "./packaging", "wheel", wheel_directory]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("the source of wproof is its git repository")
