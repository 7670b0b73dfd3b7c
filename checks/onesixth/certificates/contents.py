"""The files of a certificate, and those of `--smt2`, as texts by name."""

from collections.abc import Sequence
from pathlib import Path

import z3

from onesixth.certificates import verify
from onesixth.certificates.folders import MANIFEST, QUERY_MARK
from onesixth.certificates.statement_page import ClaimInWords, statement_page
from onesixth.certificates.steps import StepWriter, file_name
from onesixth.certificates.terms import Transcriber
from onesixth.core.solver import Query
from onesixth.core.verdict import Ruling
from onesixth.files.writing import Document, json_text


def certificate_files(ruling: Ruling, words: ClaimInWords, provenance: Document) -> dict[str, str]:
    """Raises `CertificateError` if the checker cannot replay the proof's rules."""
    statement = ruling.statement
    writer = StepWriter(statement, ruling.theorem)
    manifest = {
        "format": verify.FORMAT,
        "kind": "certificate",
        "claim": statement.claim_id,
        "reading": statement.reading.name if statement.reading else None,
        "provenance": provenance,
        **writer.document(),
    }
    replay = verify.Replay(manifest)
    return {
        **{step.fields["query"]: query for step, query in replay.queries.items()},
        "verify.py": Path(verify.__file__).read_text("utf-8"),
        "STATEMENT.md": statement_page(words, replay, writer.terms.declarations),
        MANIFEST: json_text(manifest),
    }


def query_files(label: str, queries: Sequence[Query]) -> dict[str, str]:
    """`NAME.smt2` is unsatisfiable if the query holds, and `NAME.twin.smt2` satisfiable."""
    terms, files, mark = Transcriber(), {}, f"{QUERY_MARK}{label}\n"
    for number, query in enumerate(queries, 1):
        name = f"{label}-{number:03}-{file_name(query.name)}"
        hypothesis, doubt = [*map(terms, query.hypothesis)], terms(z3.Not(query.conclusion))
        files[f"{name}.smt2"] = mark + terms.language.query(*hypothesis, doubt)
        files[f"{name}.twin.smt2"] = mark + terms.language.query(*hypothesis)
    return files
