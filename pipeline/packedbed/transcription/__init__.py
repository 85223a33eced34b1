"""Read a report's folder of CSV files into typed, validated tables of printed cells."""
