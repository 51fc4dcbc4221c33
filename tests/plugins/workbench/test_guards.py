"""What the server refuses. Every request goes to the server that these tests start."""

import socket
from urllib.parse import urlsplit

import httpx
import pytest
from fixtures.editor import serving

from ringmain.errors import InputError
from ringmain_workbench import _app
from ringmain_workbench._command import _listener


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served") / "plant.toml") as address:
        parts = urlsplit(address)
        with httpx.Client(base_url=f"http://{parts.netloc}", trust_env=False, timeout=60) as client:
            client.token, client.address = parts.query.removeprefix("token="), address
            yield client


def test_the_first_line_is_the_address_of_the_page(server):
    assert server.address.startswith("http://127.0.0.1:")
    assert len(server.token) >= 32
    page = server.get(server.address)
    assert page.status_code == 200
    assert "default-src 'none'; script-src 'self';" in page.headers["content-security-policy"]
    assert "set-cookie" not in page.headers


def test_it_listens_on_the_loopback_address_only():
    with _listener(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


@pytest.mark.parametrize("path", ["/", "/?token=", "/?token=é", "/ask/text", "/x/static/main.js"])
def test_nothing_is_served_without_the_token(server, path):
    assert {server.get(path).status_code, server.post(path, json={}).status_code} == {403}


@pytest.mark.parametrize(
    "header", [{"Host": "other.invalid"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}]
)
def test_another_host_or_origin_is_refused_even_with_the_token(server, header):
    path = f"/{server.token}/ask/text"
    assert server.post(path, json={}).status_code == 200
    assert server.post(path, json={}, headers=header).status_code == 403


def test_only_the_pages_own_files_are_served(server):
    assert server.get(f"/{server.token}/static/main.js").status_code == 200
    assert server.get(f"/{server.token}/static/..%2F_app.py").status_code == 404


def test_a_malformed_request_gets_a_message(server):
    for body in (b"{", b"[]", b'{"do": "lay", "revision": 0, "spots": 3}'):
        answer = server.post(f"/{server.token}/ask/act", content=body)
        assert (answer.status_code, bool(answer.json()["problems"])) == (400, True)


def test_an_upload_has_a_limit(server):
    head = (
        f"POST /{server.token}/upload?name=a.csv HTTP/1.1\r\nHost: 127.0.0.1:{server.base_url.port}"
    )
    with socket.create_connection(("127.0.0.1", server.base_url.port), timeout=60) as connection:
        connection.sendall(f"{head}\r\nContent-Length: {_app.MAX_UPLOAD + 1}\r\n\r\n".encode())
        assert connection.recv(100).startswith(b"HTTP/1.1 400")


def test_a_plan_can_run_no_script(server):
    def ask(name, **question):
        return server.post(f"/{server.token}/ask/{name}", json=question).json()

    server.post(f"/{server.token}/upload?name=a.svg", content=b"<svg><script>1</script></svg>")
    ask("act", do="use-plan", file="a.svg", revision=ask("state")["state"]["revision"])
    policy = server.get(f"/{server.token}/plan").headers["content-security-policy"]
    assert policy.startswith("sandbox; default-src 'none'")


def test_a_port_in_use_is_bad_input(server, run, line):
    done = run("edit", line, "--no-browser", "--port", server.base_url.port)
    assert (done.code, "is in use" in done.err) == (2, True)


@pytest.fixture
def outside(line):
    path = line.parents[1] / "private.csv"
    path.write_text("name,node,flow\nHidden,shop,0.1 m3/min FAD\n")
    line.with_name("link.csv").symlink_to(path)
    line.with_name("other.toml").write_text('format = 1\nprices = "../private.csv"')
    return path


@pytest.mark.parametrize(
    "name",
    ["../private.csv", "..\\private.csv", "{}", "link.csv", "../private.csv#A", "other.toml"],
)
def test_the_browser_cannot_name_a_file_outside_the_folder(edit, line, outside, name):
    editor, name = edit(line), name.format(outside)
    for attempt in (
        lambda: editor.type("network", "consumers", text=name),
        lambda: editor.do("use-plan", file=name),
        lambda: editor.ask("log", keys={"file": name}),
        lambda: editor.ask("run", study="simulate", options={"profile": [name]}),
    ):
        with pytest.raises(InputError, match="outside the plant's folder"):
            attempt()
    text = f"{editor.text}[network]\nconsumers = '{name}'"
    editor.do("write", text=text, version=editor.state["version"])
    assert "outside the plant's folder" in editor.state["live"]["findings"][0]["message"]
    assert "Hidden" not in str(editor.state)
    with pytest.raises(InputError, match="outside the plant's folder"):
        editor.ask("run", study="check")


def test_a_file_that_the_plant_named_when_it_was_opened_is_read(edit, line, outside):
    line.write_text(line.read_text() + '[network]\nconsumers = "../private.csv"\n')
    assert "Hidden" in [consumer.name for consumer in edit(line).plant.consumers]


def test_a_study_cannot_be_told_to_write(edit, line):
    with pytest.raises(InputError, match='unknown option "write"'):
        edit(line).ask("run", study="size", options={"write": ["sized.toml"]})


def test_an_upload_is_data_and_stays_in_the_folder(edit, line, outside):
    folder = edit(line).document.folder
    assert folder.keep("../../up.csv", b"1") == "up.csv"
    assert folder.keep("link.csv", b"1") == "link-2.csv"
    with pytest.raises(InputError, match="cannot be used here"):
        folder.keep("script.py", b"1")
    with pytest.raises(InputError, match="outside the plant's folder"):
        folder.keep("acme.txt", b'format = 1\nmap = "../private.csv"')
    assert sorted(line.parents[1].iterdir()) == [outside, line.parent]
