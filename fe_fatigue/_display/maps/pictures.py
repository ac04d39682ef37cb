"""Pictures on disk. They are drawn in a child process, because VTK kills one that has no OpenGL."""

import pickle
import subprocess
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..._base.files import replacing
from ..._base.notes import Notes
from ..._base.processes import child_environment, module_command
from .subject import Subject, subject_of

if TYPE_CHECKING:
    from ..._analysis.results.solution import Solution

_INSTALL_OPENGL = (
    "Install OSMesa or EGL (Debian and Ubuntu: apt install libosmesa6; Fedora: dnf install mesa-libEGL "
    "mesa-dri-drivers)"
)
OPENGL_WORKS = "opengl-works"
"""A file that the child leaves once it has drawn something."""
_MAPS = ("life", "damage", "safety_factor", "weld_life")
_SECONDS, _SECONDS_PER_NODE = 120.0, 1e-4


class Shot(NamedTuple):
    """One picture: a map of the whole, or with `rank` a close-up of that hotspot."""

    stem: str
    field: str
    rank: int | None = None


def write_pictures(result: "Solution", folder: Path, notes: Notes) -> dict[str, Path]:
    """Write the maps and the close-ups of the hotspots, and return the paths by file stem."""
    if not _has_coordinates(result, notes):
        return {}
    subject = subject_of(result)
    undamaged = not (subject.fields["damage"][subject.spots] > 0).any()
    life = "life_in_unit" if "life_in_unit" in subject.fields else "life"
    close_up_field = "safety_factor" if undamaged and "safety_factor" in subject.fields else life
    shots = [Shot(name, life if name == "life" else name) for name in _MAPS if name in subject.fields]
    shots += [Shot(f"hotspot-{rank}", close_up_field, rank) for rank in range(1, len(subject.spots) + 1)]
    return _write(subject, {shot: folder / f"{shot.stem}.png" for shot in shots}, notes)


def write_picture(result: "Solution", field: str, path: Path, notes: Notes) -> Path | None:
    """Write the map of one field as a PNG file. None, with a note, where it cannot be drawn."""
    if not _has_coordinates(result, notes):
        return None
    subject = subject_of(result)
    subject.scale(field)  # Refuses an unknown field here, where the message reaches the user.
    return _write(subject, {Shot("map", field): Path(path)}, notes).get("map")


def _has_coordinates(result: "Solution", notes: Notes) -> bool:
    if result.mesh.points is None:
        notes.assume("There are no pictures, because the stresses came without coordinates.")
    return result.mesh.points is not None


def _write(subject: Subject, paths: dict[Shot, Path], notes: Notes) -> dict[str, Path]:
    written = {}
    with tempfile.TemporaryDirectory(prefix="fe-fatigue-") as name:
        scratch, shots = Path(name), list(paths)
        trouble = _render_in_child(subject, shots, scratch)
        if not (first := scratch / f"{shots[0].stem}.png").exists():
            from .sketch import sketch

            sketch(subject, shots[0].field, first)
        for shot, path in paths.items():
            if (drawn := scratch / f"{shot.stem}.png").exists():
                with replacing(path) as new:
                    new.write_bytes(drawn.read_bytes())
                written[shot.stem] = path
    if trouble:
        notes.warn(trouble)
    return written


def _render_in_child(subject: Subject, shots: list[Shot], scratch: Path) -> str:
    """Returns a warning, or "" if all went well."""
    seconds = _SECONDS + _SECONDS_PER_NODE * len(subject.mesh)
    outcome = "so pictures are missing or only sketched. The numbers are complete"
    try:
        child = _child([str(scratch)], pickle.dumps((subject, shots), pickle.HIGHEST_PROTOCOL), seconds)
    except subprocess.TimeoutExpired:
        return f"Drawing was stopped after {seconds:.0f} s, {outcome}."
    except OSError as error:
        return f"The process that draws could not start ({error}), {outcome}."
    if not child.returncode:
        return ""
    output = child.stderr.decode(errors="replace").strip().splitlines()
    cause = output[-1] if child.returncode == 1 and output else f"exit status {child.returncode}"
    has_raised = child.returncode == 1 and not cause.startswith("ImportError: lib")
    if has_raised or (scratch / OPENGL_WORKS).exists():
        return f"Drawing failed ({cause}), {outcome}."
    return f"There is no OpenGL here, {outcome}. {_INSTALL_OPENGL}, or run with --no-plot."


def can_open_window() -> bool:
    """Whether VTK gets OpenGL on the display, rather than dying or drawing off screen."""
    try:
        return _child([], b"", _SECONDS).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def _child(arguments: list[str], given: bytes, seconds: float) -> "subprocess.CompletedProcess[bytes]":
    command, environment = [*module_command(f"{__package__}.render"), *arguments], child_environment()
    return subprocess.run(command, input=given, capture_output=True, env=environment, timeout=seconds)
