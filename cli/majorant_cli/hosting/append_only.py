"""The embedded server's files: a snapshot, the writes since it, and a manifest that lists them."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import click

from majorant_cli.hosting.data_folder import DataFolder

FILES = "appendonlydir"
MANIFEST = "appendonly.aof.manifest"
PART = re.compile(r"appendonly\.aof\.([0-9]+)\.(base|incr)\.(?:rdb|aof)")
ENTRY = re.compile(r"file (?P<name>\S+) seq [0-9]+ type (?P<kind>[bhi])( .*)?")  # snapshot, outdated, or writes


class Damaged(click.ClickException):
    pass


class Part(NamedTuple):
    number: int
    kind: str  # base, the snapshot, or incr, the writes
    name: str


def damage_in(folder: DataFolder) -> Damaged:
    command = f"majorant repair --data {shlex.quote(str(folder.path))}"
    return Damaged(f"The data in {folder.path} is damaged. Run `{command}`.")


def check_manifest(folder: DataFolder) -> None:
    """With a manifest that is missing or cut short, the server would start with less, and write over the rest."""
    if not has_sound_manifest(folder):
        raise damage_in(folder)


def has_sound_manifest(folder: DataFolder) -> bool:
    """Whether it names a snapshot and writes, and only files that exist. A new folder needs none."""
    manifest, parts = folder.redis / FILES / MANIFEST, _parts(folder)
    if not manifest.exists():
        return not parts
    lines = [ENTRY.fullmatch(line) for line in manifest.read_text(errors="replace").splitlines()]
    current = {line["name"]: line["kind"] for line in lines if line and line["kind"] != "h"}
    return all(lines) and set(current.values()) == {"b", "i"} and current.keys() <= {part.name for part in parts}


def copy_files(folder: DataFolder, target: Path) -> None:
    """Without their modes, so that the copy of a read-only folder can be written to."""
    target.mkdir(mode=0o700)
    for file in sorted(folder.redis.rglob("*")):
        copy = target / file.relative_to(folder.redis)
        copy.mkdir() if file.is_dir() else shutil.copyfile(file, copy)


def rebuild_manifest(folder: DataFolder) -> None:
    """From the files' names. Without a snapshot among them, the writes alone would give a part of the data."""
    snapshots, writes = ([part for part in _parts(folder) if part.kind == kind] for kind in ("base", "incr"))
    if not snapshots:
        raise beyond_repair(folder, "Its snapshot is missing.")
    if not writes:
        writes = [Part(1, "incr", "appendonly.aof.1.incr.aof")]
        (folder.redis / FILES / writes[0].name).touch()
        click.echo("The file of writes since the last snapshot is missing, so those are lost.")
    # A second snapshot is left by a crash at the end of a rewrite, and holds all but the last file of writes.
    current = [snapshots[-1], *(writes[-1:] if snapshots[1:] else writes)]
    lines = (f"file {part.name} seq {part.number} type {part.kind[0]}\n" for part in current)
    (folder.redis / FILES / MANIFEST).write_text("".join(lines))


def cut_at_the_damage(folder: DataFolder, server: str) -> int:
    """Of the last file of writes. Returns how many bytes it dropped."""
    last = folder.redis / FILES / [part for part in _parts(folder) if part.kind == "incr"][-1].name
    size = last.stat().st_size
    # The server's program is also the checker, under that name. Given the manifest, it takes a sound snapshot for
    # damage, and may empty it.
    subprocess.run(["valkey-check-aof", "--fix", last], executable=server, input=b"y\n", capture_output=True)
    return size - last.stat().st_size


def beyond_repair(folder: DataFolder, cause: str) -> click.ClickException:
    return click.ClickException(
        f"The data in {folder.path} cannot be repaired. {cause} "
        f"Move {folder.redis} away, and load the last backup with `majorant restore`."
    )


def _parts(folder: DataFolder) -> list[Part]:
    """In order. An empty snapshot counts as missing, though the server would take it."""
    matches = (PART.fullmatch(file.name) for file in folder.redis.glob(f"{FILES}/*"))
    parts = sorted(Part(int(match[1]), match[2], match[0]) for match in matches if match)
    return [part for part in parts if part.kind == "incr" or (folder.redis / FILES / part.name).stat().st_size]
