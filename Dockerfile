FROM python:3.11-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/healthweights \
    && /opt/healthweights/bin/pip install --no-cache-dir --constraint requirements.txt .

FROM python:3.11-slim
RUN useradd --create-home --uid 1000 healthweights \
    && install --directory --owner healthweights /data
COPY --from=build /opt/healthweights /opt/healthweights
ENV PATH=/opt/healthweights/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    HEALTHWEIGHTS_DATA=/data
USER 1000
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=10s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:8000/healthz')"]
CMD ["healthweights", "serve", "--host", "0.0.0.0", "--port", "8000"]
