"""What a study's runs are: their columns, their problem and their conditions."""
