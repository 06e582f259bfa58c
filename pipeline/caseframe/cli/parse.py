"""`caseframe parse`."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from caseframe.cli.options import (
    Asserts,
    ConfigFile,
    GrammarFile,
    Learned,
    Model,
    Ontologies,
    Prove,
    RecogniserWeight,
    Semantic,
    Tokenized,
)
from caseframe.core import collector
from caseframe.core.errors import CaseframeError
from caseframe.core.findings import Finding

if TYPE_CHECKING:
    from caseframe.core.analysis import Analysis

_FORMATS = (
    "frames, facts, facts-csv, jsonl, html, turtle, jsonld, conllu, brackets, chunks, penman, "
    "conceptual, logic, csv, graphs or exclusions."
)
_INPUT_FORMATS = (
    "text, lines, tokenized, jsonl, json, csv, tsv, xlsx, conllu, treebank, html, markdown, xml, "
    "mail, docx, pdf or lattice; by default, by name and content."
)


def command(
    files: Annotated[
        list[Path] | None, typer.Argument(help="Files, folders or globs; - is standard input.")
    ] = None,
    text: Annotated[str | None, typer.Option(help="Parse this text, in place of files.")] = None,
    tokenized: Tokenized = False,
    format: Annotated[str, typer.Option(help=_FORMATS)] = "frames",
    ontology: Ontologies = None,
    grammar: GrammarFile = None,
    config: ConfigFile = None,
    model: Model = None,
    learned: Learned = None,
    asserts: Asserts = None,
    semantic: Semantic = False,
    recogniser_weight: RecogniserWeight = None,
    prove: Prove = None,
    readings: Annotated[int | None, typer.Option(help="List this many best readings.")] = None,
    input_format: Annotated[str | None, typer.Option(help=_INPUT_FORMATS)] = None,
    text_column: Annotated[
        str | None, typer.Option(help="The column or key that holds the text.")
    ] = None,
    id_column: Annotated[str | None, typer.Option(help="The one that names each row.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Of the files, if not detected.")] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook, by name or number.")] = None,
    clean: Annotated[bool, typer.Option(help="Clear mark-up and typing debris.")] = True,
) -> None:
    """Parse English text, and print its facts and frames."""
    collector.pause()  # until the first result
    from caseframe.chain.config import load_config, sources
    from caseframe.chain.pipeline import load
    from caseframe.core.analysis import FAILED
    from caseframe.corpus import read_passages
    from caseframe.output.escapes import printable
    from caseframe.output.facts.withheld import Withheld
    from caseframe.output.formats import write
    from caseframe.text.cleaning import text_passage

    if files and text is not None:
        raise CaseframeError("both files and --text were given. Give one or the other.")
    if not files and text is None and sys.stdin.isatty():
        raise CaseframeError('there is nothing to parse. Give a file, or --text "A sentence."')
    options = {
        "format": input_format,
        "text": text_column,
        "id": id_column,
        "encoding": encoding,
        "sheet": sheet,
    }
    if text is not None and any(options.values()):
        raise CaseframeError(
            "--text is plain text, with no format, columns or encoding. Give a file."
        )
    corpus = sources(files or ["-"], clean=clean, **options)
    failures = results = 0
    withheld = Withheld()

    def report(finding: Finding) -> None:
        nonlocal failures
        failures += finding.severity == "error"
        if finding.severity != "info":
            print(printable(str(finding)), file=sys.stderr)

    def counted(analyses: Iterable["Analysis"]) -> Iterator["Analysis"]:
        nonlocal failures, results
        for analysis in analyses:
            if not results:
                collector.resume()
            results += 1
            failures += analysis.status in FAILED
            withheld.add(analysis.additions)
            yield analysis

    settings = load_config(config).overridden(
        ontologies=ontology, grammar=grammar, readings=readings, model=model, learned=learned,
        asserts=asserts, semantic=semantic, recogniser_weight=recogniser_weight, prove=prove,
    )  # fmt: skip
    pipeline = load(settings)
    for finding in pipeline.findings:
        report(finding)
    failures = 0  # those of the ontology and the grammar are no failed input
    if text is None:
        passages = read_passages(corpus, tokenized=tokenized, report=report)
    else:
        passages = iter([text_passage(text, "text", tokenized=tokenized, clean=clean)])
    write(counted(pipeline.analyse(passages)), format, sys.stdout)
    if format == "facts":  # the other formats show what is left out
        for finding in withheld.findings():
            print(f"{finding.message} {finding.fix}".rstrip(), file=sys.stderr)
    raise typer.Exit(0 if not failures else 1 if results else 2)
