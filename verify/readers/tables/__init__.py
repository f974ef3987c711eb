"""CSV, workbooks and tables inside documents."""
