"""The adapter's end of the protocol: a reply for each line, whatever the line holds."""

import json
from collections.abc import Iterator
from typing import BinaryIO

from onesixth.conformance.adapters.sides import BuiltInSide, Reply
from onesixth.errors import InputError
from onesixth.files.documents import parse_json

MAX_LINE_BYTES = 16 * 2**20


def serve(side: BuiltInSide, requests: BinaryIO, replies: BinaryIO) -> None:
    for line in _lines(requests):
        if line.strip():
            replies.write(json.dumps(_reply(side, line)).encode("ascii") + b"\n")
            replies.flush()


def _lines(stream: BinaryIO) -> Iterator[bytes]:
    """Each line, with the end of an overlong one thrown away."""
    while line := stream.readline(MAX_LINE_BYTES + 1):
        rest = line
        while len(rest) > MAX_LINE_BYTES and not rest.endswith(b"\n"):
            rest = stream.readline(MAX_LINE_BYTES + 1)
        yield line


def _reply(side: BuiltInSide, line: bytes) -> Reply:
    try:
        if len(line) > MAX_LINE_BYTES:
            raise InputError(f"request: is longer than the limit of {MAX_LINE_BYTES >> 20} MiB")
        request = parse_json(line.decode("utf-8-sig", "replace"), "request").entries()
    except InputError as error:
        return {"id": None, "error": str(error)}
    fields = {name: node.value for name, node in request.items()}
    return {"id": fields.get("id"), **side.ask(fields)}
