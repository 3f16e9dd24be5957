"""The report: sections of sentences, tables and figures, and the files that they become."""
