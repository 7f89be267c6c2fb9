"""mbiled's tools for the PC. Only the command line is public."""
