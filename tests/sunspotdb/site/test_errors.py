def test_an_unknown_address_gives_a_page_of_the_site(db, site):
    answer = site(db).get("/nowhere")
    assert answer.status_code == 404
    assert "Versions" in answer.text and "default-src 'self'" in answer.headers["Content-Security-Policy"]
