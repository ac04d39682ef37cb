"""Compiled code on disk: one file for each signature, with a checksum.

Numba's own files crash the process when they are damaged, and two processes can mix them up. This rests on
its private classes, which is why pyproject.toml caps its version.
"""

import hashlib
import pickle
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from .errors import InputError
from .files import replacing

_CHECKSUM_BYTES = 32
_LONGEST_WAIT = 60
"""In seconds."""


class CheckedCache(FunctionCache):
    """What is damaged, or cannot be read or written, is compiled again."""

    writer: "subprocess.Popen[bytes] | None" = None
    """A process that has begun to compile the function, and so will be done first."""

    def __init__(self, function: Any, sources: str) -> None:
        """`sources` is a digest of all the code that the function may call."""
        super().__init__(function)
        self._cache_file = _Files(Path(self.cache_path, self._impl.filename_base), sources)

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self.writer:
            with suppress(subprocess.TimeoutExpired):
                self.writer.wait(_LONGEST_WAIT)
        return super().load_overload(signature, context)

    def is_empty(self) -> bool:
        return not any(Path(self.cache_path).glob(f"{self._impl.filename_base}.*.nbc"))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, InputError):
            super().save_overload(signature, compiled)


class _Files:
    def __init__(self, stem: Path, sources: str) -> None:
        self._stem, self._sources = stem, sources

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr((key, self._sources, numba.__version__)).encode()).hexdigest()
        return Path(f"{self._stem}.{digest[:16]}.nbc")

    def load(self, key: Any) -> Any:
        with suppress(OSError):
            content = self._path(key).read_bytes()
            if hashlib.sha256(content[_CHECKSUM_BYTES:]).digest() == content[:_CHECKSUM_BYTES]:
                its_key, compiled = pickle.loads(content[_CHECKSUM_BYTES:])
                return compiled if its_key == key else None
        return None

    def save(self, key: Any, compiled: Any) -> None:
        content = dumps((key, compiled))
        with replacing(self._path(key)) as scratch:
            scratch.write_bytes(hashlib.sha256(content).digest() + content)
