"""The compose file and the manual's steps, as far as they can be followed without Docker."""

import re
import shlex
from http.client import HTTPConnection
from pathlib import Path

import yaml

from tests import fronts
from tests.support import small_network, wait_for

PROJECT = Path(__file__).parents[1]
COMPOSE = (PROJECT / "docker-compose.yml").read_text()
DOCKERFILE = (PROJECT / "Dockerfile").read_text()
STEPS = fronts.printed("console", "docker compose up")
OWNER, FOLDERS = re.search(r"install -d -o (\d+) -g \d+ (.*)", STEPS).groups()


def services(**dot_env):
    def value(match):
        given, kind, word = dot_env.get(match[1], ""), match[2], match[3]
        return {"-": given or word, "+": given and word, "?": given}[kind]

    return yaml.safe_load(re.sub(r"\$\{(\w+):([-+?])(.*?)\}", value, COMPOSE))["services"]


def status(site, host):
    """Of /health, asked as a proxy for that host would."""
    connection = HTTPConnection(re.search(r"http://([^/]+)", site.log.read_text())[1])
    try:
        connection.request("GET", "/health", headers={"X-Forwarded-Host": host})
        return connection.getresponse().status
    finally:
        connection.close()


def test_nothing_is_open_unbounded_or_made_as_root():
    assert set(re.findall(r"PASSWORD: (.{21})", COMPOSE)) == {"${POSTGRES_PASSWORD:?"}
    assert re.findall(r"^USER (\w+)", DOCKERFILE, re.MULTILINE) == ["keeper"] and f"--uid {OWNER} keeper" in DOCKERFILE
    for service in services().values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        assert service["mem_limit"] and {"max-size", "max-file"} <= set(service["logging"]["options"])
        for mount in service.get("volumes", []):
            if isinstance(mount, str):  # Docker makes a folder that is given in this short form.
                assert mount.split(":")[0] in yaml.safe_load(COMPOSE)["volumes"]
            else:
                assert mount["bind"] == {"create_host_path": False}
                assert mount["source"].removeprefix("./") in FOLDERS.split()


def test_without_a_public_address_no_proxy_is_believed_and_only_loopback_is_answered():
    site = services()["site"]
    assert not site["environment"]["SUNSPOTDB_BEHIND_PROXY"] and "--behind-proxy" not in site["command"]
    assert site["ports"] == [
        site["environment"]["SUNSPOTDB_SITE_URL"].removeprefix("http://") + f":{site['command'][-1]}"
    ]


def test_the_manuals_steps_and_the_files_commands_work(new_client, spawn, monkeypatch):
    db, composed = new_client(like=None), services(SUNSPOTDB_SITE_URL="https://example.org")
    for folder in FOLDERS.split():
        (db.folder / folder).mkdir()
    data = db.folder / "data"
    monkeypatch.chdir(data)

    def start(name, *options):
        command = [re.sub("^/data", str(data), word) for word in composed[name]["command"]]
        environment = {key: value or "" for key, value in composed[name]["environment"].items()}
        return spawn(*command, *options, **environment | {"SUNSPOTDB_URL": db.url})

    db.ok(*composed["migrate"]["command"])
    db.write(small_network().table().to_csv(index=False), "data/inbox/network.csv")
    service = start("scheduler", "--settle", 0.2, "--poll", 0.2)
    site = start("site", "--host", "127.0.0.1", "--port", 0)
    wait_for(lambda: (data / "releases/1.0/SHA256SUMS").exists() and list(data.glob("backups/*.zip")))
    wait_for(lambda: ("released",) in db.rows("SELECT outcome FROM attempts WHERE slot IS NOT NULL"))
    db.ok(*composed["scheduler"]["healthcheck"]["test"][2:])
    commands = re.findall(r"docker compose exec scheduler sunspotdb ([^`\n]+)", fronts.MANUAL)
    assert len([db.ok(*shlex.split(command)) for command in commands]) == 2
    service.terminate()
    assert service.wait() == 0

    wait_for(lambda: "Serving" in site.log.read_text())
    assert [status(site, host) for host in ("example.org", "other.example")] == [200, 400]
