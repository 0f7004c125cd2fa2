"""From results to bytes: layouts, the printer, files and Parquet."""
