"""Serves ./stub.py on loopback. Its answer(method, path, headers, body) returns (status, headers, body)."""
import gzip
import json
import runpy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

answer = runpy.run_path("stub.py")["answer"]


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def chunks(self) -> bytes:
        body = b""
        while size := int(self.rfile.readline().split(b";")[0], 16):
            body += self.rfile.read(size + 2)[:size]
        self.rfile.readline()
        return body

    def serve(self) -> None:
        chunked = self.headers.get("Transfer-Encoding") == "chunked"
        sent = self.chunks() if chunked else self.rfile.read(int(self.headers.get("Content-Length", 0)))
        if sent and self.headers.get("Content-Encoding") == "gzip":
            sent = gzip.decompress(sent)
        status, headers, body = answer(self.command, self.path, self.headers, sent)
        if not isinstance(body, bytes):
            headers, body = {"Content-Type": "application/json", **headers}, json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    do_GET = do_HEAD = do_POST = do_PUT = do_DELETE = serve


ThreadingHTTPServer(("127.0.0.1", 8099), Handler).serve_forever()
