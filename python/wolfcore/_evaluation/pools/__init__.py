"""Workers: processes, threads, executors and Dask."""
