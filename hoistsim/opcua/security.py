"""Certificates from files, and secrets from the environment. No message here holds a secret."""

import os
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey

from hoistsim.files.disk import PathLike, read_bytes
from hoistsim.model.errors import InputError, located
from hoistsim.model.options import option

USER, PASSWORD, KEY_PASSWORD = (f"HOISTSIM_OPCUA_{name}" for name in ("USER", "PASSWORD", "KEY_PASSWORD"))
_DER = serialization.Encoding.DER


@dataclass(frozen=True)
class Security:
    """For Basic256Sha256, signed and encrypted. Certificates and the key are DER."""

    application_uri: str
    certificate: bytes
    trusted: bytes
    key: bytes = field(repr=False)
    user: str = field(repr=False)
    password: str = field(repr=False)


def security_from(
    certificate: PathLike | None, key: PathLike | None, trust: PathLike | None
) -> Security | None:
    """None for an open connection, over which no password is ever sent."""
    user, password = os.environ.get(USER, ""), os.environ.get(PASSWORD, "")
    if not any((certificate, key, trust, user, password)):
        return None
    if not (certificate and key and trust and user and password):
        raise InputError(
            f"a secure connection needs {option('certificate')}, {option('key')} and {option('trust')}, "
            f"with {USER} and {PASSWORD} in the environment; give all five, or none"
        )
    own = _certificate(certificate)
    trusted = _certificate(trust).public_bytes(_DER)
    return Security(
        _uri_of(own, certificate), own.public_bytes(_DER), trusted, _key(key, own), user, password
    )


def _certificate(path: PathLike) -> x509.Certificate:
    with located(str(path)):
        data = read_bytes(Path(path))
        load = x509.load_pem_x509_certificate if b"-----BEGIN" in data else x509.load_der_x509_certificate
        try:
            certificate = load(data)
        except ValueError:
            raise InputError("it is no certificate; give one as PEM or DER") from None
        first, last = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        if not first <= datetime.now(UTC) <= last:
            raise InputError(f"it is valid only from {first:%Y-%m-%d} to {last:%Y-%m-%d}; renew it")
    return certificate


def _uri_of(certificate: x509.Certificate, path: PathLike) -> str:
    for extension in certificate.extensions:
        if isinstance(extension.value, x509.SubjectAlternativeName):
            for uri in extension.value.get_values_for_type(x509.UniformResourceIdentifier):
                return uri
    raise InputError(f"{path}: it names no application; make one with a URI in its subjectAltName")


def _key(path: PathLike, certificate: x509.Certificate) -> bytes:
    with located(str(path)):
        data = read_bytes(Path(path))
        is_text = b"-----BEGIN" in data
        load = serialization.load_pem_private_key if is_text else serialization.load_der_private_key
        try:
            key = load(data, os.environ.get(KEY_PASSWORD, "").encode() or None)
        except (ValueError, TypeError):
            raise InputError(f"it is no private key, or {KEY_PASSWORD} does not fit it") from None
        if not isinstance(key, RSAPrivateKey) or key.public_key() != certificate.public_key():
            raise InputError("it is not the RSA key of the certificate; give the two that belong together")
    return key.private_bytes(_DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
