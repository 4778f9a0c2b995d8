"""`python -m capverify.checker CERT`, for where no third-party package is installed."""

import argparse
import json
import sys

from capverify.checker import Unreadable, verify


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="python -m capverify.checker",
        description="Check a certificate. Exit codes: 0 accepted, 1 rejected, 2 unreadable.",
    )
    parser.add_argument("certificate", metavar="CERT")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args()
    try:
        verdict = verify(arguments.certificate)
    except Unreadable as error:
        message = f"{arguments.certificate}: {error}."
        print(message, file=sys.stderr)
        if arguments.json:
            print(json.dumps({"error": message}))
        return 2
    text = json.dumps(verdict.to_dict()) if arguments.json else verdict.summary()
    encoding = sys.stdout.encoding
    print(text.encode(encoding, "backslashreplace").decode(encoding))
    return 0 if verdict.accepted else 1


if __name__ == "__main__":
    sys.exit(main())
