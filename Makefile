# Needs only Python 3.11+ and make. uv is installed into .tools/, and the project into .venv/.
PYTHON ?= python3
UV := .tools/bin/uv
READY := .venv/installed
COMPILE ?= --compile-bytecode
SEQUENCES ?= 2000
STEPS ?= 30
SEED ?= 1

.PHONY: demo test laws lint benchmark lock

demo: $(READY)
	.venv/bin/sunspotdb demo

test: $(READY)
	OMP_NUM_THREADS=1 .venv/bin/pytest -n auto --dist worksteal

# The archive's laws over many random sequences. For others, or fewer: make laws SEED=1000 SEQUENCES=100 STEPS=50
laws: $(READY)
	LAWS_SEQUENCES=$(SEQUENCES) LAWS_STEPS=$(STEPS) LAWS_SEED=$(SEED) OMP_NUM_THREADS=1 \
		.venv/bin/pytest -n auto --dist worksteal --timeout 0 --exitfirst tests/etl/laws/test_laws.py

lint: $(READY)
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/lint-imports

benchmark: $(READY)
	.venv/bin/python -m benchmarks

lock: $(UV)
	$(UV) pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header \
		--group dev pyproject.toml --output-file requirements.lock

$(READY): pyproject.toml requirements.lock | $(UV)
	$(UV) venv --quiet --allow-existing --python "$(PYTHON)" .venv
	$(UV) pip sync --quiet $(COMPILE) --python .venv requirements.lock
	$(UV) pip install --quiet --python .venv --editable .
	@# Python before 3.13 reads this file in the locale's encoding, so it must not hold a path with accents.
	echo ../../../.. > "$$(echo .venv/lib/*/site-packages/*sunspotdb*.pth)"
	touch $@

# A system's Python may have pip and no venv module, or the reverse; either will do.
$(UV):
	("$(PYTHON)" -m venv .tools && .tools/bin/python -m pip install --quiet uv) \
		|| "$(PYTHON)" -m pip install --quiet --upgrade --target .tools uv
