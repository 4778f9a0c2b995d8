"""Taking certificates apart and putting them together again."""

import io
import json
import zipfile

import capverify
from capverify.formats.certificate import instance_json


def unpack(certificate):
    with zipfile.ZipFile(io.BytesIO(certificate)) as archive:
        lrat = archive.read("proof.lrat") if "proof.lrat" in archive.namelist() else None
        return json.loads(archive.read("certificate.json")), lrat


def pack(document, lrat=None, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        text = document if isinstance(document, str | bytes) else json.dumps(document)
        archive.writestr("certificate.json", text)
        if lrat is not None:
            archive.writestr("proof.lrat", lrat)
    return buffer.getvalue()


def document_for(instance, proof, lower_bound, plan=None, status="unknown", span=None, version=1):
    return {
        "format": "capverify-certificate",
        "version": version,
        "producer": {},
        "instance": instance_json(instance),
        "max_span": None,
        "plan": plan,
        "proof": proof,
        "claim": {"status": status, "span": span, "lower_bound": lower_bound},
    }


def accepted(certificate):
    try:
        return capverify.check(certificate).accepted
    except capverify.InputError:
        return False
