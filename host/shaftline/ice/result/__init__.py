"""The results of `ice check`, `ice respond` and `ice measure`."""
