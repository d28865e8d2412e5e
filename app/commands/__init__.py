"""One module per command. Each imports only what its own job needs."""
