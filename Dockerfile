FROM python:3.13-slim
COPY . /src
RUN pip install --no-cache-dir uv \
    && uv pip install --system --no-cache --compile-bytecode --constraints /src/requirements.lock /src \
    && pip uninstall --yes uv \
    && useradd --create-home --uid 1000 keeper \
    && install -d -o keeper /data
USER keeper
WORKDIR /data
ENTRYPOINT ["sunspotdb"]
