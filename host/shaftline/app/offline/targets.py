"""The systems that a folder can be made for."""

from dataclasses import dataclass

PYTHONS = ("3.11", "3.12", "3.13", "3.14")
READERS = ("dewesoft", "matlab", "mdf", "imc")  # the extras that read more formats


@dataclass(frozen=True)
class Target:
    platforms: tuple[str, ...]  # as wheels are tagged
    sys_platform: str
    system: str
    machine: str
    start_file: str

    def markers(self, python: str) -> dict[str, str]:
        """What a requirement's conditions may ask about the laptop."""
        return {
            "extra": "",
            "implementation_name": "cpython",
            "os_name": "nt" if self.system == "Windows" else "posix",
            "platform_machine": self.machine,
            "platform_python_implementation": "CPython",
            "platform_system": self.system,
            "python_full_version": f"{python}.0",
            "python_version": python,
            "sys_platform": self.sys_platform,
        }


def _linux(machine: str) -> Target:
    """Any with glibc 2.28, of 2018, or later."""
    tags = (*(f"manylinux_2_{minor}" for minor in range(28, 16, -1)), "manylinux2014")
    return Target(tuple(f"{tag}_{machine}" for tag in tags), "linux", "Linux", machine, "start-shaftline.sh")


TARGETS = {
    "windows": Target(("win_amd64",), "win32", "Windows", "AMD64", "Start shaftline.bat"),
    "macos": Target(("macosx_13_0_arm64",), "darwin", "Darwin", "arm64", "Start shaftline.command"),
    "macos-intel": Target(("macosx_13_0_x86_64",), "darwin", "Darwin", "x86_64", "Start shaftline.command"),
    "linux": _linux("x86_64"),
    "linux-arm": _linux("aarch64"),
}
