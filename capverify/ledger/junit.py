"""A ledger as JUnit XML: a test case for each claim, in a class for each paper."""

from xml.etree import ElementTree

from capverify.ledger.result import Ledger


def junit_xml(ledger: Ledger) -> bytes:
    """An unexpected verdict is a failure, and an undecided claim an error."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="capverify theorems")
    for claim in ledger.claims:
        group = claim.id.rpartition("/")[0] or "claims"
        case = ElementTree.SubElement(
            suite, "testcase", classname=_text(group), name=_text(claim.id), time=str(claim.seconds)
        )
        details = "\n".join(map(_text, [claim.label, *claim.details()]))
        if claim.as_expected:
            ElementTree.SubElement(case, "system-out").text = details
        else:
            kind = "error" if claim.status == "undecided" else "failure"
            message = f"{claim.verdict}, {claim.surprise}"
            ElementTree.SubElement(case, kind, message=message).text = details
    for element in (root, suite):
        element.set("tests", str(len(ledger.claims)))
        element.set("failures", str(len(suite.findall("testcase/failure"))))
        element.set("errors", str(len(suite.findall("testcase/error"))))
        element.set("time", f"{sum(claim.seconds for claim in ledger.claims):.3f}")
    suite.set("skipped", "0")
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True)) + b"\n"


def _text(line: str) -> str:
    """XML cannot hold control characters, which a file name may."""
    return "".join(c if c.isprintable() else "?" for c in line)
