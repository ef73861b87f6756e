# Holdfast and its PostgreSQL on one machine. Keep the password: the database remembers the first one.
#
#   (umask 077; set -C; echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" >.env)
#   docker compose up --build --wait
name: holdfast

services:
  holdfast:
    build: .
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      HOLDFAST_DATABASE_URL: postgres://holdfast@postgres:5432/holdfast?sslmode=disable
      # Apart from the URL, where some characters would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    ports:
      - 127.0.0.1:8080:8080 # plain HTTP: put a TLS proxy in front
    volumes:
      - data:/data # the files and the keys
    stop_grace_period: 1m
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: holdfast
      POSTGRES_DB: holdfast
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database}
    volumes:
      - database:/var/lib/postgresql/data
    shm_size: 256mb
    healthcheck:
      # Over TCP, since the server that sets up a new database listens on its socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=holdfast]
      interval: 2s
      retries: 30

volumes:
  data:
  database:
