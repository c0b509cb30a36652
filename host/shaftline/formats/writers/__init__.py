"""Writing other people's formats. Start at `table`, which every writer takes."""
