"""Results as JUnit XML, which CI servers show."""

import re
from collections.abc import Iterable
from typing import Literal
from xml.etree import ElementTree

from attrs import frozen

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@frozen
class JunitCase:
    name: str
    seconds: float
    problem: Literal["failure", "error", "skipped"] | None
    message: str


def junit_xml(suite_name: str, cases: Iterable[JunitCase]) -> str:
    listed = list(cases)
    root = ElementTree.Element("testsuites")
    counts = {"failures": "failure", "errors": "error", "skipped": "skipped"}
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        {name: str(sum(case.problem == kind for case in listed)) for name, kind in counts.items()},
        name=suite_name,
        tests=str(len(listed)),
        time=f"{sum(case.seconds for case in listed):.3f}",
    )
    for case in listed:
        name, message = _NOT_XML.sub("?", case.name), _NOT_XML.sub("?", case.message)
        element = ElementTree.SubElement(
            suite, "testcase", classname=suite_name, name=name, time=f"{case.seconds:.3f}"
        )
        if case.problem:
            ElementTree.SubElement(element, case.problem, message=message)
        ElementTree.SubElement(element, "system-out").text = message
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
