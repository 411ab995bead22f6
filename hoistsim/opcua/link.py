"""The controller's connection. asyncua's loop has a thread of its own, so that no search holds it up."""

import re
from collections.abc import Coroutine
from contextlib import suppress
from typing import Any, TypeVar, cast
from urllib.parse import urlparse

from asyncua import Client, ua
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256
from asyncua.sync import ThreadLoop

from hoistsim.model.errors import HoistsimError, InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.options import option
from hoistsim.opcua.security import Security
from hoistsim.opcua.snapshot import Snapshot, snapshot_of
from hoistsim.opcua.tags import Values, tags_of

T = TypeVar("T")
_TIMEOUT = 4
_SESSION_MILLISECONDS = 30_000


class LinkDown(HoistsimError):
    """The line cannot be reached just now, or turns the request down."""


def check_url(url: str) -> None:
    if "@" in url:
        raise InputError(f"{option('opcua')} holds a user name; give secrets in the environment instead")
    with suppress(ValueError):
        parts = urlparse(url)
        if parts.scheme == "opc.tcp" and parts.hostname and parts.port:
            return
    raise InputError(f"{option('opcua')} is {shown(url)}; write it as opc.tcp://127.0.0.1:4840")


def node_id(text: str, namespaces: list[str]) -> ua.NodeId:
    """A namespace's index may change when a server restarts, so `nsu=` names it by its URI."""
    if named := re.fullmatch(r"nsu=([^;]*);(.*)", text):
        if named[1] not in namespaces:
            raise LinkDown(f"the server has no namespace {named[1]}; map the tags with {option('tags')}")
        text = f"ns={namespaces.index(named[1])};{named[2]}"
    try:
        return ua.NodeId.from_string(text)
    except ua.UaError:
        raise InputError(f"{shown(text)} is no node id; write one such as ns=3;s=Line.Clock") from None


class Link:
    """It connects when it is used, and again after any failure."""

    def __init__(self, line: Line, url: str, ids: dict[str, str], security: Security | None) -> None:
        self._line, self._url, self._ids, self._security = line, url, ids, security
        self._tags = tags_of(line)
        self._nodes: dict[str, ua.NodeId] = {}
        self._client: Client | None = None
        self._loop = ThreadLoop()
        self._loop.daemon = True
        self._loop.start()

    def read(self) -> Snapshot | None:
        """None if an event came in between, as one Read need not be of one moment."""
        before = self._call(self._read(["Events.Last"]))
        values = self._call(self._read(list(self._tags)))
        after = self._call(self._read(["Events.Last"]))
        return snapshot_of(self._line, values) if before == after else None

    def write(self, values: Values) -> None:
        self._call(self._write(values))

    def close(self) -> None:
        self._loop.post(self._disconnect())
        self._loop.stop()

    def _call(self, request: Coroutine[Any, Any, T]) -> T:
        try:
            return cast(T, self._loop.post(request))
        except InputError:
            raise
        except Exception as error:  # asyncua raises plain Exceptions too.
            self._loop.post(self._disconnect())
            raise LinkDown(f"no connection to {self._url}: {self._cause_of(error)}") from None

    def _cause_of(self, error: Exception) -> str:
        cause = str(error) or "it does not answer"
        if self._security is None or isinstance(error, ConnectionRefusedError | LinkDown):
            return cause
        return f"{cause}; check the user, the password, and that each end trusts the other's certificate"

    async def _connected(self) -> Client:
        if self._client is None:
            client = self._client = Client(self._url, _TIMEOUT, watchdog_intervall=_TIMEOUT)
            client.name = client.description = "hoistsim"
            client.session_timeout = _SESSION_MILLISECONDS
            if self._security is not None:
                await _secure(client, self._security)
            await client.connect()
            namespaces = await client.get_namespace_array()
            self._nodes = {tag: node_id(text, namespaces) for tag, text in self._ids.items()}
        return self._client

    async def _disconnect(self) -> None:
        client, self._client = self._client, None
        if client is not None:
            with suppress(Exception):
                await client.disconnect()

    async def _read(self, tags: list[str]) -> Values:
        client = await self._connected()
        results = await client.uaclient.read_attributes(
            [self._nodes[tag] for tag in tags], ua.AttributeIds.Value
        )
        return {tag: self._value_of(tag, result) for tag, result in zip(tags, results, strict=True)}

    def _value_of(self, name: str, result: ua.DataValue) -> Any:
        """A null string or array is an empty one."""
        self._check(name, result.StatusCode)
        tag, variant = self._tags[name], result.Value or ua.Variant()
        if variant.Value is None and (tag.is_array or tag.type == "String"):
            return [] if tag.is_array else ""
        if variant.VariantType.name != tag.type or isinstance(variant.Value, list) != tag.is_array:
            raise LinkDown(f"{name} at {self._ids[name]} must be {'an array of ' * tag.is_array}{tag.type}")
        return ["" if item is None else item for item in variant.Value] if tag.is_array else variant.Value

    async def _write(self, values: Values) -> None:
        client = await self._connected()
        # Without timestamps, which a server may refuse to have written.
        data = [
            ua.DataValue(ua.Variant(value, ua.VariantType[self._tags[tag].type]), SourceTimestamp=None)
            for tag, value in values.items()
        ]
        nodes = [self._nodes[tag] for tag in values]
        results = await client.uaclient.write_attributes(nodes, data, ua.AttributeIds.Value)
        for tag, status in zip(values, results, strict=True):
            self._check(tag, status)

    def _check(self, tag: str, status: ua.StatusCode | None) -> None:
        if status is not None and not status.is_good():
            raise LinkDown(f"{tag} at {self._ids[tag]} gives {status.name}")


async def _secure(client: Client, security: Security) -> None:
    """Given the server's certificate, asyncua encrypts for it alone, and refuses a session with another."""
    client.application_uri = security.application_uri
    client.set_user(security.user)
    client.set_password(security.password)
    await client.set_security(
        SecurityPolicyBasic256Sha256,
        security.certificate,
        security.key,
        server_certificate=security.trusted,
        mode=ua.MessageSecurityMode.SignAndEncrypt,
    )
