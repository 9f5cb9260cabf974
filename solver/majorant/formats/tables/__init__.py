"""Plans and updates as tables: CSV, TSV and XLSX."""
