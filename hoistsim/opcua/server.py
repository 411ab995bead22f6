"""Serves an emulated PLC's tags, on this computer alone."""

import asyncio
import hmac
from threading import Event
from typing import Any

from asyncua import Server, ua
from asyncua.crypto.permission_rules import User, UserRole

from hoistsim.files.text import Note
from hoistsim.model.errors import HoistsimError
from hoistsim.model.options import option
from hoistsim.opcua.plc import Plc
from hoistsim.opcua.security import Security
from hoistsim.opcua.tags import HOST, NAMESPACE, Tag, Values, tags_of

_SCAN = 0.02


class _OneUser:
    """What asyncua calls a user manager."""

    def __init__(self, security: Security) -> None:
        self._security = security

    def get_user(
        self, iserver: Any, username: str | None = None, password: str | None = None, certificate: Any = None
    ) -> User | None:
        """The certificate is that of the channel, so an open channel gets no session."""
        own = self._security
        knows_password = hmac.compare_digest((password or "").encode(), own.password.encode())
        is_known = knows_password and username == own.user and certificate == own.trusted
        return User(UserRole.User) if is_known else None


async def serve(plc: Plc, port: int, security: Security | None, note: Note, cancel: Event) -> None:
    server, tags = await _server(port, security), tags_of(plc.line)
    index = await server.register_namespace(NAMESPACE)
    folder = await server.nodes.objects.add_folder(ua.NodeId("Tags", index), f"{index}:Tags")
    nodes, shown = {name: ua.NodeId(name, index) for name in tags}, plc.first_values()
    for name, tag in tags.items():
        variable = await folder.add_variable(nodes[name], f"{index}:{name}", _variant(tag, shown[name]))
        await variable.set_writable(tag.is_writable)
    note(f"The line is at opc.tcp://{HOST}:{await _start(server, port)}")
    try:
        while not cancel.is_set():
            # Nothing in a scan waits, so no request is answered in the middle of one.
            inputs = {name: _read(server, nodes[name]) for name, tag in tags.items() if tag.is_writable}
            outputs: Values = plc.scan(inputs)
            for name, value in outputs.items():
                if value != shown[name]:
                    await server.write_attribute_value(nodes[name], ua.DataValue(_variant(tags[name], value)))
            shown |= outputs
            await asyncio.sleep(_SCAN)
    finally:
        await server.stop()


def _variant(tag: Tag, value: Any) -> ua.Variant:
    return ua.Variant(value, ua.VariantType[tag.type], is_array=tag.is_array)


def _read(server: Server, node: ua.NodeId) -> Any:
    variant = server.read_attribute_value(node).Value
    return None if variant is None else variant.Value


async def _server(port: int, security: Security | None) -> Server:
    server = Server(user_manager=None if security is None else _OneUser(security))
    await server.init()
    server.set_endpoint(f"opc.tcp://{HOST}:{port}")
    server.set_server_name("hoistsim emulator")
    server.allow_remote_admin(False)
    if security is None:
        server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        server.set_identity_tokens([ua.AnonymousIdentityToken])
        return server
    await server.set_application_uri(security.application_uri)
    await server.load_certificate(security.certificate, "der")
    await server.load_private_key(security.key, format="der")
    server.set_security_policy([ua.SecurityPolicyType.Basic256Sha256_SignAndEncrypt])
    server.set_identity_tokens([ua.UserNameIdentityToken])
    return server


async def _start(server: Server, port: int) -> int:
    """Gives the port, which the system chooses if it is 0."""
    try:
        await server.start()
    except OSError as error:
        raise HoistsimError(
            f"cannot listen on port {port}: {error.strerror}; choose another with {option('port')}"
        ) from None
    assert server.bserver is not None
    return int(server.bserver.port)
