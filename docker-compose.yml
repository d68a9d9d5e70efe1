# Neo4j and the server. Both secrets come from your environment or from a .env file; see docs/stores.md.
#
# Docker needs about 6 GB of memory for this: Neo4j's heap and page cache take 2 GB each. For the default
# atlases alone 2 GB in all will do, with NEO4J_HEAP=768m and NEO4J_PAGE_CACHE=128m in the .env file.
#
# Neo4j takes its password only when the volume is new, so keep the .env file as long as the volume.
#
#   docker compose up --build
#   MECHATLAS_SCHEDULER=tcp://scheduler:8786 docker compose --profile dask up --build --scale worker=4

x-dask: &dask
  build: .
  profiles: [dask]
  restart: unless-stopped
  healthcheck:
    disable: true

services:
  neo4j:
    image: neo4j:5.26
    restart: unless-stopped
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 characters or more, without a slash}
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
      NEO4J_server_memory_heap_max__size: ${NEO4J_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: ${NEO4J_PAGE_CACHE:-2g}
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - graph:/data
    healthcheck:
      test: [CMD, wget, --quiet, --output-document=/dev/null, "http://127.0.0.1:7474"]
      interval: 5s
      start_period: 2m

  server:
    build: .
    restart: unless-stopped
    init: true
    environment:
      MECHATLAS_STORE: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to 8 characters or more, without a slash}
      MECHATLAS_TOKEN: ${MECHATLAS_TOKEN:?Set MECHATLAS_TOKEN to the token that clients must send}
      MECHATLAS_SCHEDULER: # passed on only if it is set
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      neo4j:
        condition: service_healthy

  # Whoever reaches a scheduler can run code on its workers, so it has no published port.
  scheduler:
    <<: *dask
    command: [dask, scheduler, --port, "8786", --no-dashboard]

  worker:
    <<: *dask
    command: [dask, worker, "tcp://scheduler:8786", --nworkers, "1", --nthreads, "1", --no-dashboard]
    depends_on: [scheduler]

volumes:
  graph:
