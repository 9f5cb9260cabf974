# From the top of the repository: docker build -f deploy/image/Dockerfile -t majorant:0.1.0 .
FROM python:3.11-slim AS base
# Kernels are cached for one model of CPU. The generic one lets those compiled here run on any machine.
ENV NUMBA_CPU_NAME=generic

FROM base AS build
COPY . /src
RUN python -m venv --without-pip /opt/majorant \
 && python -m pip --python /opt/majorant/bin/python install --no-cache-dir /src \
 && rm -rf /opt/majorant/lib/python*/site-packages/numba/tests /opt/majorant/lib/python*/site-packages/pandas/tests
RUN NUMBA_CACHE_DIR=/opt/majorant/kernels /opt/majorant/bin/python -c \
    "from majorant.engines import calm, search; search.warm_up(); calm.warm_up()"
RUN install -m 755 /src/deploy/image/entrypoint /opt/majorant/bin/entrypoint

FROM base
RUN useradd --uid 10001 --user-group --no-create-home majorant \
 && install -d -o majorant -g majorant /data
COPY --from=build /opt/majorant /opt/majorant
ENV PATH=/opt/majorant/bin:$PATH \
    NUMBA_CACHE_DIR=/tmp/kernels \
    MAJORANT_AUTH=required \
    MAJORANT_DATA=/data \
    MAJORANT_HOST=0.0.0.0
USER 10001:10001
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["/opt/majorant/bin/entrypoint"]
CMD ["serve"]
