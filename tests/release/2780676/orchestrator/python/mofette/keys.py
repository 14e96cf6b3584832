"""The keys with which a worker connects to a pool (docs/security.md)."""

import argparse
import os
import re
import stat
from dataclasses import dataclass
from pathlib import Path

SECRET, PUBLIC = b"mofette-secret-key", b"mofette-public-key"
Z85_KEY = re.compile(rb"[\dA-Za-z.\-:+=^!/*?&<>()\[\]{}@%$#]{40}")


@dataclass(frozen=True)
class Keys:
    """Paths, as in `--key` and `--pool-key`; never the keys themselves."""

    key: str | None = None
    pool_key: str | None = None
    insecure: bool = False

    def with_defaults(self) -> "Keys":
        if self.insecure:
            return self
        return Keys(
            self.key or os.environ.get("MOFETTE_KEY"),
            self.pool_key or os.environ.get("MOFETTE_POOL_KEY"),
        )


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--key", metavar="FILE", help="your secret key (default: $MOFETTE_KEY)")
    parser.add_argument(
        "--pool-key", metavar="FILE", help="the pool's .pub (default: $MOFETTE_POOL_KEY)"
    )
    parser.add_argument(
        "--insecure", action="store_true", help="do without keys, even beyond the loopback"
    )


def _read(path: str, label: bytes) -> bytes:
    try:
        text = Path(path).read_bytes().removeprefix(b"\xef\xbb\xbf")
    except OSError as cause:
        raise ValueError(f"cannot read {path}: {cause.strerror}") from cause
    lines = [line.split() for line in text.splitlines()]
    match [words for words in lines if words and not words[0].startswith(b"#")]:
        case [[found, key, *_]] if found == label and Z85_KEY.fullmatch(key):
            return key
    kind = "secret key (.key)" if label == SECRET else "public key (.pub)"
    raise ValueError(f"{path}: expected one {kind}, as 'mofette keygen' writes it")


def read_public(path: str) -> bytes:
    """In Z85."""
    return _read(path, PUBLIC)


def read_secret(path: str) -> bytes:
    """In Z85."""
    key = _read(path, SECRET)
    if Path(path).stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO):
        raise ValueError(
            f"{path}: a secret key must be closed to other users; run 'chmod 600 {path}'"
        )
    return key
