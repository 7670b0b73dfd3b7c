"""What a result was made with: the versions of the tools, and digests of the sources."""

import json
import platform
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

import onesixth_spec
from onesixth.core.variants.python import StampedConstants
from onesixth.files.located import Located
from onesixth.files.variant import constants_document
from onesixth.files.writing import Document, json_text
from onesixth.runtime.sources import already_read
from onesixth_spec.constants import PAPER, Constants

_DIGITS_SHOWN = 12


def provenance(constants: Constants = PAPER, claim_files: Iterable[Path] = ()) -> Document:
    """The files of claims must have been loaded within this command."""
    return {
        "onesixth": version("onesixth"),
        "python": platform.python_version(),
        "z3": version("z3-solver"),
        "spec": _spec_digest(),
        "variant": _variant_digest(constants),
        "claim_files": [
            {"file": path.name, "digest": _digest(already_read()[path.absolute()].texts.values())}
            for path in claim_files
        ],
    }


def _digest(texts: Iterable[str]) -> str:
    """Of one text, its plain SHA-256."""
    first, *others = texts
    whole = json.dumps([first, *sorted(others)]) if others else first
    return sha256(whole.encode("utf-8", "surrogatepass")).hexdigest()


@cache
def _spec_digest() -> str:
    folder = Path(onesixth_spec.__file__).parent
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.py")}
    return _digest(f"{name}\n{files[name].read_text('utf-8')}" for name in sorted(files))


def _variant_digest(constants: Constants) -> str | None:
    """Of its code if it changes rules, and otherwise of its numbers."""
    if isinstance(constants, StampedConstants):
        return constants.stamp.digest
    return None if constants == PAPER else _digest([json_text(constants_document(constants))])


def describe_provenance(node: Located) -> str:
    """A stored provenance in one sentence."""
    fields = node.fields(["onesixth", "python", "z3", "spec", "variant", "claim_files"])
    digests = [("the spec", fields["spec"])]
    if fields["variant"].value is not None:
        digests.append(("the variant", fields["variant"]))
    for item in fields["claim_files"].items():
        file = item.fields(["file", "digest"])
        digests.append((file["file"].text(), file["digest"]))
    sources = ", ".join(f"{name} {digest.text()[:_DIGITS_SHOWN]}" for name, digest in digests)
    tools = (fields[name].text() for name in ("onesixth", "python", "z3"))
    return "By onesixth {} with Python {} and Z3 {}. Digests: {}.".format(*tools, sources)
