# Follow "Docker" in docs/internet.md: a password and the folders must be there before the first start.

x-logging: &logging
  driver: json-file
  options: {max-size: 10m, max-file: "3"}

x-sunspotdb: &sunspotdb
  build: .
  environment:
    SUNSPOTDB_URL: postgresql://sunspotdb@database/sunspotdb
    SUNSPOTDB_HOME: /data  # It holds the folders inbox, releases, backups and languages.
    SUNSPOTDB_NOTIFY: ${SUNSPOTDB_NOTIFY:-}
    SUNSPOTDB_SITE_URL: ${SUNSPOTDB_SITE_URL:-http://127.0.0.1:8000}  # The site answers to no other name.
    SUNSPOTDB_BEHIND_PROXY: "${SUNSPOTDB_SITE_URL:+true}"  # Only a proxy can bring visitors to a port on loopback.
    PGPASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
  init: true  # Passes signals on, and reaps the parsers' processes.
  mem_limit: 3g  # Enough for the largest file that may be imported.
  logging: *logging

services:
  database:
    image: postgres:18
    environment:
      POSTGRES_USER: sunspotdb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?put POSTGRES_PASSWORD in .env}
    ports: ["127.0.0.1:5432:5432"]
    volumes: ["database:/var/lib/postgresql"]
    shm_size: 512mb
    mem_limit: 2g
    logging: *logging
    healthcheck:
      # Over TCP: while it sets itself up, the image runs a server that listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, sunspotdb]
      interval: 5s
      retries: 20
    restart: unless-stopped

  # Like any command, `network` first migrates the database. It then stores the schedule from .env, if there is one.
  migrate:
    <<: *sunspotdb
    command: network ${SUNSPOTDB_CRON:+--cron "$SUNSPOTDB_CRON"}
    depends_on:
      database: {condition: service_healthy}

  # The site, and the service that imports, publishes and backs up.
  scheduler:
    <<: *sunspotdb
    command: [start, --host, 0.0.0.0, --keep, "30", --port, "8000"]
    hostname: sunspotdb  # The service records its folders under this name, which Docker would change with each container.
    ports: ["127.0.0.1:8000:8000"]
    volumes:
      # Docker would make a missing folder as root, and the service could not write there.
      - {type: bind, source: ./data, target: /data, bind: {create_host_path: false}}
    depends_on:
      migrate: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, sunspotdb, status]
      interval: 5m
    stop_grace_period: 2m
    restart: unless-stopped

volumes:
  database:
