def test_a_new_recipe_is_backed_up_and_runs_a_slot_again_that_made_no_release(released, once):
    folder = released.folder / "backups"
    once("--backups", folder)
    released.ok("recipe", "--method", "iterative")
    once("--backups", folder)
    assert released.rows("SELECT outcome FROM attempts") == [("unchanged",)]
    assert len(list(folder.iterdir())) == 2
    released.ok("recipe", "--method", "mean", "--scale-to", "previous")
    once()
    released.ok("recipe", "--method", "backbone")
    once()
    assert released.rows("SELECT version, method FROM releases ORDER BY 1") == [("1.0", "iterative"), ("2.0", "mean")]
