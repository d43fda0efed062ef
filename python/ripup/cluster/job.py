"""What a worker does. Files travel with the job and its result, so that no folder need be shared."""

import gzip
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ripup._native import VERSION
from ripup.arguments import Layers, PathLike
from ripup.design import load
from ripup.errors import Error
from ripup.routing import route

GZIP_MARK = b"\x1f\x8b"


@dataclass(frozen=True)
class Job:
    """One part, with its files gzipped."""

    lefs: tuple[bytes, ...]
    placed: bytes
    guides: bytes
    layers: Layers | None
    version: str


def packed(path: PathLike) -> bytes:
    data = Path(path).read_bytes()
    return data if data.startswith(GZIP_MARK) else gzip.compress(data, compresslevel=1, mtime=0)


def route_part(job: Job) -> bytes:
    """Gives the routed DEF, gzipped. It takes one thread, since a worker runs a job on each of its own."""
    from distributed import get_worker

    if job.version != VERSION:
        raise Error(f"a worker has ripup {VERSION}", f"install ripup {job.version} on every worker")
    # Dask clears that folder even after a worker was killed.
    with TemporaryDirectory(dir=get_worker().local_directory) as name:
        folder = Path(name)
        placed, guides, *lefs = _unpack(folder, [job.placed, job.guides, *job.lefs])
        design = load(lefs, placed, threads=1)
        route(design, guides, layers=job.layers, threads=1)
        design.write_def(folder / "routed.def")
        return packed(folder / "routed.def")


def _unpack(folder: Path, files: Iterable[bytes]) -> Iterable[Path]:
    for number, data in enumerate(files):
        path = folder / f"{number}.gz"
        path.write_bytes(data)
        yield path
