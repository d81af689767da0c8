"""The batch runner: many tasks, in order, in this process, on all cores or on a Dask cluster."""
