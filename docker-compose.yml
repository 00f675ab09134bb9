# See docs/keepers.md. POSTGRES_PASSWORD has no default: put it in a file named .env beside this one.

x-sunspotdb: &sunspotdb
  build: .
  environment:
    SUNSPOTDB_URL: postgresql://sunspotdb@database/sunspotdb
    SUNSPOTDB_NOTIFY: ${SUNSPOTDB_NOTIFY:-}
    SUNSPOTDB_SITE_URL: ${SUNSPOTDB_SITE_URL:-}
    PGPASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}

services:
  database:
    image: postgres:18
    environment:
      POSTGRES_USER: sunspotdb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["database:/var/lib/postgresql"]
    shm_size: 512mb
    healthcheck:
      # Over TCP: while it sets itself up, the image runs a server that listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sunspotdb]
      interval: 5s
      retries: 20
    restart: unless-stopped

  migrate:
    <<: *sunspotdb
    command: [db, upgrade]
    depends_on:
      database: {condition: service_healthy}

  scheduler:
    <<: *sunspotdb
    command: [schedule, --cron, "${SUNSPOTDB_CRON:-0 6 * * *}", --inbox, /data/inbox, --out, /data/releases, --keep, "30",
              --backups, /data/backups]
    volumes: ["./data:/data"]
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, sunspotdb, status]
      interval: 5m
    stop_grace_period: 2m
    restart: unless-stopped

  site:
    <<: *sunspotdb
    command: [serve, --host, 0.0.0.0, --port, "8000"]
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["./data/releases:/data/releases:ro"]  # /health compares this folder with the database.
    depends_on:
      migrate: {condition: service_completed_successfully}
    restart: unless-stopped

volumes:
  database:
