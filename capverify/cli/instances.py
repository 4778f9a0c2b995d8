"""capverify instances"""

from capverify.cli._common import Json, finish


def command(as_json: Json = False) -> None:
    """List the bundled instances, whose names every command takes."""
    from capverify.formats.catalogue import instances

    finish(instances(), as_json)
