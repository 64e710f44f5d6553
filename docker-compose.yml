# Production. Copy .env.example to .env, fill it in, then: docker compose up --build --detach
name: healthweights

x-app: &app
  build: .
  init: true
  restart: unless-stopped
  environment:
    SECRET_KEY: ${SECRET_KEY:?set SECRET_KEY in .env}
    ALLOWED_HOSTS: ${ALLOWED_HOSTS:?set ALLOWED_HOSTS in .env}
    DATABASE_URL: postgres://healthweights@db:5432/healthweights
    # Kept out of the URL, where some characters would need escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    REDIS_URL: redis://redis:6379/0
    HEALTHWEIGHTS_REFIT_SECONDS: ${HEALTHWEIGHTS_REFIT_SECONDS:-60}
    HEALTHWEIGHTS_PROXIES: ${HEALTHWEIGHTS_PROXIES:-1}
    HEALTHWEIGHTS_STARTS_PER_HOUR: ${HEALTHWEIGHTS_STARTS_PER_HOUR:-}
    EMAIL_HOST: ${EMAIL_HOST:-}
    EMAIL_PORT: ${EMAIL_PORT:-}
    EMAIL_SECURITY: ${EMAIL_SECURITY:-}
    EMAIL_USER: ${EMAIL_USER:-}
    EMAIL_PASSWORD: ${EMAIL_PASSWORD:-}
    EMAIL_FROM: ${EMAIL_FROM:-}

x-after-migration: &after-migration
  web:
    condition: service_healthy
  redis:
    condition: service_healthy

services:
  db:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: healthweights
      POSTGRES_DB: healthweights
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the image's first start runs a temporary server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, healthweights]
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    # Messages only wake workers, so nothing here is worth keeping.
    command: [redis-server, --port, "6379", --save, ""]
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s

  web:
    <<: *app
    # Migrates the database, then serves.
    command: [healthweights, serve, --host, 0.0.0.0, --port, "8000"]
    volumes:
      # Uploads wait here between their preview and their confirmation.
      - uploads:/data
    ports:
      # For a TLS proxy on the same machine.
      - 127.0.0.1:8000:8000
    depends_on:
      db:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')
      interval: 10s
      timeout: 10s
      start_period: 120s

  worker:
    <<: *app
    command: [celery, --app, surveyapp.celery, worker, --concurrency, "2", --loglevel, WARNING]
    depends_on: *after-migration
    stop_grace_period: 2m
    healthcheck:
      test:
        - CMD-SHELL
        - celery --app surveyapp.celery inspect ping --timeout 5 --destination "celery@$$(hostname)"
      interval: 60s
      timeout: 30s
      start_period: 60s

  # Run exactly one.
  beat:
    <<: *app
    command: [celery, --app, surveyapp.celery, beat, --loglevel, WARNING]
    depends_on: *after-migration
    volumes:
      - schedule:/data
    healthcheck:
      # Beat saves its schedule each time it sends, so an old file means that it has stalled.
      test:
        - CMD-SHELL
        - find . -name 'celerybeat-schedule*' -mmin -$$((HEALTHWEIGHTS_REFIT_SECONDS / 30 + 2)) | grep -q .
      interval: 60s
      start_period: 60s

volumes:
  database:
  schedule:
  uploads:
