"""The observer's page tells of steps and left-out periods, and never of their reasons."""

from sunspotdb.site import formats


def test_a_page_has_the_facts_of_its_version_and_one_person(released, site):
    [(name, first, last)] = released.rows("SELECT observer, first_day, last_day FROM observers ORDER BY drawings DESC")[
        :1
    ]
    step = first + (last - first) // 2
    released.ok("observers", "recalibrate", name, step, "--reason", "a private matter")
    released.ok("observers", "leave-out", name, "--to", first, "--reason", "a private matter")
    visitor = site(released)
    address = f"/observers/{released.one('SELECT observer_id FROM core.observers WHERE name = %s', name)}"
    assert "Calibrated anew" not in visitor.get(address).text

    released.ok("release", "--run", released.json("compose", "--method", "backbone")["run_id"], "--override", "a test")
    page = visitor.get(address).text
    assert f"Calibrated anew from {formats.day(step)}" in page and f"from the start to {formats.day(first)}." in page
    assert "private matter" not in page
    assert len(visitor.get(f"{address}?format=json&table=k").json) == 2
    assert len(visitor.get("/observers?format=json").json) == released.one("SELECT count(*) FROM observers")
