"""A small keep-alive HTTP client for loopback, light enough not to blur what it times."""

import json
import socket
import time
from typing import Any


class Client:
    """One connection, with one request on it at a time."""

    def __init__(self, port: int) -> None:
        self.port = port
        self._socket: socket.socket | None = None
        self._requests = 0

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None

    def send(self, method: str, target: str, body: bytes = b"") -> tuple[int, bytes, float]:
        """Returns the status, the body and the seconds from the first byte out to the last in."""
        if self._socket is None:
            self._socket = socket.create_connection(("127.0.0.1", self.port), timeout=120)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        length = f"Content-Length: {len(body)}\r\n" if body else ""
        head = f"{method} {target} HTTP/1.1\r\nHost: 127.0.0.1\r\n{length}\r\n"
        started = time.perf_counter()
        self._socket.sendall(head.encode() + body)
        received = self._receive()
        while b"\r\n\r\n" not in received:
            received += self._receive()
        header, _, answer = received.partition(b"\r\n\r\n")
        header = header.lower()
        size = int(header.partition(b"content-length:")[2].partition(b"\r")[0])
        while len(answer) < size:
            answer += self._receive()
        elapsed = time.perf_counter() - started
        self._requests += 1
        # OSRM closes a connection after 512 requests, without saying so.
        if b"connection: close" in header or self._requests % 500 == 0:
            self.close()
        return int(header[9:12]), answer, elapsed

    def get(self, target: str) -> Any:
        return json.loads(self.send("GET", target)[1])

    def post(self, target: str, document: Any) -> Any:
        return json.loads(self.send("POST", target, json.dumps(document).encode())[1])

    def _receive(self) -> bytes:
        assert self._socket is not None
        data = self._socket.recv(1 << 20)
        if not data:
            raise ConnectionError(f"the server on port {self.port} closed the connection")
        return data
