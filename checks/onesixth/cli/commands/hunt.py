from pathlib import Path
from typing import Annotated, Any

import typer

from onesixth.cli import options
from onesixth.cli.options import Exit


def _in_brief(witness: dict[str, Any]) -> str:
    if witness["kind"] != "run":
        return f"round {witness['figures']['round']}"
    value = "drift" if "drift" in witness else "value"
    return (
        f"round {witness['round']}, {value} {witness[value]} under the bound "
        f"{witness['bound']}, {witness['flipped_bits']} bits flipped"
    )


def hunt(
    claim: Annotated[
        str, typer.Argument(help="lemma-6.12, lemma-6.10, a part of lemma-6.11, or your own claim.")
    ],
    reading: Annotated[str | None, options.reading("printed; repaired for a variant")] = None,
    repair: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Add one repair: empty-guesses or clean-questions."),
    ] = None,
    variant: options.Variant = None,
    claims: options.ClaimFiles = None,
    n0: Annotated[int, typer.Option(help="Length of the noiseless protocol.")] = 4,
    rounds: Annotated[int, typer.Option(help="The last round to look at.")] = 8,
    epsilon: Annotated[
        str, typer.Option(metavar="E", help="The ε of Protocol 3, below 1/6.")
    ] = "1/200",
    classes: Annotated[
        bool, typer.Option("--classes", help="Apply the repair for each witness, and hunt on.")
    ] = False,
    method: Annotated[
        str,
        typer.Option(
            metavar="auto|z3|beam|guided", help="Z3 is exhaustive; the others reach long runs."
        ),
    ] = "auto",
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save the witness here.", show_default=".onesixth/witnesses/"
        ),
    ] = None,
    timeout: Annotated[float, typer.Option(help="Seconds for each search.")] = 600,
    seed: options.Seed = 0,
    json: options.Json = False,
) -> None:
    """Search for a shortest counterexample."""
    from attrs import asdict

    from onesixth.claims import hunt as hunting
    from onesixth.claims.results import FORMAT
    from onesixth.claims.runner import WITNESS_FOLDER
    from onesixth.cli.printing.terminal import print_json, progress_bar, say
    from onesixth.evidence.claim import Verdict
    from onesixth.evidence.commands import replay_command
    from onesixth.evidence.witness import save_witness
    from onesixth.files.ledger import was_written
    from onesixth.files.writing import check_folder, check_writable, is_plain_file, write_json

    if out:
        check_writable(out, variant, *claims or ())
    if not out or (classes and not is_plain_file(out)):
        check_folder(WITNESS_FOLDER, "--out")
    with progress_bar("Hunting"):
        result = hunting.hunt(
            claim,
            reading=reading,
            repairs=repair or (),
            variant=variant,
            n0=n0,
            rounds=rounds,
            epsilon=epsilon,
            classes=classes,
            method=method,
            timeout=timeout,
            seed=seed,
            claim_files=claims or (),
        )
    paths = []
    for number, witness in enumerate(result.witnesses, 1):
        # A pipe has no place beside it for a second witness.
        if out and (number == 1 or is_plain_file(out)):
            paths.append(out if number == 1 else out.with_stem(f"{out.stem}-{number}"))
            write_json(paths[-1], witness)
        else:
            paths.append(save_witness(WITNESS_FOLDER, witness))
    if json:
        saved = list(filter(was_written, paths))
        print_json({"format": FORMAT, "kind": "hunt", **asdict(result), "witnesses": saved})
    else:
        say(f"{result.claim} ({result.reading}): {result.verdict}", "bold")
        say(f"  scope: {result.scope}")
        for fact in result.trusts:
            say(f"  trusts: {fact}")
        for note in result.notes:
            say(f"  note: {note}")
        for path, witness in zip(paths, result.witnesses, strict=True):
            say(f"  witness: {_in_brief(witness)}")
            if was_written(path) and is_plain_file(path):
                say(f"    {replay_command(path, claims or (), variant)}")
    if result.verdict is Verdict.REFUTED:
        raise typer.Exit(Exit.UNEXPECTED)
    if not result.verdict.holds:
        raise typer.Exit(Exit.NO_ANSWER)
