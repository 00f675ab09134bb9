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
        word = word.replace(f"${match[1]}", given)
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
    site = services()["scheduler"]
    assert not site["environment"]["SUNSPOTDB_BEHIND_PROXY"] and "--behind-proxy" not in site["command"]
    assert site["ports"] == [
        site["environment"]["SUNSPOTDB_SITE_URL"].removeprefix("http://") + f":{site['command'][-1]}"
    ]


def test_the_schedule_is_the_browsers_unless_one_is_given():
    assert shlex.split(services()["migrate"]["command"]) == ["network"]


def test_the_manuals_steps_and_the_files_commands_work(new_client, spawn, monkeypatch):
    db = new_client(like=None)
    composed = services(SUNSPOTDB_SITE_URL="https://example.org", SUNSPOTDB_CRON="30 4 1 1 *")
    for folder in FOLDERS.split():
        (db.folder / folder).mkdir()
    data, scheduler = db.folder / "data", composed["scheduler"]
    monkeypatch.chdir(data)
    environment = {key: re.sub("^/data", str(data), value or "") for key, value in scheduler["environment"].items()}

    db.ok(*shlex.split(composed["migrate"]["command"]))
    db.ok("network", "--name", "Our network")  # As the keeper does in a browser.
    db.write(small_network().table().to_csv(index=False), "data/inbox/network.csv")
    own_options = "--host", "127.0.0.1", "--port", 0, "--settle", 0, "--poll", 0.2
    running = spawn(*scheduler["command"], *own_options, **environment | {"SUNSPOTDB_URL": db.url})
    wait_for(lambda: (data / "releases/1.0/SHA256SUMS").exists() and list(data.glob("backups/*.zip")))
    wait_for(lambda: ("released",) in db.rows("SELECT outcome FROM attempts WHERE slot IS NOT NULL"))
    assert "30 4 1 1 *" in db.ok(*scheduler["healthcheck"]["test"][2:]).out
    [backing_up] = re.findall(r"docker compose exec scheduler sunspotdb ([^`\n]+)", fronts.MANUAL)
    db.ok(*shlex.split(backing_up))

    assert "https://example.org/invitation/" in running.log.read_text()
    assert [status(running, host) for host in ("example.org", "other.example")] == [200, 400]
    running.terminate()
    assert running.wait() == 0
